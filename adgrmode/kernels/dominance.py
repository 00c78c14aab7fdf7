"""Pareto dominance, held as bit sets, and non-dominated sorting."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.simd import LANES

_UNSORTABLE = "objective values cannot be sorted: they hold NaN or infinity"


@kernel
def dominators(F: Floats) -> Ints:
    """Who dominates whom: bit ``b`` of ``[i, w]`` is set if ``w * LANES + b`` dominates ``i``."""
    n, m = F.shape
    P = columns(F)
    sets = np.empty((n, P.shape[1] // LANES), np.int64)
    for w in range(sets.shape[1]):
        for i in range(n):
            excess = simd.maximum(simd.load(P, (0, w * LANES)) - F[i, 0], 0.0)
            for k in range(1, m):
                excess = simd.maximum(simd.load(P, (k, w * LANES)) - F[i, k], excess)
            equal = no_worse = simd.at_most(excess, 0.0)
            for k in range(m):
                if not equal:
                    break
                equal &= simd.at_most(F[i, k], simd.load(P, (k, w * LANES)))
            sets[i, w] = no_worse & ~equal
    return sets


@kernel
def fronts(F: Floats, needed: int) -> tuple[Ints, int, int]:
    """Sort into fronts until they hold ``needed`` members.

    Returns those members front by front, how many come before the last front, and the
    size of the first front.
    """
    n = len(F)
    sets = dominators(F)
    unsorted = np.full(sets.shape[1], -1, np.int64)
    members = np.empty(n, np.int64)
    count = before_last = first = 0
    while count < min(needed, n):
        before_last = count
        for i in range(n):
            if unsorted[i // LANES] >> (i % LANES) & 1:
                above = 0
                for w in range(len(unsorted)):
                    above |= sets[i, w] & unsorted[w]
                members[count] = i
                count += above == 0
        if count == before_last:
            raise ValueError(_UNSORTABLE)
        for i in members[before_last:count]:
            unsorted[i // LANES] &= ~(1 << (i % LANES))
        first = first or count
    return members[:count], before_last, first


def quick_fronts(F: Floats, needed: int) -> tuple[Ints, int, int]:
    """:func:`fronts` of finite values. Two objectives take a way that compiles much sooner."""
    return _swept(F, F[:, 0].argsort(), needed) if F.shape[1] == 2 else fronts(F, needed)


@kernel
def _swept(F: Floats, order: Ints, needed: int) -> tuple[Ints, int, int]:
    """In ``order`` of the first objective, a front is the rows that set a record in the second."""
    n = len(F)
    front, members = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        front[i], k = 0, i
        while k and F[order[k], 0] == F[order[k - 1], 0] and F[order[k], 1] < F[order[k - 1], 1]:
            order[k], order[k - 1], k = order[k - 1], order[k], k - 1
    count = before_last = first = number = 0
    while count < needed and count < n:
        before_last, number, x, y = count, number + 1, np.inf, np.inf
        for k in range(n):
            i = order[k]
            if front[i] == 0 and (F[i, 1] < y or (F[i, 1] == y and F[i, 0] == x)):
                front[i], x, y = number, F[i, 0], F[i, 1]
        for i in range(n):
            if front[i] == number:
                members[count], count = i, count + 1
        if count == before_last:
            raise ValueError(_UNSORTABLE)
        first = first or count
    return members[:count], before_last, first


def non_dominated(F: Floats) -> Ints:
    """The rows of ``F`` that no other row dominates."""
    return fronts(F, 1)[0]


@kernel
def one_to_one(F: Floats, violation: Floats) -> Ints:
    """Compare each child with its parent; ``F`` holds the parents, then their children.

    A child that dominates its parent takes the parent's position, one that is dominated
    or equal is dropped, and the others follow the parents. Less violation beats more.
    """
    n = len(F) // 2
    pool = np.arange(2 * n)
    size = n
    for i in range(n):
        better, worse = violation[n + i] < violation[i], violation[n + i] > violation[i]
        if not (better or worse):
            for k in range(F.shape[1]):
                better |= F[n + i, k] < F[i, k]
                worse |= F[n + i, k] > F[i, k]
        if better and worse:
            pool[size] = n + i
            size += 1
        elif better:
            pool[i] = n + i
    return pool[:size]
