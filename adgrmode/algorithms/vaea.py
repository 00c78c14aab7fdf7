"""VaEA."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels import simd
from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.elementary import sin
from adgrmode.kernels.geometry import (
    aligned,
    all_open,
    best_open,
    columns,
    nearest,
    normalize,
    polar,
    row_sums,
    squared_distances,
)
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.operators import genetic, random_pairs
from adgrmode.kernels.ranking import ascending
from adgrmode.kernels.simd import LANES


@dataclass(frozen=True)
class VaEA(Algorithm):
    """Survival by the largest angle first, with worse members replaced by close ones.

    Source: Xiang, Zhou, Li and Chen, IEEE Trans. Evol. Comput. 21(1):131-152, 2017.

    Departures: objectives are normalised over the fronts in play, not the whole pool; a
    replaced member becomes a candidate again, so the population always fills; SBX clips
    to the bounds.
    """

    title = "VaEA"

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        return genetic(search.rng, X, *random_pairs(search.rng, len(X)), search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        members, kept, _ = fronts(F, search.pop_size)
        scaled = normalize(F.take(members, axis=0))
        units, fitness = polar(scaled)[0], row_sums(scaled)
        if kept:
            first = np.arange(kept)
        else:
            m = F.shape[1]
            corners_and_fittest = *nearest(np.eye(m), units)[0], *ascending(fitness)[:m]
            first = np.array(list(dict.fromkeys(corners_and_fittest))[: search.pop_size])
        return members[widest_angles(units, fitness, first, search.pop_size)]


@kernel
def _choose(i: int, units: Floats, P: Floats, books: Floats) -> None:
    """Mark ``i`` as chosen, and as the neighbour of all to whom it is the nearest."""
    gap, neighbour, chosen, unchosen, row = books[0], books[1], books[2], books[3], books[4]
    chosen[i], unchosen[i] = np.inf, 0.0
    squared_distances(P, units[i], row)
    for j in range(0, len(row), LANES):
        new, old = simd.load(row, j), simd.load(gap, j)
        simd.store(neighbour, j, simd.if_less(new, old, i, simd.load(neighbour, j)))
        simd.store(gap, j, simd.minimum(new, old))


@kernel
def widest_angles(units: Floats, fitness: Floats, first: Ints, size: int) -> Ints:
    """Grow the set ``first`` to ``size`` members; smaller fitness is better."""
    n, P = len(units), columns(units)
    books = aligned(5, P.shape[1])
    gap, neighbour, chosen, unchosen, row = books[0], books[1], books[2], books[3], books[4]
    gap[:], neighbour[:], unchosen[:] = np.inf, 0.0, np.inf
    chosen[:] = all_open(n)  # `chosen` bars the chosen from a search, `unchosen` the rest
    too_close = (2 * sin(np.full(1, np.pi / 2 / (size + 1) / 2))[0]) ** 2
    for i in first:
        _choose(i, units, P, books)
    for count in range(len(first) + 1, size + 1):
        _choose(best_open(gap, chosen, -1.0), units, P, books)
        if count == n:
            break
        closest = best_open(gap, chosen, 1.0)
        rival = int(neighbour[closest])
        if gap[closest] < too_close and fitness[closest] < fitness[rival]:
            chosen[rival], unchosen[rival] = 0.0, np.inf
            _choose(closest, units, P, books)
            for j in range(n):
                if j == rival or (neighbour[j] == rival and not chosen[j]):
                    squared_distances(P, units[j], row)
                    neighbour[j] = other = best_open(row, unchosen, 1.0)
                    gap[j] = row[other]
    return np.nonzero(chosen[:n])[0]
