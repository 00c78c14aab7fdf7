"""An estimate of the volume that points dominate, which is as precise for a small one.

Samples from the box around the points suit most fronts, and the published runs are scored so. An
inverted front of many objectives fills almost none of that box, so its own boxes are sampled.
"""

import numpy as np

from adgrmode.kernels.jit import Bits, Floats, kernel
from adgrmode.kernels.rng import stream, uniform
from adgrmode.kernels.volume import dominated_volume

# An estimate's relative standard error is at most one over the root of the samples that hit.
ENOUGH_HITS = 10_000
SAMPLES_A_HIT = 128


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
    return _union(stream(seed), sides, sides.prod(axis=1).cumsum(), max(2 * int(hits), 1000))


@kernel
def _union(rng: Bits, sides: Floats, totals: Floats, hits: int) -> float:
    """The volume of a union of boxes at the origin (Karp, Luby and Madras, 1989).

    A sample comes from a box drawn by volume, and hits if no earlier box holds it. ``totals`` are
    the running sums of the volumes.
    """
    m = sides.shape[1]
    sample = np.empty(m)
    drawn = found = 0
    while found < hits:
        box = np.searchsorted(totals, uniform(rng) * totals[-1])
        for k in range(m):
            sample[k] = uniform(rng) * sides[box, k]
        held = False
        for earlier in range(box):
            held = True
            for k in range(m):
                held &= sample[k] <= sides[earlier, k]
            if held:
                break
        drawn += 1
        found += not held
    return float(totals[-1] * hits / drawn)
