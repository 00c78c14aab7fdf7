"""NSGA-III."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.directions import niche_directions
from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.geometry import extent, nearest, polar, rescale, row_sums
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

    Parents are drawn with replacement. pymoo draws them from permutations of the population,
    which uses the members more evenly and puts it ahead early in a run on DTLZ7.

    Args:
        bounded_sbx: Use the SBX that truncates its spread at the bounds, as pymoo does.
        tournament: Each parent is the one of two random members whose objectives have the
            smaller sum. The source mates at random.
        weight_floor: The least weight in a reference direction. The default is PlatEMO's;
            the source has none.
        normalization: ``guarded`` is that of Blank, Deb and Roy, which remembers the extreme
            points and replaces intercepts that make no sense. ``platemo`` is that of the
            PlatEMO toolbox, which does neither.
    """

    title = "NSGA-III"
    bounded_sbx: bool = False
    tournament: bool = False
    weight_floor: float = 1e-6
    normalization: Literal["guarded", "platemo"] = "guarded"

    def __post_init__(self) -> None:
        checks.one_of(self.tournament, "tournament", (True, False))
        checks.within(self.weight_floor, "weight_floor", 0, 0.1)
        checks.one_of(self.normalization, "normalization", ("guarded", "platemo"))

    def start(self, F: Floats, search: Search) -> None:
        directions = niche_directions(F.shape[1], search.pop_size, self.weight_floor)
        search.memory.update(directions=directions, extremes=F[:0], seen=F[:0])

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        mother, father = random_pairs(search.rng, len(X))
        if self.tournament:
            sums = row_sums(F)
            pairs = zip((mother, father), random_pairs(search.rng, len(X)), strict=True)
            mother, father = (np.where(sums[b] < sums[a], b, a) for a, b in pairs)
        return genetic(search.rng, X, mother, father, search.bounds, bool(self.bounded_sbx))

    def survive(self, F: Floats, search: Search) -> Ints:
        memory = search.memory
        if self.normalization == "platemo":
            memory["seen"] = np.vstack(extent(np.concatenate((F, memory["seen"]))))
            members, kept, _ = fronts(F, search.pop_size)
            scaled = platemo_normalized(F[members] - memory["seen"][0], memory["directions"])
            return members[niching(search.rng, scaled, memory["directions"], kept, search.pop_size)]
        rows, seen, extremes = _select(
            search.rng, F, memory["seen"], memory["extremes"], memory["directions"], search.pop_size
        )
        memory.update(seen=seen, extremes=extremes)
        return rows


@kernel
def _select(
    rng: Bits, F: Floats, seen: Floats, extremes: Floats, directions: Floats, size: int
) -> tuple[Ints, Floats, Floats]:
    """The survivors, the best and worst values ever seen, and the new extreme points."""
    members, kept, first = fronts(F, size)
    ideal, worst = extent(np.concatenate((F, seen)))
    candidates = F[members]
    front = candidates[:first]
    extremes = extreme_points(np.concatenate((extremes, front)), ideal)
    nadir = np.minimum(ideal + _intercepts(extremes - ideal), worst)
    if not (nadir > ideal).all():
        nadir = extent(front)[1]
    nadir = np.where(nadir - ideal > 1e-6, nadir, extent(F)[1])
    chosen = niching(rng, rescale(candidates, ideal, nadir), directions, kept, size)
    return members[chosen], np.vstack((ideal, worst)), extremes


def platemo_normalized(F: Floats, directions: Floats) -> Floats:
    """Points measured from the ideal point, divided by the intercepts of their own extremes.

    Any intercepts serve, even negative ones. Only if there is no plane do the maxima stand in.
    """
    origin = np.zeros(F.shape[1])
    normal = _plane(extreme_points(F, origin, 0.0))
    if not np.isfinite(normal).all():
        return rescale(F, origin, extent(F)[1])
    scaled = F * normal
    if (normal < 0).any():
        # A niche is a whole line, so a point nearest to its far half is mirrored to the near one.
        units = polar(scaled)[0]
        behind = nearest(-units, directions)[1] < nearest(units, directions)[1]
        scaled[behind] *= -1
    return scaled


@kernel
def extreme_points(F: Floats, ideal: Floats, negligible: float = 1e-3) -> Floats:
    """For each axis, the point with the least achievement scalarising value along it.

    A gap to the ideal point that is less than ``negligible`` counts as none.
    """
    m = F.shape[1]
    best, index = np.full(m, np.inf), np.zeros(m, np.int64)
    for i in range(len(F)):
        top, largest, runner_up = 0, 0.0, 0.0
        for k in range(m):
            gap = F[i, k] - ideal[k] if F[i, k] - ideal[k] >= negligible else 0.0
            runner_up = max(runner_up, min(gap, largest))
            top, largest = (k if gap > largest else top), max(gap, largest)
        for k in range(m):
            value = max(largest, 1e6 * runner_up) if k == top else 1e6 * largest
            if value < best[k]:
                best[k], index[k] = value, i
    return F[index]


@kernel
def _plane(points: Floats) -> Floats:
    """The w with ``points @ w = 1``, by Gaussian elimination; not finite if there is none.

    LAPACK's last bits depend on the CPU.
    """
    m, A, w = len(points), points.copy(), np.ones(len(points))
    for k in range(m):
        pivot = k
        for i in range(k + 1, m):
            pivot = i if abs(A[i, k]) > abs(A[pivot, k]) else pivot
        for j in range(m):
            A[k, j], A[pivot, j] = A[pivot, j], A[k, j]
        w[k], w[pivot] = w[pivot], w[k]
        for i in range(k + 1, m):
            factor = A[i, k] / A[k, k]
            w[i] -= factor * w[k]
            for j in range(k, m):
                A[i, j] -= factor * A[k, j]
    for k in range(m - 1, -1, -1):
        for j in range(k + 1, m):
            w[k] -= A[k, j] * w[j]
        w[k] /= A[k, k]
    return w


@kernel
def _intercepts(extremes: Floats) -> Floats:
    normal = _plane(extremes)
    residuals = row_sums(extremes * normal) - 1
    for k in range(len(normal)):
        if not (1e-300 < normal[k] < 1e6 and abs(residuals[k]) < 1e-5):
            return np.zeros(len(normal))
    return 1 / normal


def intercepts(extremes: Floats) -> Floats:
    """Where the plane through ``extremes`` cuts the axes; zeros if it does not cut them all."""
    return _intercepts(np.ascontiguousarray(extremes, float))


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
            pick = 0
            if count[j]:
                pick = below(rng, waiting[j])
            else:  # an empty niche takes the member nearest to its direction
                for place in range(waiting[j]):
                    if distance[queue[j, place]] < distance[queue[j, pick]]:
                        pick = place
            chosen[filled] = queue[j, pick]
            filled += 1
            count[j] += 1
            waiting[j] -= 1
            queue[j, pick] = queue[j, waiting[j]]
    return chosen
