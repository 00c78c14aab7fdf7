"""How ad-GrMODE+ cuts a pool down to size: whom it spares, whom it drops, and on what scale."""

from functools import cache
from math import prod

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.dominance import quick_fronts
from adgrmode.kernels.geometry import (
    aligned,
    all_open,
    best_open,
    columns,
    extent,
    rescale,
    row_sums,
)
from adgrmode.kernels.grid import cells, leaders
from adgrmode.kernels.indicators import epsilon_factors, epsilon_terms, factored_terms
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.simd import LANES

TABLED_UP_TO = 1024  # beyond this pool size, recomputing a term beats fetching it from memory
_E20 = 485165195.4097903  # e^20


@kernel
def eased(span: Floats, seen: Floats) -> Floats:
    """Move each range an eighth of the way to ``seen`` on a log scale, by 19% at most.

    Outliers that nothing dominates then cannot flatten an objective, and a front that
    shrinks keeps the scale that rewards its growing back. Zero means not known.
    """
    out = np.empty(len(span))
    for k in range(len(span)):
        out[k] = span[k]
        if seen[k] > 0 and span[k] > 0:
            out[k] *= np.sqrt(np.sqrt(np.sqrt(min(max(seen[k] / span[k], 0.25), 4.0))))
        elif seen[k] > 0:
            out[k] = seen[k]
    return out


def outposts_of(rng: Bits, F: Floats, front: Ints, size: int) -> Ints:
    """The rows outside ``front`` that are the best in their direction from the ideal point.

    Directions fall into about ``size`` / 2 cells, and the best is that of least sum. The first
    ``size`` rows set the scale. Enough places are left for each objective's best row.
    """
    m = F.shape[1]
    div = _divisions(size // 2, m)
    if div == 1:
        return front[:0]
    scaled = np.minimum(rescale(F, extent(F)[0], extent(F[:size])[1]), 1e12) + 1e-12
    sums, leading = row_sums(scaled), np.zeros(len(F), bool)
    leading[leaders(rng, cells(scaled / sums[:, None], div), -sums, -sums)] = True
    leading[front] = False
    return leading.nonzero()[0][: min(size // 2, size - m)]


@cache
def _divisions(most: int, m: int) -> int:
    """The most divisions that cut the m - 1 dimensions of a direction into ``most`` cells."""
    div = 1
    while prod([div + 1] * (m - 1)) <= most:
        div += 1
    return div


def fronts_without(F: Floats, rows: Ints, needed: int) -> tuple[Ints, int]:
    """Of the other rows, the fronts that hold ``needed``, and how many come before the last."""
    others = np.ones(len(F), bool)
    others[rows] = False
    members, kept, _ = quick_fronts(F[others], needed)
    return others.nonzero()[0][members], kept


@kernel
def ends_first(F: Floats, sums: Floats, front: Ints, most: int) -> int:
    """Move each objective's best row, the one of least sum on a tie, to the head of ``front``.

    Returns how many different rows those are, up to ``most``.
    """
    count = 0
    for k in range(F.shape[1]):
        best = 0
        for place in range(1, len(front)):
            i, held = front[place], front[best]
            if F[i, k] < F[held, k] or (F[i, k] == F[held, k] and sums[i] < sums[held]):
                best = place
        if best >= count and count < most:
            front[count], front[best] = front[best], front[count]
            count += 1
    return count


@kernel
def by_area(F: Floats, size: int) -> Floats:
    """Drop the row that alone dominates the least area until ``size`` remain, sparing both ends.

    ``F`` is a front of two objectives, in order of the first. Returns each row's area, which
    is -1 for those dropped.
    """
    n = len(F)
    area, before, after = np.empty(n), np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        before[i], after[i], area[i] = i - 1, i + 1, np.inf
        if 0 < i < n - 1:
            area[i] = (F[i + 1, 0] - F[i, 0]) * (F[i - 1, 1] - F[i, 1])
    for _ in range(n - size):
        worst, least = after[0], np.inf
        for i in range(n):
            if area[i] < least and before[i] >= 0:
                worst, least = i, area[i]
        left, right = before[worst], after[worst]
        after[left], before[worst], area[worst] = right, -1, -1.0
        if right < n:
            before[right] = left
        for i in (left, right):
            if 0 < i < n - 1:
                area[i] = (F[after[i], 0] - F[i, 0]) * (F[before[i], 1] - F[i, 1])
    return area


@kernel
def greedy(F: Floats, kappa: float, kept: int, size: int) -> tuple[Ints, Floats]:
    """Drop the row of worst epsilon fitness until ``size`` remain, sparing the first ``kept``.

    Returns the rows left and their fitness. Terms are capped at e^20, so that taking one
    back out of a sum leaves the others intact.
    """
    n = len(F)
    P, barred, fitness = columns(F), all_open(n), all_open(n)
    rising, falling = epsilon_factors(F, kappa)
    tabled = n <= TABLED_UP_TO
    terms = aligned(n if tabled else 0, P.shape[1])
    for i in range(0, n, LANES):
        total = simd.full(0.0)
        for y in range(n):
            if len(rising):
                term = simd.minimum(factored_terms(rising, i, falling, y), _E20)
            else:
                term = epsilon_terms(P, i, F, y, kappa, 20.0)
            if tabled:
                simd.store(terms, (y, i), term)
            total = total - term
        simd.store(fitness, i, total)
    barred[:kept] = np.inf
    for _ in range(n - size):
        worst = best_open(fitness, barred, 1.0)
        barred[worst] = np.inf
        for i in range(0, n, LANES):
            if tabled:
                term = simd.load(terms, (worst, i))
            elif len(rising):
                term = simd.minimum(factored_terms(rising, i, falling, worst), _E20)
            else:
                term = epsilon_terms(P, i, F, worst, kappa, 20.0)
            simd.store(fitness, i, simd.load(fitness, i) + term)
    barred[:kept] = 0.0
    left = np.nonzero(barred == 0)[0]
    return left, fitness[left]
