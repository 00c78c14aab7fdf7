"""The two quality indicators of ad-GrMODE and SRA. On both, larger is better."""

from typing import Any

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns
from adgrmode.kernels.jit import Floats, inlined, kernel
from adgrmode.kernels.simd import LANES

KAPPA = 0.05


@inlined
def epsilon_terms(P: Floats, i: int, F: Floats, y: int, kappa: float, cap: float) -> Any:
    """``exp(min(-max(y - x) / kappa, cap))`` for the block of x at column ``i``; 0 for x = y."""
    lead = simd.load(P, (0, i)) - F[y, 0]
    for k in range(1, len(P)):
        lead = simd.minimum(simd.load(P, (k, i)) - F[y, k], lead)
    terms = simd.exp(simd.minimum(lead * (1 / kappa), cap))
    if i <= y < i + LANES:
        offset = simd.counting(i - y)
        terms = simd.if_less(offset * offset, 0.5, 0.0, terms)
    return terms


@kernel
def epsilon_fitness(F: Floats) -> Floats:
    """For each x of (n, M) points, the sum over y != x of ``-exp(-max(y - x) / KAPPA)``.

    A sum too large for a float saturates at minus infinity.
    """
    n, P = len(F), columns(F)
    fitness = np.empty(P.shape[1])
    for i in range(0, n, LANES):
        total = simd.full(0.0)
        for y in range(n):
            total = total - epsilon_terms(P, i, F, y, KAPPA, np.inf)
        simd.store(fitness, i, total)
    return fitness[:n]


@kernel
def shifted_distance(F: Floats, preceding: bool) -> Floats:
    """For each x of (n, M) points, the least norm of ``max(y - x, 0)``: its SDE value.

    y runs over the rows before x if ``preceding`` (the first row gets infinity), and
    otherwise over all other rows.
    """
    n, m = F.shape
    P = columns(F)
    distance = np.empty(P.shape[1])
    for i in range(0, n, LANES):
        best = simd.full(np.inf)
        for y in range(min(n, i + LANES) if preceding else n):
            total = simd.full(0.0)
            for k in range(m):
                total = simd.add_square(total, simd.maximum(F[y, k] - simd.load(P, (k, i)), 0.0))
            if i <= y < i + LANES:
                offset = simd.counting(i - y)
                total = simd.if_less(offset if preceding else offset * offset, 0.5, np.inf, total)
            best = simd.minimum(total, best)
        simd.store(distance, i, simd.sqrt(best))
    return distance[:n]
