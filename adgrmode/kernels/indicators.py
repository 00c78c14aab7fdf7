"""The two quality indicators of ad-GrMODE and SRA. On both, larger is better.

The paper names them in section 3.1 and gives no equations. The epsilon fitness is its reference 52
(Zitzler and Künzli, 2004), and the SDE value its reference 53 (Li, Yang and Liu, 2014).
"""

from typing import Any

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.elementary import exp
from adgrmode.kernels.geometry import columns, extent
from adgrmode.kernels.jit import Floats, inlined, kernel
from adgrmode.kernels.simd import LANES

KAPPA = 0.05


@inlined
def _without_own(terms: Any, i: int, y: int) -> Any:
    if i <= y < i + LANES:
        offset = simd.counting(i - y)
        terms = simd.if_less(offset * offset, 0.5, 0.0, terms)
    return terms


@inlined
def epsilon_terms(P: Floats, i: int, F: Floats, y: int, kappa: float, cap: float) -> Any:
    """``exp(min(-max(y - x) / kappa, cap))`` for the block of x at column ``i``; 0 for x = y."""
    lead = simd.load(P, (0, i)) - F[y, 0]
    for k in range(1, len(P)):
        lead = simd.minimum(simd.load(P, (k, i)) - F[y, k], lead)
    return _without_own(simd.exp(simd.minimum(lead * (1 / kappa), cap)), i, y)


@kernel
def epsilon_factors(F: Floats, kappa: float) -> tuple[Floats, Floats]:
    """``exp(F / kappa)`` as columns and its inverse as rows; empty if they do not fit a float.

    A term is the least of ``exp(x_k / kappa) exp(-y_k / kappa)`` over k, so these n M
    exponentials stand in for n^2.
    """
    low, high = extent(F)
    if not (high - low).max() < 1400 * kappa:
        return np.empty((0, 0)), np.empty((0, 0))
    centred = np.empty(F.shape)
    for i in range(len(F)):
        for k in range(F.shape[1]):
            centred[i, k] = (F[i, k] - (low[k] + high[k]) / 2) * (1 / kappa)
    rising = exp(centred)
    return columns(rising), 1 / rising


@inlined
def factored_terms(rising: Floats, i: int, falling: Floats, y: int) -> Any:
    """The terms of :func:`epsilon_terms`, uncapped, from :func:`epsilon_factors`."""
    terms = simd.load(rising, (0, i)) * falling[y, 0]
    for k in range(1, len(rising)):
        terms = simd.minimum(simd.load(rising, (k, i)) * falling[y, k], terms)
    return _without_own(terms, i, y)


@kernel
def epsilon_fitness(F: Floats) -> Floats:
    """For each x of (n, M) points, the sum over y != x of ``-exp(-max(y - x) / KAPPA)``.

    A sum too large for a float saturates at minus infinity.
    """
    rising, falling = epsilon_factors(F, KAPPA)
    n, P = len(F), rising if len(rising) else columns(F)
    fitness = np.empty(P.shape[1])
    for i in range(0, n, LANES):
        total = simd.full(0.0)
        if len(rising):
            for y in range(n):
                total = total - factored_terms(rising, i, falling, y)
        else:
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
