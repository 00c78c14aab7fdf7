"""Evenly spread points on the unit simplex (Das and Dennis, 1998)."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from adgrmode.kernels.geometry import polar
from adgrmode.kernels.jit import Floats


def lattice(n_obj: int, steps: int) -> Floats:
    """Every point of the simplex whose coordinates are multiples of ``1 / steps``."""
    bars = np.array(list(combinations(range(steps + n_obj - 1), n_obj - 1)))
    return (np.diff(bars, prepend=-1, append=steps + n_obj - 1) - 1.0) / steps


def _most_steps(n_obj: int, size: int) -> int:
    steps = 0
    while comb(steps + n_obj, n_obj - 1) <= size:
        steps += 1
    return steps


@lru_cache(maxsize=64)
def reference_directions(n_obj: int, size: int) -> Floats:
    """The finest lattice of at most ``size`` points (at least the axes). Do not modify it.

    A lattice too coarse to have an interior point gets a second layer, shrunk by half
    towards the centre, as far as ``size`` allows.
    """
    steps = max(1, _most_steps(n_obj, size))
    outer = lattice(n_obj, steps)
    inner_steps = _most_steps(n_obj, size - len(outer)) if steps < n_obj else 0
    if not inner_steps:
        return outer
    return np.vstack([outer, (lattice(n_obj, inner_steps) + 1 / n_obj) / 2])


def niche_directions(n_obj: int, size: int, floor: float) -> Floats:
    """The reference directions as unit vectors, with no weight below ``floor``.

    Without a floor, a member on the boundary is at distance 0 from its direction however
    far it is from the front, and on degenerate fronts such members take over the niches.
    """
    return polar(np.maximum(reference_directions(n_obj, size), floor))[0]
