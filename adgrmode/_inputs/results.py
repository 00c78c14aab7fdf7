"""What the functions returned for one design, as its record. A dict is a table of one row."""

import copy
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from adgrmode._evaluations import Evaluation
from adgrmode._inputs.roles import Roles, with_objectives
from adgrmode._inputs.tables import Kind, record_of
from adgrmode._inputs.values import TRUTH, flat, holds_truth
from adgrmode._schema import EQUALITY_TOLERANCE, Schema
from adgrmode.kernels.jit import Flags, Floats

RESULT, CONSTRAINT = "The result of f", "The result of a constraint"


class ResultReader:
    """Reads the results of one problem's functions."""

    def __init__(self, schema: Schema) -> None:
        self.schema, self._keys = schema, schema.keys
        self._layouts: dict[tuple[Any, ...], tuple[Roles, list[int], list[Any]]] = {}

    def read(self, x: Floats, given: Any, constraints: list[Any]) -> Evaluation:
        """The record of ``x``, from what ``f`` gave and what each constraint function did."""
        blocks: list[Any] = [None]
        for value in constraints:
            blocks.append(flat(value, CONSTRAINT, True))
        record = None if type(given) is tuple else record_of(given)
        if record is not None:
            return self._by_name(x, record, "dict" if record is given else "tuple", blocks)
        blocks[0] = flat(given, RESULT)
        for k in self._keys:
            if np.isfinite(blocks[0]).any():
                raise needs_dict(self._keys[k])
            blocks.insert(k, [np.nan])
        return Evaluation(x, blocks)

    def _by_name(
        self, x: Floats, record: Mapping[Any, Any], kind: Kind, blocks: list[Any]
    ) -> Evaluation:
        labels, values = list(record), list(record.values())
        layout = self._layouts.get((kind, *labels))
        if layout is None:
            roles = with_objectives(self.schema, labels, kind, lambda i: _is_number(values[i]))
            layout = roles, roles.others, roles.lacking(self.schema)
            if roles.objectives:
                self._layouts[kind, *labels] = layout
        roles, others, lacking = layout
        objectives = [np.nan if i is None else _one(values[i], labels[i]) for i in roles.objectives]
        blocks[0] = objectives or [np.nan]
        for k, columns in roles.named.items():
            found = [number for i in columns for number in _constraint(values[i], labels[i])]
            blocks.insert(k, found if columns else [np.nan])
        outputs = {str(labels[i]): owned(values[i]) for i in others}
        if kind == "tuple" and roles.objectives == list(range(len(labels))):
            return Evaluation(x, blocks, labels=tuple(map(str, labels)))

        # Keys may be left out where a constraint fails, or all of them where the design does.
        if (
            not lacking
            or violated(self.schema, {k: np.array([b]) for k, b in enumerate(blocks)})[0]
        ):
            return Evaluation(x, blocks, outputs)
        message = (
            f"f returned no {lacking[0]!r}, only {labels!r:.200}. "
            "A value that cannot be computed may be None."
        )
        if get_close_matches(str(lacking[0]), outputs, cutoff=0.85):
            raise ValueError(message)
        enough_numbers = sum(map(_is_number, outputs.values())) >= len(blocks[0])
        worked = enough_numbers or np.isfinite(blocks[0]).any()
        return Evaluation(x, blocks, outputs, message if worked else None)


def needs_dict(key: Any) -> ValueError:
    """The error for a constraint that is named where nothing has names."""
    return ValueError(f"The constraint {key!r} is a name, so f must return a dict with that key.")


def violated(schema: Schema, blocks: Mapping[int, Floats]) -> Flags:
    """Whether each design is known to break a constraint, by the blocks that are there."""
    broken = np.zeros(len(blocks[0]), bool)
    for k in blocks.keys() - {0}:
        equality = schema.equalities and k > len(schema.constraints)
        excess = np.abs(blocks[k]) - EQUALITY_TOLERANCE if equality else blocks[k]
        broken |= (excess > 0).any(axis=1)
    return broken


def owned(value: Any) -> Any:
    """An output that the function can no longer change."""
    if type(value) is float:
        return value
    if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
        return value.item() if value.dtype.kind in "fiubU" else value
    return _copied(value)


def _copied(value: Any) -> Any:
    """Containers are copied to any depth. Other objects stay themselves, as choices must."""
    if type(value) in (list, tuple):
        return type(value)(map(_copied, value))
    if type(value) is dict:
        return {key: _copied(each) for key, each in value.items()}
    return copy.copy(value) if isinstance(value, (np.ndarray, list, dict, set)) else value


def _is_number(value: Any) -> bool:
    return isinstance(owned(value), Real) and not isinstance(value, bool)


def _one(value: Any, key: Any) -> float:
    if isinstance(value, float):
        return value
    found = flat(value, f"The objective {key!r}")
    if len(found) != 1:
        raise ValueError(f"The objective {key!r} must be one number, not {len(found)}.")
    return found[0]


def _constraint(value: Any, key: Any) -> Sequence[float]:
    try:
        return flat(value, key, True)
    except ValueError as error:
        cause = TRUTH if holds_truth(value) else error
        raise ValueError(f"The constraint {key!r} is {value!r:.40}. {cause}") from None
