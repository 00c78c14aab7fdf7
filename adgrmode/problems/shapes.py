"""The nested products from which DTLZ and WFG build their fronts."""

import numpy as np

from adgrmode.kernels.jit import Floats, kernel

LINEAR, CONCAVE_DTLZ, CONCAVE_WFG, CONVEX = range(4)


@kernel
def shape(position: Floats, kind: int) -> Floats:
    """Map (n, M - 1) positions in [0, 1] to (n, M) points of a unit front.

    Objective M - i is the product of one factor for each of the first i positions and a
    complementary factor for the next.
    """
    n, last = position.shape
    H = np.empty((n, last + 1))
    for row in range(n):
        product = 1.0
        for i in range(last):
            x = position[row, i]
            if kind == LINEAR:
                factor, complement = x, 1 - x
            else:
                factor, complement = np.cos(0.5 * np.pi * x), np.sin(0.5 * np.pi * x)
                if kind == CONCAVE_WFG:
                    factor, complement = complement, factor
                elif kind == CONVEX:
                    factor, complement = 1 - factor, 1 - complement
            H[row, last - i] = product * complement
            product *= factor
        H[row, 0] = product
    return H
