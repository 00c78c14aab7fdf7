"""MyODEMR."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import FrontAlgorithm, Search
from adgrmode.kernels.directions import reference_directions
from adgrmode.kernels.geometry import (
    all_open,
    best_open,
    columns,
    normalize,
    row_sums,
    squared_distances,
)
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.operators import restricted_differential
from adgrmode.kernels.rng import permutation

REFERENCE_POINTS = 500


@dataclass(frozen=True)
class MyODEMR(FrontAlgorithm):
    """Restricted DE steps, and survivors nearest to points on a utopian plane.

    Source: Denysiuk, Costa and Espirito Santo, GECCO 2013, pp. 591-598.

    Departures: the plane's points are a Das-Dennis lattice of at most 500. As in the
    author's code in PlatEMO, every coordinate is lowered by the whole shortfall of the
    lowest member, which is M times what it takes to put the plane below all members.
    """

    title = "MyODEMR"

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        return restricted_differential(search.rng, X, 0.15, search.bounds)

    def truncate(self, F: Floats, places: int, search: Search) -> Ints:
        scaled = normalize(F)
        plane = reference_directions(F.shape[1], REFERENCE_POINTS)
        visits = np.resize(permutation(search.rng, len(plane)), places)
        shift = min(row_sums(scaled).min() - 1, 0)
        return nearest_free(scaled, plane.take(visits, axis=0) + shift)


@kernel
def nearest_free(F: Floats, targets: Floats) -> Ints:
    """Let each target in turn take the nearest row of ``F`` that is still free."""
    P, taken, row = columns(F), all_open(len(F)), all_open(len(F))
    chosen = np.empty(len(targets), np.int64)
    for i in range(len(targets)):
        squared_distances(P, targets[i], row)
        chosen[i] = best_open(row, taken, 1.0)
        taken[chosen[i]] = np.inf
    return chosen
