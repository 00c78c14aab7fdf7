"""HV, IGD and IGD+ of (n, M) points that are checked already, all objectives being minimised."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns, extent, nearest, rescale
from adgrmode.kernels.jit import Floats, kernel
from adgrmode.kernels.rng import stream
from adgrmode.kernels.simd import LANES
from adgrmode.kernels.volume import dominated_volume

EXACT_UP_TO = 5


def hypervolume(points: Floats, front: Floats, samples: int, seed: int) -> float:
    """The paper's HV: scaled by 1.1 times the front's range, and measured up to (1, ..., 1)."""
    low, high = extent(front)
    points = rescale(points, low, high) / 1.1
    points = points[(points < 1).all(axis=1)]
    if len(points) and points.shape[1] > EXACT_UP_TO:
        return dominated_volume(stream(seed), points, samples)
    return exact_volume(points, np.ones(points.shape[1]))


def exact_volume(points: Floats, corner: Floats) -> float:
    """The volume that the points dominate, up to ``corner``."""
    if not len(points):
        return 0.0
    import moocore

    return float(moocore.hypervolume(points, ref=corner))


def igd(points: Floats, front: Floats) -> float:
    """The mean distance from each point of the front to its nearest solution."""
    return float(np.sqrt(nearest(front, points)[1]).mean())


def igd_plus(points: Floats, front: Floats) -> float:
    """IGD+, on objectives scaled to the front's range."""
    low, high = extent(front)
    return float(_shortfalls(rescale(front, low, high), rescale(points, low, high)).mean())


@kernel
def _shortfalls(front: Floats, points: Floats) -> Floats:
    """For each z of the front, the least norm of ``max(point - z, 0)``."""
    P = columns(front)
    out = np.empty(P.shape[1])
    for i in range(0, len(front), LANES):
        best = simd.full(np.inf)
        for j in range(len(points)):
            total = simd.full(0.0)
            for k in range(len(P)):
                excess = simd.maximum(points[j, k] - simd.load(P, (k, i)), 0.0)
                total = simd.add_square(total, excess)
            best = simd.minimum(total, best)
        simd.store(out, i, simd.sqrt(best))
    return out[: len(front)]
