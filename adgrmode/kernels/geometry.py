"""Scaling, distances and angles among points in objective space."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.elementary import arcsin
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.simd import LANES


@kernel
def padded(n: int) -> int:
    """``n`` rounded up to whole blocks."""
    return (n + LANES - 1) // LANES * LANES


@kernel
def aligned(rows: int, width: int) -> Floats:
    """An uninitialised matrix that starts on a cache line, where blocks load fastest."""
    buffer = np.empty(rows * width + 8)
    skip = (64 - np.int64(buffer.ctypes.data) % 64) // 8
    return buffer[skip : skip + rows * width].reshape(rows, width)


@kernel
def columns(F: Floats) -> Floats:
    """Transpose (n, M) points to (M, padded n), the layout blocks are loaded from.

    The padding is infinite: far from every point and dominating none.
    """
    n, m = F.shape
    P = aligned(m, padded(n))
    for k in range(m):
        for i in range(n):
            P[k, i] = F[i, k]
        for i in range(n, P.shape[1]):
            P[k, i] = np.inf
    return P


@kernel
def extent(F: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest value of each objective."""
    low, high = F[0].copy(), F[0].copy()
    for i in range(1, len(F)):
        for k in range(F.shape[1]):
            low[k], high[k] = min(low[k], F[i, k]), max(high[k], F[i, k])
    return low, high


@kernel
def rescale(F: Floats, low: Floats, high: Floats) -> Floats:
    """Map ``low`` to 0 and ``high`` to 1; an objective with no range is only shifted."""
    out = np.empty(F.shape)
    for k in range(F.shape[1]):
        span = high[k] - low[k] if high[k] > low[k] else 1.0
        for i in range(len(F)):
            out[i, k] = (F[i, k] - low[k]) / span
    return out


@kernel
def normalize(F: Floats) -> Floats:
    """Map each objective's own range to [0, 1]."""
    low, high = extent(F)
    return rescale(F, low, high)


@kernel
def row_sums(F: Floats) -> Floats:
    """The sum of each point's objectives."""
    out = np.empty(len(F))
    for i in range(len(F)):
        total = 0.0
        for k in range(F.shape[1]):
            total += F[i, k]
        out[i] = total
    return out


@kernel
def polar(F: Floats) -> tuple[Floats, Floats]:
    """Each point's direction, as a unit vector, and its length.

    The origin gets the diagonal direction. The distance between two unit vectors (their
    chord) grows with their angle, so angles are compared as distances throughout.
    """
    n, m = F.shape
    units, lengths = np.empty((n, m)), np.empty(n)
    for i in range(n):
        total = 0.0
        for k in range(m):
            total += F[i, k] * F[i, k]
        lengths[i] = length = np.sqrt(total)
        for k in range(m):
            units[i, k] = F[i, k] / length if 0 < length < np.inf else 1 / np.sqrt(m)
    return units, lengths


@kernel
def angles(squared_chords: Floats) -> Floats:
    """The angles between pairs of unit vectors, from their squared distances."""
    return 2 * arcsin(np.minimum(1.0, np.sqrt(squared_chords) / 2))


@kernel
def angle(squared_chord: float) -> float:
    """The angle between two unit vectors, from their squared distance."""
    return float(angles(np.full(1, float(squared_chord)))[0])


@kernel
def squared_distances(P: Floats, point: Floats, out: Floats) -> None:
    """Write the squared distance from ``point`` to each column of ``P`` into ``out``."""
    for i in range(0, P.shape[1], LANES):
        total = simd.full(0.0)
        for k in range(len(P)):
            total = simd.add_square(total, simd.load(P, (k, i)) - point[k])
        simd.store(out, i, total)


@kernel
def nearest(points: Floats, targets: Floats) -> tuple[Ints, Floats]:
    """For each point, its nearest target (the first, on a tie) and their squared distance."""
    P = columns(points)
    found = np.empty((2, P.shape[1]))
    for i in range(0, P.shape[1], LANES):
        best, index = simd.full(np.inf), simd.full(0.0)
        for j in range(len(targets)):
            total = simd.full(0.0)
            for k in range(len(P)):
                total = simd.add_square(total, simd.load(P, (k, i)) - targets[j, k])
            index = simd.if_less(total, best, j, index)
            best = simd.minimum(total, best)
        simd.store(found, (0, i), index)
        simd.store(found, (1, i), best)
    return found[0, : len(points)].astype(np.int64), found[1, : len(points)]


@kernel
def all_open(n: int) -> Floats:
    """A mask for :func:`best_open`: 0 for ``n`` open places, infinite for barred ones."""
    barred = aligned(1, padded(n))[0]
    for i in range(len(barred)):
        barred[i] = 0.0 if i < n else np.inf
    return barred


@kernel
def best_open(values: Floats, barred: Floats, sign: float = 1.0) -> int:
    """The first open place that has the least ``sign * value``. One must be open."""
    lows = simd.full(np.inf)
    for i in range(0, len(barred), LANES):
        lows = simd.minimum(simd.load(values, i) * sign + simd.load(barred, i), lows)
    low = simd.least(lows)
    for i in range(0, len(barred), LANES):
        bars = simd.load(barred, i)
        hits = simd.at_most(simd.load(values, i) * sign, low) & simd.at_most(bars, 0.0)
        if hits:
            return int(i + simd.lowest_bit(hits))
    return int(np.argmin(barred))  # every open value is NaN
