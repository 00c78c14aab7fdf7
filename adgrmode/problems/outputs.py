"""Reading what functions return: objectives, constraints and other outputs."""

import copy
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.description import Description, objective_columns
from adgrmode.problems.tables import Cells, Table, cells, distinct, position, record_of
from adgrmode.problems.values import FLOATS, TRUTH, failed, flat, holds_truth, is_missing, stack

EQUALITY_TOLERANCE = 1e-4  # as in pymoo and the CEC benchmarks
EXCEPTION = "exception"  # the output that says why a skipped point failed
RESULT = "The result of f"
Extras = dict[str, Cells]


class Reading(NamedTuple):
    """What one point gave."""

    values: list[list[float]]
    """The objectives, then the values from each source of constraints."""
    extras: dict[str, Any] | None = None
    raised: str | None = None
    """The exception, if the point was skipped."""
    doubt: str | None = None
    """Why the point failed, if a misspelt name could be the reason."""


class Batch(NamedTuple):
    """What several points gave: :class:`Reading` with a row for each."""

    parts: list[Floats]
    extras: Extras
    raised: dict[int, str]
    doubt: str | None = None


def read_point(problem: Description, returned: Any, others: Sequence[Any]) -> Reading:
    """One point's values, from what ``f`` and each constraint function returned."""
    record = None if type(returned) in (tuple, list, np.ndarray) else _named(problem, returned)
    rest, values, lacking = iter(others), [], []
    left = {} if record is None else dict(record)

    def take(key: Any) -> Any:
        assert record is not None
        if key not in record:
            labels = list(record)
            if (i := position(key, labels, problem._names)) is None:
                return lacking.append(key)
            key = labels[i]
        left.pop(key, None)
        return record[key]

    if record is None:
        values.append(flat(returned, RESULT))
    else:
        values.append([_one(take(key), key) for key in _objective_keys(problem, record)])
    for source in problem._sources:
        if callable(source):
            values.append(flat(next(rest), "The result of a constraint", True))
        elif record is not None:
            values.append(_constraint(take(source), source))
        elif np.isfinite(values[0]).any():
            raise needs_dict(source)
        else:
            values.append([np.nan])
    if record is None:
        return Reading(values)
    extras = {str(key): _kept(value) for key, value in left.items()}
    return Reading(values, extras, None, _doubt(problem, values, lacking, record, extras))


def needs_dict(key: Any) -> ValueError:
    """The error for a constraint that is named where nothing has names."""
    return ValueError(f"The constraint {key!r} is a name, so f must return a dict with that key.")


def _named(problem: Description, returned: Any) -> Mapping[Any, Any] | None:
    """The result by name. A series or named tuple is read in order if no name says otherwise."""
    record = record_of(returned)
    if record is None or record is returned or any(isinstance(s, str) for s in problem._sources):
        return record
    found = [position(name, list(record)) for name in problem.objectives]
    if len(record) == len(found):
        return None if all(i in (None, k) for k, i in enumerate(found)) else record
    return record if any(i is not None for i in found) else None


def _objective_keys(problem: Description, record: Mapping[Any, Any]) -> list[Any]:
    if problem.objectives:
        return problem.objectives
    keys = [f"f{k + 1}" for k in range(problem.n_obj or len(record))]
    keys = [key for key in keys if problem.n_obj or key in record]
    if len(keys) < 2 or not any(key in record for key in keys):
        raise _unsaid(list(record))
    return keys


def _unsaid(keys: list[Any]) -> ValueError:
    return ValueError(f"Say which of {keys!r:.200} to optimise: Problem(objectives=[...]).")


def _one(value: Any, key: Any) -> float:
    if type(value) in FLOATS:
        return value
    found = flat(value, f"The objective {key!r}")
    if len(found) != 1:
        raise ValueError(f"The objective {key!r} must be one number, not {len(found)}.")
    return found[0]


def _constraint(value: Any, key: str) -> list[float]:
    try:
        return flat(value, key, True)
    except ValueError as error:
        cause = TRUTH if holds_truth(value) else error
        raise ValueError(f"The constraint {key!r} is {value!r:.40}. {cause}") from None


def _kept(value: Any) -> Any:
    """An output that the function can no longer change."""
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        return value.item() if value.dtype.kind in "fiubU" else value
    if isinstance(value, np.ndarray | list | dict | set):
        return copy.copy(value)
    return value


