"""A run's private random stream: SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).

The state is an array of one integer, so kernels draw from it at no call cost and a
checkpoint stores it like any other array. The i-th draw is a function of the state and
i alone, which lets the stochastic ranking flip its coins in any order.
"""

from typing import Any

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.jit import Bits, Floats, Ints, inlined, kernel

GAMMA = np.uint64(0x9E3779B97F4A7C15)
_MIXERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def stream(seed: int) -> Bits:
    """The state of a new stream; different seeds give unrelated streams."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@kernel
def mix(z: np.uint64) -> np.uint64:
    """The 64 random bits that belong to the state ``z``."""
    z = (z ^ (z >> np.uint64(30))) * _MIXERS[0]
    z = (z ^ (z >> np.uint64(27))) * _MIXERS[1]
    return z ^ (z >> np.uint64(31))


@inlined
def mix_block(z: Any) -> Any:
    """:func:`mix` of each lane's raw bits."""
    z = simd.scrambled(z, 30, _MIXERS[0])
    z = simd.scrambled(z, 27, _MIXERS[1])
    return simd.scrambled(z, 31, 1)


@kernel
def bits(rng: Bits) -> np.uint64:
    """Draw 64 random bits."""
    rng[0] += GAMMA
    return mix(rng[0])


@kernel
def uniform(rng: Bits) -> float:
    """Draw a float from [0, 1)."""
    return float(np.int64(bits(rng) >> np.uint64(11))) * 2.0**-53


@kernel
def below(rng: Bits, n: int) -> int:
    """Draw an integer from 0 to ``n - 1``."""
    return int(uniform(rng) * n)


@kernel
def uniforms(rng: Bits, rows: int, columns: int) -> Floats:
    """Draw a matrix of floats from [0, 1)."""
    out = np.empty((rows, columns))
    for i in range(rows):
        for j in range(columns):
            out[i, j] = uniform(rng)
    return out


@kernel
def integers(rng: Bits, n: int, size: int) -> Ints:
    """Draw ``size`` integers from 0 to ``n - 1``, with replacement."""
    out = np.empty(size, np.int64)
    for i in range(size):
        out[i] = below(rng, n)
    return out


@kernel
def permutation(rng: Bits, n: int) -> Ints:
    """Draw an ordering of 0 to ``n - 1``."""
    order = np.arange(n)
    for i in range(n - 1, 0, -1):
        j = below(rng, i + 1)
        order[i], order[j] = order[j], order[i]
    return order


@kernel
def distinct_others(rng: Bits, n: int, count: int) -> Ints:
    """For each of ``n`` members draw ``count < n`` different others: shape (count, n)."""
    out = np.empty((count, n), np.int64)
    for i in range(n):
        drawn = 0
        while drawn < count:
            pick = below(rng, n)
            fresh = pick != i
            for earlier in range(drawn):
                fresh &= out[earlier, i] != pick
            out[drawn, i] = pick
            drawn += fresh
    return out
