"""Reading what a user's function returns as arrays of numbers."""

from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats


def numbers(values: Any, what: str) -> Floats:
    """A fresh array of floats, or an error that says ``what`` was not one."""
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        message = f"{what} must be real numbers in a regular shape, not {values!r:.80}."
        raise ValueError(message) from None


def constraint_values(values: Any) -> Floats:
    """Like :func:`numbers`, but refuses truth values: True would count as a violation."""
    G = numbers(values, "The result of a constraint")
    if np.asarray(values).dtype == bool:
        raise ValueError("A constraint must return numbers, at most 0 if met, not True or False.")
    return G


def failed(row: Floats) -> bool:
    """Whether ``row`` is a lone NaN or infinity, which stands for a whole row of them."""
    return row.size == 1 and not np.isfinite(row).all()


def stack(rows: list[Floats], source: str) -> Floats:
    """Rows of equal length as a matrix."""
    widths = sorted({row.size for row in rows if not failed(row)})
    if len(widths) > 1:
        raise ValueError(f"{source} returned {widths[0]} values, and also {widths[-1]}.")
    width = max(widths, default=1)
    return np.array([row if row.size == width else np.full(width, np.nan) for row in rows])
