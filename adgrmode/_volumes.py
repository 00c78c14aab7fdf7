"""Estimates of the volume that points dominate, which are as precise for a small one.

Samples from the box around the points suit most fronts, and the published runs are scored so. An
inverted front of many objectives fills almost none of that box, so its own boxes are sampled.
"""

import numpy as np

from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.rng import stream, uniform
from adgrmode.kernels.volume import dominated_volume

# An estimate's relative standard error is at most one over the root of the samples that hit.
ENOUGH_HITS = 10_000
SAMPLES_A_HIT = 128
BATCH = 1024
MOST_BATCHES = 256


def estimated_volume(points: Floats, samples: int, seed: int) -> float:
    """The volume that points in [0, 1)^M dominate, up to (1, ..., 1)."""
    volume = dominated_volume(stream(seed), points, samples)
    box = np.prod(1 - points.min(axis=0))
    hits = samples / SAMPLES_A_HIT
    if volume * samples >= box * min(hits, ENOUGH_HITS):
        return volume
    sides = 1 - points
    largest_first = np.argsort(-sides.prod(axis=1), kind="stable")
    sides = sides[largest_first]
    totals = sides.prod(axis=1).cumsum()
    return float(_union(stream(seed), sides, totals, max(2 * int(hits), 1000))[-1])


def growing_volumes(points: Floats, ends: Ints) -> Floats:
    """For each end, the volume that the points before it dominate. All share their samples."""
    rng, corner = np.random.default_rng(0), points.min(axis=0)
    strata = (points - corner) / (1 - corner) * BATCH
    hits = np.zeros(len(points) + 1)
    for batches in range(1, MOST_BATCHES + 1):
        hits[1:] += _hits_so_far(rng, strata)
        if hits[-1] >= ENOUGH_HITS:
            return hits[ends] / (batches * BATCH) * np.prod(1 - corner)
        if hits[-1] * MOST_BATCHES < batches * ENOUGH_HITS:
            break
    sides = 1 - points
    return _union(stream(0), sides, sides.prod(axis=1).cumsum(), ENOUGH_HITS)[ends]


def _hits_so_far(rng: np.random.Generator, strata: Floats) -> Ints:
    """Of a Latin hypercube's samples, how many are dominated by each point or an earlier one."""
    each = np.packbits(np.eye(BATCH + 1, BATCH, dtype=bool), axis=1).view(np.uint64)
    dominated = ~np.zeros_like(each[0])
    for stratum in strata.T:
        order = np.append(BATCH, rng.permutation(BATCH))
        from_stratum_on = np.bitwise_or.accumulate(each[order])[::-1]
        first = np.ceil(stratum - rng.random()).astype(np.int64)
        dominated = dominated & from_stratum_on.take(first, axis=0)
    return np.bitwise_count(np.bitwise_or.accumulate(dominated)).sum(axis=1)


@kernel
def _union(rng: Bits, sides: Floats, totals: Floats, hits: int) -> Floats:
    """The volume of the union of the first 0, 1, 2... boxes at the origin.

    A sample comes from a box drawn by volume, and hits if no earlier box holds it (Karp, Luby and
    Madras, 1989). ``totals`` are the running sums of the volumes.
    """
    m = sides.shape[1]
    sample = np.empty(m)
    hits_in = np.zeros(len(sides) + 1)
    drawn = found = 0
    while found < hits:
        box = np.searchsorted(totals, uniform(rng) * totals[-1])
        for k in range(m):
            sample[k] = uniform(rng) * sides[box, k]
        held = False
        for earlier in range(box - 1, -1, -1):
            held = True
            for k in range(m):
                held &= sample[k] <= sides[earlier, k]
            if held:
                break
        drawn += 1
        found += not held
        hits_in[box + 1] += not held
    return hits_in.cumsum() * totals[-1] / drawn
