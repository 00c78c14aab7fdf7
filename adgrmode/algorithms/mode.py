"""MODE (a reconstruction)."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import FrontAlgorithm, Search
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.operators import binomial, differential
from adgrmode.kernels.ranking import ascending
from adgrmode.kernels.rng import distinct_others


@dataclass(frozen=True)
class MODE(FrontAlgorithm):
    """A reconstruction: DE/rand/1/bin with Pareto rank and crowding distance.

    Source: Xue, Sanderson and Graves, CEC 2003, pp. 862-869, as the ad-GrMODE paper
    describes it (F = 0.5, CR = 0.2). The code that the paper ran is not available.

    Departures: the source's mutation pulls dominated members towards a non-dominated one
    and its survival penalises very close pairs. The paper names neither, so neither is here.
    """

    title = "MODE"
    reconstruction = True

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        base, r1, r2 = distinct_others(search.rng, len(X), 3)
        mutants = differential(X, base, base, r1, r2, 0.5)
        return binomial(search.rng, X, mutants, np.full(len(X), 0.2), search.bounds)

    def truncate(self, F: Floats, places: int, search: Search) -> Ints:
        return ascending(-crowding_distance(F))[:places]


@kernel
def crowding_distance(F: Floats) -> Floats:
    """NSGA-II's crowding distance: infinite at the ends of each objective that varies."""
    distance = np.zeros(len(F))
    for k in range(F.shape[1]):
        values = F[:, k].copy()
        order = ascending(values)
        span = values[order[-1]] - values[order[0]]
        if span > 0:
            distance[order[0]] = distance[order[-1]] = np.inf
            for p in range(1, len(F) - 1):
                distance[order[p]] += (values[order[p + 1]] - values[order[p - 1]]) / span
    return distance
