"""Variation operators, shared among the algorithms.

``X`` is an (n, D) population and ``bounds`` is (2, D): lower, then upper. The
polynomial operators draw first and take all their roots together, which is faster.
"""

import numpy as np

from adgrmode.kernels.elementary import power, whole_power
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.rng import below, distinct_others, integers, uniform

ETA = 20  # the distribution index of every polynomial operator in the paper
_ROOT = 1 / (ETA + 1)


@kernel
def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@kernel
def differential(X: Floats, base: Ints, leader: Ints, r1: Ints, r2: Ints, scale: float) -> Floats:
    """The DE mutants ``base + scale (leader - base) + scale (r1 - r2)``."""
    V = np.empty((len(base), X.shape[1]))
    for i in range(len(base)):
        x, best, a, b = X[base[i]], X[leader[i]], X[r1[i]], X[r2[i]]
        for j in range(X.shape[1]):
            # The paper's section 3.2, second equation: DE/current-to-best/1.
            V[i, j] = x[j] + scale * (best[j] - x[j]) + scale * (a[j] - b[j])
    return V


@kernel
def binomial(rng: Bits, X: Floats, V: Floats, rates: Floats, bounds: Floats) -> Floats:
    """Take each coordinate from ``V`` at its row's rate, and one always; then clip."""
    n, d = X.shape
    U = np.empty((n, d))
    for i in range(n):
        forced = below(rng, d)
        for j in range(d):
            kept, mutant = X[i, j], _clip(V[i, j], bounds[0, j], bounds[1, j])
            # The equation of the paper's section 3.3, with `rates` for CR.
            U[i, j] = mutant if (uniform(rng) < rates[i]) | (j == forced) else kept
    return U


@kernel
def polynomial_mutation(rng: Bits, X: Floats, bounds: Floats) -> Floats:
    """Deb and Goyal's bounded mutation, of each coordinate with probability 1 / D.

    The paper names it in section 3.3, and gives no equation.
    """
    n, d = X.shape
    place, signs, bases = np.empty((n * d, 2), np.int32), np.empty(n * d), np.empty(n * d)
    count = 0
    for i in range(n):
        for j in range(d):
            if uniform(rng) < 1 / d and bounds[1, j] > bounds[0, j]:
                x, low, high, u = X[i, j], bounds[0, j], bounds[1, j], uniform(rng)
                sign, room, tail = (-1, x - low, 2 * u) if u < 0.5 else (1, high - x, 2 - 2 * u)
                bases[count] = tail + (1 - tail) * whole_power(1 - room / (high - low), ETA + 1)
                place[count, 0], place[count, 1], signs[count] = i, j, sign
                count += 1
    U, roots = X.copy(), power(bases[:count], _ROOT)
    for c in range(count):
        i, j = place[c, 0], place[c, 1]
        low, high = bounds[0, j], bounds[1, j]
        U[i, j] = _clip(X[i, j] + signs[c] * (1 - roots[c]) * (high - low), low, high)
    return U


@kernel
def _spread(u: float, mass: float) -> float:
    """SBX's spread factor to the power ETA + 1, at quantile ``u`` of its first ``mass / 2``."""
    return min(u * mass, 1.0) / min(2 - u * mass, 1.0)


@kernel
def sbx(rng: Bits, X: Floats, mother: Ints, father: Ints, bounds: Floats, bounded: bool) -> Floats:
    """Simulated binary crossover: every pair's first child, then every pair's second.

    Each coordinate is crossed with probability 1/2, and the children swap it with
    probability 1/2. A child beyond the bounds is clipped, unless ``bounded`` asks for the
    form that truncates the spread distribution instead.
    """
    n, d = len(mother), X.shape[1]
    U, place = np.empty((2 * n, d)), np.empty((n * d, 3), np.int32)
    downs, ups = np.empty(n * d), np.empty(n * d)
    count = 0
    for i in range(n):
        for j in range(d):
            a, b, coin = X[mother[i], j], X[father[i], j], uniform(rng)
            U[i, j], U[n + i, j] = a, b
            # One draw serves three choices, and nothing branches on it: only `count` says
            # whether this entry is kept.
            u, swapped = 4 * coin - int(4 * coin), n * (coin >= 0.25)
            if bounded:
                middle, half = (a + b) / 2, abs(a - b) / 2
                downs[count] = _spread(u, 2 - whole_power(half / (middle - bounds[0, j]), ETA + 1))
                ups[count] = _spread(u, 2 - whole_power(half / (bounds[1, j] - middle), ETA + 1))
            else:
                downs[count] = _spread(u, 2.0)
            place[count, 0], place[count, 1], place[count, 2] = i + swapped, n + i - swapped, j
            count += (coin < 0.5) & (a != b)
    down = power(downs[:count], _ROOT)
    up = power(ups[:count], _ROOT) if bounded else down
    for c in range(count):
        first, second, j = place[c, 0], place[c, 1], place[c, 2]
        a, b, low, high = U[first, j], U[second, j], bounds[0, j], bounds[1, j]
        middle, half = (a + b) / 2, abs(a - b) / 2
        U[first, j] = _clip(middle - down[c] * half, low, high)
        U[second, j] = _clip(middle + up[c] * half, low, high)
    return U


def random_pairs(rng: Bits, n: int) -> tuple[Ints, Ints]:
    """Enough mothers and fathers for ``n`` children, drawn with replacement."""
    pairs = (n + 1) // 2
    return integers(rng, n, pairs), integers(rng, n, pairs)


def genetic(
    rng: Bits, X: Floats, mother: Ints, father: Ints, bounds: Floats, bounded: bool = False
) -> Floats:
    """``len(X)`` children by SBX and mutation: two a pair, or one if there are enough pairs."""
    return polynomial_mutation(rng, sbx(rng, X, mother, father, bounds, bounded)[: len(X)], bounds)


@kernel
def restricted_differential(rng: Bits, X: Floats, rate: float, bounds: Floats) -> Floats:
    """Denysiuk's DE step, taken per coordinate with probability ``rate``.

    The step is the difference of two other members, polynomially perturbed with
    probability 1 / D and cut to half the variable's range.
    """
    n, d = X.shape
    mates = distinct_others(rng, n, 2)
    place, signs, bases = np.empty((n * d, 2), np.int32), np.empty(n * d), np.empty(n * d)
    count = perturbed = 0
    for i in range(n):
        for j in range(d):
            if uniform(rng) < rate:
                place[count, 0], place[count, 1], signs[count] = i, j, 0.0
                if uniform(rng) < 1 / d:
                    u = uniform(rng)
                    signs[count], bases[perturbed] = (-1.0, 2 * u) if u < 0.5 else (1.0, 2 - 2 * u)
                    perturbed += 1
                count += 1
    U, roots, used = X.copy(), power(bases[:perturbed], _ROOT), 0
    for c in range(count):
        i, j = place[c, 0], place[c, 1]
        span, step = bounds[1, j] - bounds[0, j], X[mates[0, i], j] - X[mates[1, i], j]
        if signs[c]:
            step += span * signs[c] * (1 - roots[used])
            used += 1
        U[i, j] = _clip(X[i, j] + _clip(step, -span / 2, span / 2), bounds[0, j], bounds[1, j])
    return U
