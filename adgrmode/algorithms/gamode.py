"""GAMODE (a reconstruction)."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels import simd
from adgrmode.kernels.dominance import fronts, non_dominated
from adgrmode.kernels.geometry import all_open, best_open, columns, row_sums
from adgrmode.kernels.grid import coordinates, grid_frame
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.operators import binomial, differential
from adgrmode.kernels.rng import below, distinct_others, uniform
from adgrmode.kernels.simd import LANES

DIVISIONS = 20


@dataclass(frozen=True)
class GAMODE(Algorithm):
    """A reconstruction: DE/current-to-best/1/bin steered by a grid over the first front.

    Source: Cheng, Yen and Zhang, Information Sciences 367:890-908, 2016, of which only an
    outline was at hand, with the ad-GrMODE paper's F = 0.1 and CR = 0.1.

    Departures: F and CR do not adapt, and the three grid indexes are our own definitions,
    the first two after GrEA (Yang et al., 2013). *Fitness* is the sum of a member's grid
    coordinates. *Density* is the sum of M - d over members at a grid distance d < M.
    *Spread* is the mean standard deviation of the coordinates, as a share of its greatest
    possible value. The wider the spread, the more fitness counts against density, both in
    the choice of the best and in survival.
    """

    title = "GAMODE"
    reconstruction = True

    def start(self, F: Floats, search: Search) -> None:
        search.memory["front"] = non_dominated(F)

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        rng, front = search.rng, search.memory["front"]
        G = _on_grid(F.take(front, axis=0), len(front))
        best = front[tournaments(rng, row_sums(G), density(G), spread(G), len(X))]
        r1, r2 = distinct_others(rng, len(X), 2)
        mutants = differential(X, np.arange(len(X)), best, r1, r2, 0.1)
        return binomial(rng, X, mutants, np.full(len(X), 0.1), search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        members, kept, first = fronts(F, search.pop_size)
        G = _on_grid(F.take(members, axis=0), first)
        search.memory["front"] = np.arange(min(first, search.pop_size))
        return members[thin(G, spread(G[:first]) * row_sums(G), kept, search.pop_size)]


def _on_grid(F: Floats, first: int) -> Floats:
    """Coordinates on the grid that spans the first ``first`` rows."""
    return coordinates(F, *grid_frame(F[:first], DIVISIONS), DIVISIONS).astype(float)


@kernel
def spread(G: Floats) -> float:
    """0 when all members share a cell, 1 when they split between each objective's ends."""
    total = 0.0
    for k in range(G.shape[1]):
        total += float(G[:, k].std())
    return float(total / G.shape[1] / ((DIVISIONS - 1) / 2))


@kernel
def _add_neighbour(P: Floats, cell: Floats, weight: float, crowding: Floats) -> None:
    for i in range(0, P.shape[1], LANES):
        closeness = simd.full(len(P))
        for k in range(len(P)):
            step = simd.load(P, (k, i)) - cell[k]
            closeness = closeness - simd.maximum(step, 0.0 - step)
        simd.store(crowding, i, simd.load(crowding, i) + simd.maximum(closeness, 0.0) * weight)


@kernel
def density(G: Floats) -> Floats:
    """Each member's grid density, padded to whole blocks."""
    P = columns(G)
    crowding = all_open(len(G)) - len(P)  # a member is no neighbour of itself
    for i in range(len(G)):
        _add_neighbour(P, G[i], 1.0, crowding)
    return crowding


@kernel
def tournaments(rng: Bits, fitness: Floats, crowding: Floats, share: float, size: int) -> Ints:
    """Binary tournaments, decided by fitness with probability ``share``, else by density."""
    winners = np.empty(size, np.int64)
    for i in range(size):
        a, b = below(rng, len(fitness)), below(rng, len(fitness))
        values = fitness if uniform(rng) < share else crowding
        winners[i] = a if values[a] <= values[b] else b
    return winners


@kernel
def thin(G: Floats, penalty: Floats, kept: int, size: int) -> Ints:
    """Drop the member of greatest density + penalty until ``size`` remain; spare ``kept``."""
    P, score, barred = columns(G), density(G), all_open(len(G))
    score[: len(G)] += penalty
    barred[:kept] = np.inf
    for _ in range(len(G) - size):
        worst = best_open(score, barred, -1.0)
        barred[worst] = np.inf
        _add_neighbour(P, G[worst], -1.0, score)
    barred[:kept] = 0.0
    return np.nonzero(barred == 0)[0]
