"""SPEA-R."""

from dataclasses import dataclass

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.directions import niche_directions
from adgrmode.kernels.dominance import dominators
from adgrmode.kernels.geometry import (
    angle,
    angles,
    columns,
    extent,
    nearest,
    polar,
    rescale,
    squared_distances,
)
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.operators import genetic
from adgrmode.kernels.ranking import ascending
from adgrmode.kernels.rng import below
from adgrmode.kernels.simd import LANES, lowest_bit

MATING_SAMPLE = 20


@dataclass(frozen=True)
class SPEAR(Algorithm):
    """Strength Pareto fitness within niches around reference directions, diversity first.

    Source: Jiang and Yang, IEEE Trans. Evol. Comput. 21(3):329-346, 2017.

    Departures: the directions are NSGA-III's, not the source's k-layer design, so that N
    is the same for all; mating candidates are drawn with replacement; SBX clips to the bounds.

    Args:
        weight_floor: The least weight in a reference direction. The default is PlatEMO's;
            the source has none.
    """

    title = "SPEA-R"
    weight_floor: float = 1e-6

    def __post_init__(self) -> None:
        checks.within(self.weight_floor, "weight_floor", 0, 0.1)

    def start(self, F: Floats, search: Search) -> None:
        if "directions" not in search.memory:
            directions = niche_directions(F.shape[1], search.pop_size, self.weight_floor)
            search.memory.update(directions=directions, theta=np.array(_widest_gap(directions)))

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        return genetic(search.rng, X, np.arange(len(X)), near_mates(search.rng, F), search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        niche, values = fitness(F, search.memory["directions"], float(search.memory["theta"]))
        return in_rounds(niche, values)[: search.pop_size]


@kernel
def _widest_gap(directions: Floats) -> float:
    """The largest angle between a direction and its nearest neighbour."""
    P = columns(directions)
    chords, widest = np.empty(P.shape[1]), 0.0
    for i in range(len(directions)):
        squared_distances(P, directions[i], chords)
        chords[i] = np.inf
        widest = max(widest, chords.min())
    return angle(widest)


@kernel
def near_mates(rng: Bits, F: Floats) -> Ints:
    """For each member, the nearest in objective space of ``MATING_SAMPLE`` random others."""
    n, m = F.shape
    mates = np.zeros(n, np.int64)
    for i in range(n):
        best, mate = np.inf, 0
        for _ in range(MATING_SAMPLE):
            j = below(rng, n - 1)
            j += j >= i
            total = 0.0
            for k in range(m):
                total += (F[i, k] - F[j, k]) ** 2
            best, mate = min(total, best), (j if total < best else mate)
        mates[i] = mate
    return mates


@kernel
def _pairs(sets: Ints) -> tuple[Ints, Ints]:
    """Each member's number of dominators, and all of them listed member by member."""
    count = np.zeros(len(sets), np.int64)
    above = np.empty(len(sets) * len(sets) // 2, np.int32)
    total = 0
    for i in range(len(sets)):
        for w in range(sets.shape[1]):
            word = sets[i, w]
            while word:
                above[total] = w * LANES + lowest_bit(word)
                total, count[i], word = total + 1, count[i] + 1, word & (word - 1)
    return count, above[:total].astype(np.int64)


@kernel
def fitness(F: Floats, directions: Floats, theta: float) -> tuple[Ints, Floats]:
    """Each member's niche and its fitness; smaller is better."""
    count, above = _pairs(dominators(F))
    under = np.repeat(np.arange(len(F)), count)
    ideal, nadir = extent(F[count == 0])
    niche, chord = nearest(polar(rescale(F, ideal, nadir))[0], directions)
    crowd = np.bincount(niche)
    strength, local_strength, values = np.zeros(len(F)), np.zeros(len(F)), np.zeros(len(F))
    for p in range(len(above)):
        strength[above[p]] += 1
        local_strength[above[p]] += niche[above[p]] == niche[under[p]]
    for p in range(len(above)):
        y, x = above[p], under[p]
        values[x] += local_strength[y] * (niche[y] == niche[x])
        values[x] += strength[y] * (crowd[niche[x]] > 1)
    for x, off in enumerate(angles(chord)):
        values[x] += off / (off + theta)
    return niche, values


@kernel
def in_rounds(niche: Ints, values: Floats) -> Ints:
    """Every niche's best, then every niche's second, and so on; each round by fitness."""
    order = ascending(values)
    taken, turn = np.zeros(niche.max() + 1), np.empty(len(order))
    for place, i in enumerate(order):
        turn[place] = taken[niche[i]]
        taken[niche[i]] += 1
    return order[ascending(turn)]
