"""Evaluated points, in the form that algorithms see and the form that users see."""

from typing import NamedTuple

import numpy as np

from adgrmode.kernels.jit import Floats, Ints, kernel

LARGEST = 1e150  # squares of objectives this large, and their sums, still fit a float


class Population(NamedTuple):
    """Points and their values, a row each."""

    X: Floats
    """The points. A choice, or a value of a range with gaps, is its position among them."""
    F: Floats
    """Objectives for the algorithms: finite, and negated where they are to be maximised."""
    violation: Floats
    """The sum of the constraints' excesses: 0 if feasible, infinite if the point failed."""
    reported: Floats
    """The objectives, then the constraints, exactly as the problem gave them."""

    def take(self, rows: Ints) -> "Population":
        """The members at ``rows``."""
        X, F, violation, reported = self
        return Population(X.take(rows, 0), F.take(rows, 0), violation[rows], reported.take(rows, 0))

    def join(self, other: "Population") -> "Population":
        """These members followed by those of ``other``."""
        return Population(
            np.concatenate((self.X, other.X)),
            np.concatenate((self.F, other.F)),
            np.concatenate((self.violation, other.violation)),
            np.concatenate((self.reported, other.reported)),
        )


@kernel
def prepare(reported: Floats, signs: Floats) -> tuple[Floats, Floats, int]:
    """The objectives to minimise, the violations, and the number of invalid rows.

    A row that lacks a value is still ranked by a violation that it shows, and is invalid if
    it shows none. Either way it gets the worst of each objective among the complete rows.
    """
    n, m = len(reported), len(signs)
    F, violation, worst = np.empty((n, m)), np.empty(n), np.empty(m)
    for k in range(m):
        worst[k] = -LARGEST
    invalid = incomplete = 0
    for i in range(n):
        complete, broken, violation[i] = True, False, 0.0
        for k in range(m):
            complete &= np.isfinite(reported[i, k])
            F[i, k] = min(max(signs[k] * reported[i, k], -LARGEST), LARGEST)
        for k in range(m, reported.shape[1]):
            complete &= reported[i, k] < np.inf
            broken |= reported[i, k] == np.inf
            if reported[i, k] > 0:
                violation[i] += min(reported[i, k], LARGEST)
        if complete:
            for k in range(m):
                worst[k] = max(worst[k], F[i, k])
        else:
            F[i, 0] = np.nan
            incomplete += 1
            if broken or violation[i] == 0:
                violation[i] = np.inf
                invalid += 1
    if incomplete:
        for i in range(n):
            if np.isnan(F[i, 0]):
                for k in range(m):
                    F[i, k] = worst[k] if incomplete < n else 0.0
    return F, violation, invalid
