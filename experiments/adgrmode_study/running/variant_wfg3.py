"""The WFG3 of ISDE+'s published code, searched in [0, 1], and the least IGD that it allows.

WFG3 draws each position but the first towards 0.5, as ``0.5 + w (t - 0.5)``. By its definition the
weight w is the distance from the front. In the variant it is the position t itself.
"""

from itertools import product

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.shapes import LINEAR, shape
from adgrmode.problems.wfg import OPTIMUM, WFG, _parameters


class VariantWFG3(WFG):
    """The variant. Its reference front is the standard problem's."""

    def __init__(self, n_obj: int) -> None:
        super().__init__(3, n_obj, unit=True)
        self.name = "WFG3-variant"

    def _objectives(self, X: Floats) -> Floats:
        T = _parameters(X, 3, self.n_obj)
        T[:, 1:-1] = _drawn_in(T[:, 1:-1])
        return _placed(T)

    def floor(self) -> float:
        """A proven lower bound on the IGD of any set of solutions.

        The objectives are linear in each position and in the distance, so they lie in the convex
        hull of the corners of those ranges. A plane with the whole hull on one side bounds the
        distance to a reference point on the other. The best plane faces the nearest point.
        """
        front = self.pareto_front()
        ranges = self._ranges()
        corners = _placed(np.array(list(product(*ranges))))
        normals = _nearest_attainable(front, ranges) - front
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        gaps = (normals @ corners.T).min(axis=1) - (normals * front).sum(axis=1)
        return float(np.maximum(gaps, 0).mean())

    def _ranges(self) -> Floats:
        """The least and the greatest value of each position, and then of the distance."""
        top = 1 / np.arange(2, 2 * self.n_var + 1, 2)  # of each variable, once WFG has scaled it
        positions = self.n_obj - 1
        ranges = np.full((self.n_obj, 2), 0.5)
        ranges[0, 0] = 0
        ranges[1:-1, 0] = _drawn_in(top[1:positions])  # it falls up to t = 1/4, the highest top
        # A pair of distance variables is least when both equal the one that stays the larger.
        shifted = 1 - top[positions:] / OPTIMUM
        ranges[-1] = 2 / 3 * shifted[1::2].mean(), 1
        return ranges


def _drawn_in(t: Floats) -> Floats:
    return 0.5 + t * (t - 0.5)


def _placed(T: Floats) -> Floats:
    """The objectives at these positions; the last column is the distance."""
    scales = 2 * np.arange(1, T.shape[1] + 1)
    return T[:, -1:] + scales * shape(np.ascontiguousarray(T[:, :-1]), LINEAR)


def _nearest_attainable(points: Floats, ranges: Floats, sweeps: int = 5) -> Floats:
    """For each point, the nearest objectives within ``ranges``, by one coordinate at a time."""
    T = np.tile(ranges.mean(axis=1), (len(points), 1))
    for _ in range(sweeps):
        for i, (low, high) in enumerate(ranges):
            T[:, i] = low
            start = _placed(T)
            T[:, i] = high
            step = _placed(T) - start
            along = ((points - start) * step).sum(axis=1)
            squared = np.maximum((step**2).sum(axis=1), np.finfo(float).tiny)
            T[:, i] = low + (high - low) * np.clip(along, 0, squared) / squared
    return _placed(T)
