"""A Monte Carlo estimate of the volume that points dominate in the unit box."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import aligned, extent, rescale
from adgrmode.kernels.jit import Bits, Floats, kernel
from adgrmode.kernels.rng import below, permutation, uniform
from adgrmode.kernels.simd import LANES

BATCH = 64 * LANES  # a set of one batch's samples is one block of bits


@kernel
def _prefixes(rng: Bits, m: int) -> Floats:
    """Put a batch's samples in a random cyclic order per objective, as bit sets.

    ``[k, a] ^ [k, b]`` is the set of samples from place a up to place b, for any
    0 <= b - a <= BATCH.
    """
    sets = aligned(m * (2 * BATCH + 1), LANES).reshape(m, 2 * BATCH + 1, LANES)
    words = sets.view(np.int64)
    for k in range(m):
        order = permutation(rng, BATCH)
        sets[k, 0] = 0.0
        for place in range(2 * BATCH):
            simd.store(sets, (k, place + 1, 0), simd.load(sets, (k, place, 0)))
            sample = order[place % BATCH]
            words[k, place + 1, sample // 64] ^= 1 << (sample % 64)
    return sets


@kernel
def dominated_volume(rng: Bits, points: Floats, samples: int) -> float:
    """An unbiased estimate from at least ``samples`` samples; ``points`` lie in [0, 1)^M.

    Samples come in Latin hypercubes over the smallest box that holds the volume. Each
    batch rotates every objective's order and offsets its strata at random, so each sample
    is uniform, and those that a point dominates are an intersection of M ready bit sets.
    """
    n, m = points.shape
    corner = extent(points)[0]
    strata = rescale(points, corner, np.ones(m)) * BATCH
    sets = _prefixes(rng, m)
    batches, hits = -(-samples // BATCH), 0
    turn, offset, found = np.empty(m, np.int64), np.empty(m), np.empty(LANES)
    for _ in range(batches):
        for k in range(m):
            turn[k], offset[k] = below(rng, BATCH), uniform(rng)
        covered = simd.full(0.0)
        for i in range(n):
            inside = simd.load(sets, (0, BATCH, 0))
            for k in range(m):
                start = turn[k] + int(np.ceil(strata[i, k] - offset[k]))
                beyond = simd.load(sets, (k, start, 0)) ^ simd.load(sets, (k, turn[k] + BATCH, 0))
                inside = inside & beyond
            covered = covered | inside
        simd.store(found, 0, covered)
        for word in found.view(np.int64):
            hits += simd.bit_count(word)
    return float(hits / (batches * BATCH) * np.prod(1 - corner))
