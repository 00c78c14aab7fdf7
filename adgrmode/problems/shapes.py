"""The nested products from which DTLZ and WFG build their fronts."""

import numpy as np

from adgrmode.kernels.elementary import sin_cos
from adgrmode.kernels.jit import Floats, kernel

LINEAR, CONCAVE_DTLZ, CONCAVE_WFG, CONVEX = range(4)


@kernel
def take_columns(X: Floats, start: int, stop: int) -> Floats:
    """A contiguous copy of ``X[:, start:stop]``, on which whole-array steps vectorise."""
    out = np.empty((len(X), stop - start))
    for row in range(len(X)):
        for i in range(stop - start):
            out[row, i] = X[row, start + i]
    return out


@kernel
def shape(position: Floats, kind: int) -> Floats:
    """Map (n, M - 1) positions in [0, 1] to (n, M) points of a unit front.

    Objective M - i is the product of one factor for each of the first i positions and a
    complementary factor for the next.
    """
    n, last = position.shape
    if kind == LINEAR:
        complement, factor = 1 - position, position.copy()
    else:
        complement, factor = sin_cos(0.5 * np.pi * position)
        if kind == CONCAVE_WFG:
            complement, factor = factor, complement
        elif kind == CONVEX:
            complement, factor = 1 - complement, 1 - factor
    H = np.empty((n, last + 1))
    for row in range(n):
        product = 1.0
        for i in range(last):
            H[row, last - i] = product * complement[row, i]
            product *= factor[row, i]
        H[row, 0] = product
    return H
