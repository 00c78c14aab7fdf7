"""Keeping a run from proposing a design that was given as ``evaluated``.

ad-GrMODE+ repeats no design at all, by ``algorithms/_visited.py``. The two draw their
replacements differently, and released seeds depend on both.
"""

from collections.abc import Callable

import numpy as np

from adgrmode.algorithms.base import Search
from adgrmode.kernels.jit import Flags, Floats
from adgrmode.kernels.rng import integers

REDRAWS = 50


class DesignSet:
    """Some designs, to look others up in."""

    def __init__(self, X: Floats) -> None:
        self._keys = set(design_keys(X))

    def holds(self, X: Floats) -> Flags:
        """Whether each row is one of them."""
        return np.array([key in self._keys for key in design_keys(X)], bool)

    def redraw(self, X: Floats, search: Search, sample: Callable[[int, Search], Floats]) -> None:
        """Redraw one variable of each row that it holds until that is new, or seems never to be."""
        rows = np.arange(len(X))
        for _ in range(REDRAWS):
            rows = rows[self.holds(X[rows])]
            if not len(rows):
                return
            columns = integers(search.rng, X.shape[1], len(rows))
            X[rows, columns] = sample(len(rows), search)[np.arange(len(rows)), columns]


def design_keys(X: Floats) -> list[bytes]:
    """Bytes that are equal just for equal designs."""
    content, size = (X + 0.0).tobytes(), X.itemsize * X.shape[1]  # adding 0 drops the sign of -0
    return [content[start : start + size] for start in range(0, len(content), size)]
