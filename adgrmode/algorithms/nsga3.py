"""NSGA-III."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.directions import reference_directions
from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.geometry import extent, nearest, polar, rescale
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.operators import genetic, random_pairs
from adgrmode.kernels.rng import below, permutation


@dataclass(frozen=True)
class NSGA3(Algorithm):
    """Non-dominated sorting with niches around reference directions.

    Source: Deb and Jain, IEEE Trans. Evol. Comput. 18(4):577-601, 2014.

    Departures: the source leaves degenerate hyperplanes open, so normalisation follows
    Blank, Deb and Roy (EMO 2019); N is not rounded to a multiple of four; SBX clips to the
    bounds by default.

    Args:
        bounded_sbx: Use the SBX that truncates its spread at the bounds, as pymoo does.
    """

    title = "NSGA-III"
    bounded_sbx: bool = False

    def start(self, F: Floats, search: Search) -> None:
        directions = polar(reference_directions(F.shape[1], search.pop_size))[0]
        search.memory.update(directions=directions, extremes=F[:0], seen=F[:0])

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        mother, father = random_pairs(search.rng, len(X))
        return genetic(search.rng, X, mother, father, search.bounds, bool(self.bounded_sbx))

    def survive(self, F: Floats, search: Search) -> Ints:
        memory = search.memory
        members, kept, first = fronts(F, search.pop_size)
        ideal, worst = memory["seen"] = np.array(extent(np.concatenate((F, memory["seen"]))))
        candidates = F.take(members, axis=0)
        front = candidates[:first]
        memory["extremes"] = extreme_points(np.concatenate((memory["extremes"], front)), ideal)
        nadir = np.minimum(ideal + intercepts(memory["extremes"] - ideal), worst)
        if not (nadir > ideal).all():
            nadir = extent(front)[1]
        nadir = np.where(nadir - ideal > 1e-6, nadir, extent(F)[1])
        scaled = rescale(candidates, ideal, nadir)
        return members[niching(search.rng, scaled, memory["directions"], kept, search.pop_size)]


@kernel
def extreme_points(F: Floats, ideal: Floats) -> Floats:
    """For each axis, the point with the least achievement scalarising value along it."""
    m = F.shape[1]
    best, index = np.full(m, np.inf), np.zeros(m, np.int64)
    for i in range(len(F)):
        top, largest, runner_up = 0, 0.0, 0.0
        for k in range(m):
            gap = F[i, k] - ideal[k] if F[i, k] - ideal[k] >= 1e-3 else 0.0
            runner_up = max(runner_up, min(gap, largest))
            top, largest = (k if gap > largest else top), max(gap, largest)
        for k in range(m):
            value = max(largest, 1e6 * runner_up) if k == top else 1e6 * largest
            if value < best[k]:
                best[k], index[k] = value, i
    return F[index]


def intercepts(extremes: Floats) -> Floats:
    """Where the plane through ``extremes`` cuts the axes; zeros if it does not cut them all."""
    try:
        normal = np.linalg.solve(extremes, np.ones(len(extremes)))
    except np.linalg.LinAlgError:
        return np.zeros(len(extremes))
    sound = ((normal > 1e-300) & (normal < 1e6)).all() and abs(extremes @ normal - 1).max() < 1e-5
    return 1 / normal if sound else np.zeros(len(extremes))


@kernel
def niching(rng: Bits, F: Floats, directions: Floats, kept: int, size: int) -> Ints:
    """Add rows of ``F`` to its first ``kept``, always to an emptiest niche, up to ``size``."""
    units, lengths = polar(F)
    niche, chord = nearest(units, directions)
    distance = lengths**2 * chord * (1 - chord / 4)  # squared, to the direction's line
    count, waiting = np.zeros(len(directions), np.int64), np.zeros(len(directions), np.int64)
    queue = np.empty((len(directions), len(F) - kept), np.int32)
    for i, j in enumerate(niche):
        if i < kept:
            count[j] += 1
        else:
            queue[j, waiting[j]] = i
            waiting[j] += 1
    chosen, filled = np.arange(size), kept
    while filled < size:
        emptiest = np.nonzero((count == count[waiting > 0].min()) & (waiting > 0))[0]
        for j in emptiest[permutation(rng, len(emptiest))[: size - filled]]:
            pick = below(rng, waiting[j]) if count[j] else 0
            for place in range(0 if count[j] else waiting[j]):
                if distance[queue[j, place]] < distance[queue[j, pick]]:
                    pick = place
            chosen[filled] = queue[j, pick]
            filled, count[j], waiting[j] = filled + 1, count[j] + 1, waiting[j] - 1
            queue[j, pick] = queue[j, waiting[j]]
    return chosen
