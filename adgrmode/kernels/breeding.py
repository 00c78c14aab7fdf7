"""ad-GrMODE+'s four ways to make a child, and the record of how well each has done."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.jit import Bits, Floats, Ints, inner, kernel
from adgrmode.kernels.rng import below, uniform
from adgrmode.kernels.simd import LANES

OPERATORS = ("narrow", "wide", "sbx", "jump")
NARROW = 0.15  # the paper's crossover rate
CANDIDATES = 8  # a neighbour is the nearest of so many members
LEARNING_RATE = 0.1
_JUMPS = (0.0, 0.0, 0.3, 1.0)  # the share of each operator's children in which one variable jumps


@kernel
def breed(
    rng: Bits,
    X: Floats,
    scaled: Floats,
    guides: tuple[Ints, Ints, Ints, Floats],
    shares: Floats,
    count: int,
    bounds: Floats,
) -> tuple[Floats, Ints]:
    """``count`` children of evenly spaced parents, and the operator that made each.

    ``guides`` holds each member's leader, r1, r2 and merit as a mate for SBX. ``scaled`` holds
    the objectives. A quarter of the jumps draw the variable anew; the others reach up to 1,
    1/2, ... or 1/16 of its range.
    """
    (n, d), (leader, r1, r2, merit) = X.shape, guides
    U, used = np.empty((count, d)), np.empty(count, np.int64)
    for c in range(count):
        i, forced = (c * n + below(rng, n)) // count, below(rng, d)
        operator, ticket = 0, uniform(rng) - shares[0]
        while ticket >= 0 and operator < len(shares) - 1:
            operator += 1
            ticket -= shares[operator]
        a, b, step = r1[i], r2[i], 0.5
        if operator == 1:
            a = _neighbour(rng, scaled, i, i)
            b, step = _neighbour(rng, scaled, i, a), 0.3 + 0.6 * uniform(rng)
        elif operator == 2:
            a, b = below(rng, n), below(rng, n)
            a = b if merit[b] > merit[a] else a
        mutated = below(rng, d) if uniform(rng) < _JUMPS[operator] else -1
        for j in range(d):
            x, low, high = X[i, j], bounds[0, j], bounds[1, j]
            if operator == 0:
                if uniform(rng) < NARROW or j == forced:
                    x += 0.5 * (X[leader[i], j] - x) + step * (X[a, j] - X[b, j])
            elif operator == 1:
                x += step * (X[a, j] - X[b, j])
                if x < low or x > high:  # clipping so many would trap a population on the bounds
                    x = X[i, j] + uniform(rng) * ((low if x < low else high) - X[i, j])
            elif operator == 2:
                u = uniform(rng) * (0.5 if j == forced else 1.0)
                if u < 0.5:  # four square roots give SBX a distribution index of 15
                    spread = np.sqrt(np.sqrt(np.sqrt(np.sqrt(4 * u if u < 0.25 else 2 - 4 * u))))
                    half = (X[a, j] - x) / 2
                    x += half + (half * spread if u < 0.25 else half / spread)
            if j == mutated:
                u = uniform(rng)
                if uniform(rng) < 0.25:
                    x = low + u * (high - low)
                else:
                    x += (2 * u - 1) * (high - low) / (1 << int(5 * uniform(rng)))
            U[c, j] = low if x < low else high if x > high else x
        used[c] = operator
    return U, used


@inner
def _neighbour(rng: Bits, scaled: Floats, i: int, other: int) -> int:
    """A member near ``i`` in objective space, if possible neither it nor ``other``."""
    found, least = i, np.inf
    for _ in range(CANDIDATES):
        candidate, distance = below(rng, len(scaled)), 0.0
        for k in range(scaled.shape[1]):
            gap = scaled[candidate, k] - scaled[i, k]
            distance += gap * gap
        if distance < least and candidate != i and candidate != other:
            found, least = candidate, distance
    return found


def advances(parents: Floats, children: Floats) -> Floats:
    """How much worse each child could be in every objective before a parent dominated it."""
    n, m = parents.shape
    P = np.empty((m, n + -n % LANES))  # as from ``columns``, which takes long to compile
    P[:, :n], P[:, n:] = parents.T, np.inf
    return _advances(P, children)


@kernel
def _advances(P: Floats, children: Floats) -> Floats:
    out = np.empty(len(children))
    for c in range(len(children)):
        least = simd.full(1e6)  # finite, whatever the scale
        for i in range(0, P.shape[1], LANES):
            lead = simd.full(0.0)
            for k in range(len(P)):
                lead = simd.maximum(simd.load(P, (k, i)) - children[c, k], lead)
            least = simd.minimum(lead, least)
        out[c] = simd.least(least)
    return out


@kernel
def credited(credit: Floats, used: Ints, survivors: Ints, merits: Floats) -> Floats:
    """Each operator's running mean reward for a child. The rewards of survivors average 1.

    ``used`` is each child's operator, or -1 if it does not count here.
    """
    out, total = np.empty(len(credit)), 0.0
    for merit in merits:
        total += merit
    for operator in range(len(credit)):
        made, earned = 0, 0.0
        for each in used:
            made += each == operator
        for k in range(len(survivors)):
            if used[survivors[k]] == operator and total > 0:
                earned += merits[k] / total * len(merits)
        out[operator] = credit[operator]
        if made:
            out[operator] += LEARNING_RATE * (earned / made - credit[operator])
    return out
