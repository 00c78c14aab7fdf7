"""Variation operators, shared among the algorithms.

``X`` is an (n, D) population and ``bounds`` is (2, D): lower, then upper.
"""

import numpy as np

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
            U[i, j] = mutant if (uniform(rng) < rates[i]) | (j == forced) else kept
    return U


@kernel
def polynomial_mutation(rng: Bits, X: Floats, bounds: Floats) -> Floats:
    """Deb and Goyal's bounded mutation, of each coordinate with probability 1 / D."""
    n, d = X.shape
    U = X.copy()
    for i in range(n):
        for j in range(d):
            if uniform(rng) < 1 / d and bounds[1, j] > bounds[0, j]:
                x, low, high, u = X[i, j], bounds[0, j], bounds[1, j], uniform(rng)
                sign, room, tail = (-1, x - low, 2 * u) if u < 0.5 else (1, high - x, 2 - 2 * u)
                step = 1 - (tail + (1 - tail) * (1 - room / (high - low)) ** (ETA + 1)) ** _ROOT
                U[i, j] = _clip(x + sign * step * (high - low), low, high)
    return U


@kernel
def _spread(u: float, mass: float) -> float:
    """SBX's spread factor at quantile ``u`` of the first ``mass / 2`` of its distribution."""
    return float((u * mass if u * mass <= 1 else 1 / (2 - u * mass)) ** _ROOT)


@kernel
def sbx(rng: Bits, X: Floats, mother: Ints, father: Ints, bounds: Floats, bounded: bool) -> Floats:
    """Simulated binary crossover: every pair's first child, then every pair's second.

    Each coordinate is crossed with probability 1/2, and the children swap it with
    probability 1/2. A child beyond the bounds is clipped, unless ``bounded`` asks for the
    form that truncates the spread distribution instead.
    """
    n, d = len(mother), X.shape[1]
    U = np.empty((2 * n, d))
    for i in range(n):
        for j in range(d):
            a, b, coin = X[mother[i], j], X[father[i], j], uniform(rng)
            if coin < 0.5 and a != b:
                low, high, u = bounds[0, j], bounds[1, j], uniform(rng)
                middle, half = (a + b) / 2, abs(a - b) / 2
                if bounded:
                    down = _spread(u, 2 - (half / (middle - low)) ** (ETA + 1))
                    up = _spread(u, 2 - (half / (high - middle)) ** (ETA + 1))
                else:
                    down = up = _spread(u, 2.0)
                a, b = _clip(middle - down * half, low, high), _clip(middle + up * half, low, high)
                a, b = (a, b) if coin < 0.25 else (b, a)
            U[i, j], U[n + i, j] = a, b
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
    U = X.copy()
    for i in range(n):
        for j in range(d):
            if uniform(rng) < rate:
                span = bounds[1, j] - bounds[0, j]
                step = X[mates[0, i], j] - X[mates[1, i], j]
                if uniform(rng) < 1 / d:
                    u = uniform(rng)
                    step += span * ((2 * u) ** _ROOT - 1 if u < 0.5 else 1 - (2 - 2 * u) ** _ROOT)
                step = _clip(step, -span / 2, span / 2)
                U[i, j] = _clip(X[i, j] + step, bounds[0, j], bounds[1, j])
    return U