def _doubt(
    problem: Description,
    values: list[list[float]],
    lacking: list[Any],
    record: Mapping[Any, Any],
    extras: dict[str, Any],
) -> str | None:
    """Keys may be left out where a constraint fails, or all of them where the point does."""
    if not lacking or violated(problem, [np.array([row]) for row in values[1:]], 1).all():
        return None
    message = (
        f"f returned no {lacking[0]!r}, only {list(record)!r:.200}. "
        "A value that cannot be computed may be None."
    )
    if get_close_matches(str(lacking[0]), extras, cutoff=0.85):
        raise ValueError(message)
    numeric = sum(isinstance(value, Real) for value in extras.values())
    return message if np.isfinite(values[0]).any() or numeric >= len(values[0]) else None


def violated(problem: Description, parts: Sequence[Floats | None], n: int) -> Cells:
    """Whether each of ``n`` points is known to break a constraint."""
    broken = np.zeros(n, bool)
    for k, part in enumerate(parts):
        if part is not None:
            excess = part if k < len(problem.constraints) else np.abs(part) - EQUALITY_TOLERANCE
            broken |= (excess > 0).any(axis=1)
    return broken


def check_alike(problem: Description, seen: list[int | None], reading: Reading) -> None:
    """Refuse a point with other numbers of values than those ``seen``, which it completes."""
    for k, row in enumerate(reading.values):
        if len(row) != seen[k] and not failed(row):
            if seen[k] is not None:
                source = "constraints" if k else "f"
                raise ValueError(f"{source} returned {len(row)} values after returning {seen[k]}.")
            if k == 0:
                problem.check_width(len(row))
            seen[k] = len(row)


def gather(readings: Sequence[Reading]) -> Batch:
    """The readings of one point or more, as arrays."""
    by_source = zip(*(reading.values for reading in readings), strict=True)
    parts = [stack(rows, "constraints" if k else "f") for k, rows in enumerate(by_source)]
    keys = {key: None for reading in readings if reading.extras for key in reading.extras}
    extras = {key: _column([(r.extras or {}).get(key) for r in readings]) for key in keys}
    raised = {i: reading.raised for i, reading in enumerate(readings) if reading.raised}
    return Batch(parts, extras, raised, next((r.doubt for r in readings if r.doubt), None))


def _column(values: list[Any]) -> Cells:
    """Floats if it can be, which take a quarter of the memory."""
    if all(value is None or type(value) in FLOATS for value in values):
        return np.array(values, float)
    return cells(values)


def read_table(problem: Description, table: Table) -> tuple[list[Floats | None], set[int]]:
    """The objectives and named constraints in a table, and the columns that held them.

    A constraint that is a function, or that the table lacks, is None.
    """
    used: set[int] = set()
    parts: list[Floats | None] = []
    keys = [source for source in problem._sources if isinstance(source, str)]
    labels = distinct([*problem.variables, *problem.objectives, *keys])[problem.n_var :]
    own, names = iter(labels[len(problem.objectives) :]), problem._names

    def find(name: Any, label: Any) -> int | None:
        i = table.find(label, names)
        return table.find(name, names) if i is None else i

    for source in problem._sources:
        if callable(source):
            parts.append(None)
        elif (i := find(source, next(own))) is not None:
            used.add(i)
            parts.append(table.block(i, True))
        else:
            used.update(run := table.run(source + "[{}]", 0))
            parts.append(table.numbers(run, True) if run else None)
    found = list(map(find, problem.objectives, labels))
    n = len(table.rows)
    if found and (None not in found or violated(problem, parts, n).all()):
        blank = np.full((n, 1), np.nan)
        F = np.hstack([blank if i is None else table.numbers([i]) for i in found])
    else:
        found = [*objective_columns(table, problem.objectives)]
        unsaid = table.keyed and not table.run("f{}")
        if not problem.objectives and (unsaid or used.intersection(found)):
            raise _unsaid(table.labels)
        F = table.numbers([i for i in found if i is not None])
    return [F, *parts], used | {i for i in found if i is not None}


def other_columns(table: Table, used: set[int]) -> Extras:
    """The columns of a table that are not ``used``, to be kept with the points."""
    extras, n = {}, len(table.rows)
    for i, (label, column) in enumerate(zip(table.labels, table.columns, strict=True)):
        if i in used:
            continue
        if len(column) != n:
            extras[str(label)] = cells([column.copy()] * n)
        elif column.dtype.kind == "f" and column.ndim == 1:
            extras[str(label)] = column.astype(float)
        else:
            extras[str(label)] = _column([None if is_missing(c) else _kept(c) for c in column])
    return extras


def filled(problem: Description, parts: list[Floats | None], table: Table) -> list[Floats]:
    """The parts of a table. Named constraints may be absent only where another one fails."""
    n = len(table.rows)
    for source, part in zip(problem._sources, parts[1:], strict=False):
        if part is None and not violated(problem, parts[1:], n).all():
            raise table.lacks(source)
    return [np.full((n, 1), np.nan) if part is None else part for part in parts]
