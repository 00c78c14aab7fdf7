"""Reading what a user gives as numbers."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats

FLOATS = frozenset((float, np.float64))
TRUTH = (
    "A constraint must return numbers, at most 0 if met, not True or False: write a >= b as b - a."
)


def numbers(values: Any, what: str) -> Floats:
    """A fresh array of floats, or an error that says ``what`` was not one."""
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        message = f"{what} must be real numbers in a regular shape, not {values!r:.80}."
        raise ValueError(message) from None


def constraint_values(values: Any) -> Floats:
    """Like :func:`numbers`, but refuses truth values: True would count as a violation."""
    if holds_truth(values):
        raise ValueError(TRUTH)
    return numbers(values, "The result of a constraint")


def holds_truth(values: Any) -> bool:
    """Whether True or False is anywhere in ``values``."""
    if isinstance(values, list | tuple):
        return any(type(value) not in FLOATS and holds_truth(value) for value in values)
    array = np.asarray(values)
    if array.dtype == object and array.ndim:
        return holds_truth(array.tolist())
    return array.dtype == bool


def is_missing(value: Any) -> bool:
    """Whether ``value`` is None, NaN, or NumPy's or pandas's mark for no value."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or value is np.ma.masked or value is _pandas_na()


def _pandas_na() -> Any:
    return getattr(sys.modules.get("pandas"), "NA", None)


def flat(value: Any, what: str, constraint: bool = False) -> list[float]:
    """The values of one point. A missing one is NaN, and any may be an array of one element.

    Constraints may come in any nesting, but must not be truth values.
    """
    if type(value) in FLOATS:
        return [value]
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.tolist()
    if isinstance(value, tuple | list):
        if FLOATS.issuperset(map(type, value)):
            return list(value)
        parts = [flat(part, what, constraint) for part in value]
        if not constraint and len(parts) > 1 and any(len(part) != 1 for part in parts):
            sizes = [len(part) for part in parts]
            raise _nested(what, f"shape {np.shape(parts)}" if len({*sizes}) == 1 else f"{sizes}")
        return [number for part in parts for number in part]
    if is_missing(value):
        return [np.nan]
    array = constraint_values(value) if constraint else numbers(value, what)
    if not constraint and array.size != max(array.shape, default=1):
        raise _nested(what, f"shape {array.shape}")
    return array.ravel().tolist()


def _nested(what: str, found: str) -> ValueError:
    return ValueError(
        f"{what} must be one value an objective, not {found}. To give constraints from the same "
        "call, return a dict and name its keys: Problem(objectives=[...], constraints=[...])."
    )


def matrix(values: Any, n: int, what: str, constraint: bool = False) -> Floats:
    """A row of values for each of ``n`` points. A failed point may be a lone None or NaN."""
    if values is None:
        return np.full((n, 1), np.nan)
    if not isinstance(values, list | tuple) and np.asarray(values).dtype == object:
        values = np.asarray(values).tolist()
    if isinstance(values, list | tuple) and values:
        array = stack([flat(row, what, constraint) for row in values], what)
    else:
        array = constraint_values(values) if constraint else numbers(values, what)
    if array.ndim not in (1, 2) or len(array) != n:
        raise ValueError(
            f"{what} needs a row for each of {n} points, not shape {array.shape}. "
            "np.column_stack makes such rows."
        )
    return array if array.ndim == 2 else array[:, None]


def failed(row: Sequence[float] | Floats) -> bool:
    """Whether ``row`` is a lone NaN or infinity, which stands for a whole row of them."""
    return len(row) == 1 and not -np.inf < row[0] < np.inf


def stack(rows: Sequence[Sequence[float] | Floats], source: str) -> Floats:
    """Rows of equal length as a matrix."""
    if len(set(map(len, rows))) == 1:
        return np.array(rows, float)
    widths = sorted({len(row) for row in rows if not failed(row)})
    if len(widths) > 1:
        raise ValueError(f"{source} returned {widths[0]} values, and also {widths[-1]}.")
    width = max(widths, default=1)
    return np.array([row if len(row) == width else [np.nan] * width for row in rows], float)
