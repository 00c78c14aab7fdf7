"""Reading a problem's description: its bounds, and selections of variables or objectives."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from adgrmode.kernels.jit import Flags, Floats
from adgrmode.problems.values import numbers

Selection = bool | int | Sequence[int] | Sequence[bool]


def bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    low, high = numbers(lower, "lower"), numbers(upper, "upper")
    if max(low.ndim, high.ndim) > 1 or not (low.size and high.size):
        raise ValueError("lower and upper must each list one bound for each variable.")
    if low.ndim and high.ndim and low.size != high.size:
        raise ValueError(f"lower has {low.size} bounds and upper has {high.size}.")
    low, high = np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high))
    for i, (a, b) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        if not np.isfinite(b - a):
            raise ValueError(f"The bounds of variable {i} must be finite, not [{a}, {b}].")
        if a > b:
            raise ValueError(f"The bounds of variable {i} are reversed: lower {a} > upper {b}.")
    return low.copy(), high.copy()


def flags(selection: Selection, size: int, name: str, things: str) -> Flags:
    """One flag for each of ``size`` things, from indices, flags or a single flag."""
    chosen = np.asarray(selection)
    if chosen.dtype == bool and chosen.shape in ((), (size,)):
        return np.broadcast_to(chosen, size).copy()
    indices = chosen.ravel().tolist()
    valid = all(type(i) is int and -size <= i < size for i in indices)
    if not valid or len(set(indices)) < len(indices):
        raise ValueError(
            f"{name} must be different indices below {size}, or True or False for each of "
            f"the {size} {things}, not {selection!r}."
        )
    return np.isin(np.arange(size), np.mod(indices, size))
