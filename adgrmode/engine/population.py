"""Evaluated points, in the form that algorithms see and the form that users see."""

from typing import NamedTuple

import numpy as np

from adgrmode.kernels.jit import Floats, Ints, kernel

LARGEST = 1e150  # squares of objectives this large, and their sums, still fit a float


class Population(NamedTuple):
    """Points and their values, a row each."""

    X: Floats
    F: Floats
    """Objectives for the algorithms: minimised and finite."""
    violation: Floats
    """The sum of the constraints' excesses: 0 if feasible, infinite if a value was not finite."""
    reported: Floats
    """The objectives, then the constraints, exactly as the problem gave them."""

    def take(self, rows: Ints) -> "Population":
        """The members at ``rows``."""
        return Population(*[array.take(rows, axis=0) for array in self])

    def join(self, other: "Population") -> "Population":
        """These members followed by those of ``other``."""
        return Population(*map(np.concatenate, zip(self, other, strict=True)))


@kernel
def prepare(reported: Floats, signs: Floats) -> tuple[Floats, Floats, int]:
    """The objectives to minimise, the violations, and the number of invalid rows.

    An invalid row gets the worst valid value of each objective.
    """
    n, m = len(reported), len(signs)
    F, violation, worst = np.empty((n, m)), np.zeros(n), np.full(m, -LARGEST)
    invalid = 0
    for i in range(n):
        valid = True
        for k in range(m):
            valid &= np.isfinite(reported[i, k])
            F[i, k] = min(max(signs[k] * reported[i, k], -LARGEST), LARGEST)
        for k in range(m, reported.shape[1]):
            valid &= reported[i, k] < np.inf
            violation[i] += min(max(reported[i, k], 0.0), LARGEST)
        if not valid:
            violation[i], invalid = np.inf, invalid + 1
        for k in range(m if valid else 0):
            worst[k] = max(worst[k], F[i, k])
    for i in range(n if invalid else 0):
        for k in range(m if violation[i] == np.inf else 0):
            F[i, k] = worst[k] if invalid < n else 0.0
    return F, violation, invalid
