"""Rules in which PlatEMO 4.15 differs from the package, to measure what they change."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from adgrmode.algorithms.base import Search
from adgrmode.algorithms.spear import SPEAR, _pairs
from adgrmode.algorithms.vaea import VaEA, widest_angles
from adgrmode.kernels.directions import reference_directions
from adgrmode.kernels.dominance import dominators, fronts
from adgrmode.kernels.geometry import angles, extent, nearest, normalize, polar, rescale, row_sums
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.problems.wfg import _from_parameters, _last_objective


@dataclass(frozen=True)
class PlatemoVaEA(VaEA):
    """VaEA whose first members are those nearest to the axes before objectives are scaled."""

    def survive(self, F: Floats, search: Search) -> Ints:
        members, kept, _ = fronts(F, search.pop_size)
        if kept:
            return super().survive(F, search)
        n_obj = F.shape[1]
        raw = F[members]
        scaled = normalize(raw)
        fitness = row_sums(scaled)
        extremes = nearest(np.eye(n_obj), polar(raw)[0])[0]
        first = np.union1d(extremes, np.argsort(fitness, kind="stable")[:n_obj])
        return members[widest_angles(polar(scaled)[0], fitness, first, search.pop_size)]


@dataclass(frozen=True)
class PlatemoSPEAR(SPEAR):
    """SPEA-R with PlatEMO's local fitness, and its rule for the last generation.

    The members of niche i share one local fitness: that which row i of the pool would have among
    them. So the order of the survivors matters, and it is PlatEMO's too. In the last generation,
    members of fitness below 1 go before all others.
    """

    def survive(self, F: Floats, search: Search) -> Ints:
        niche, fitness = _fitness(F, search.memory["directions"], float(search.memory["theta"]))
        turn = _places_in_groups(niche, fitness)
        if search.progress == 1:
            late = fitness >= 1
            turn = _places_in_groups(2 * niche + late, fitness) + len(F) * late
        # Whole rounds go in the order of the niches, and the one that does not fit by fitness.
        overflowing = turn == np.sort(turn)[search.pop_size]
        return np.lexsort((niche, np.where(overflowing, fitness, 0), turn))[: search.pop_size]


def _fitness(F: Floats, directions: Floats, theta: float) -> tuple[Ints, Floats]:
    """Each member's niche, and its fitness."""
    n = len(F)
    count, winner = _pairs(dominators(F))
    loser = np.repeat(np.arange(n), count)
    niche, chord = nearest(polar(rescale(F, *extent(F[count == 0])))[0], directions)

    strength = np.bincount(winner, minlength=n)
    overall = np.bincount(loser, strength[winner], n)
    local_strength = np.bincount(winner, niche[winner] == niche[loser], n)
    local = np.bincount(loser, local_strength[winner] * (niche[winner] == loser), n)[niche]

    off = angles(chord)
    alone = np.bincount(niche)[niche] == 1
    return niche, local + off / (off + theta) + np.where(alone, 0, overall)


def _places_in_groups(group: Ints, fitness: Floats) -> Ints:
    """For each member, how many of its group come before it by fitness."""
    order = np.lexsort((fitness, group))
    ordered = group[order]
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order)) - np.searchsorted(ordered, ordered)
    return places


@cache
def sampled_maxima(number: int, n_obj: int) -> Floats:
    """The greatest value of each objective on PlatEMO's sample of WFG1's or WFG2's front.

    It samples where up to 10,000 rays meet the front. The maxima fall short of the true ones,
    chiefly because no weight of a ray is below 1e-6.
    """
    rays = np.maximum(reference_directions(n_obj, 10_000), 1e-6)
    T = np.zeros(rays.shape)
    product = np.ones(len(rays))  # of 1 - cos, over the angles found so far
    for k in range(1, n_obj - 1):
        ratio = rays[:, k] / rays[:, 0] * product
        angle = 2 * np.arctan(1 / (1 + np.sqrt(2 * ratio)))  # (1 - sin) / (1 - cos) = ratio
        T[:, n_obj - 1 - k] = angle / (np.pi / 2)
        product *= 1 - np.cos(angle)
    # The first position is the least of the ten that fit best, on a grid.
    grid = np.linspace(0, 1, 10_001)
    earlier, last = 1 - np.cos(np.pi / 2 * grid), _last_objective(grid, number)
    for row, ratio in enumerate(rays[:, -1] / rays[:, 0] * product):
        T[row, 0] = grid[np.argpartition(np.abs(ratio * earlier - last), 10)[:10].min()]
    F = _from_parameters(T, number)
    if number == 2:
        F = F[fronts(F, 1)[0]]
    return np.asarray(F.max(axis=0))
