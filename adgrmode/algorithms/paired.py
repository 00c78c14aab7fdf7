"""ad-GrMODE's one-to-one step, for a rival that breeds by SBX. It is not in the paper."""

from dataclasses import dataclass

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.dominance import one_to_one
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.operators import genetic
from adgrmode.kernels.rng import integers


@dataclass(frozen=True)
class Paired(Algorithm):
    """Each member is the mother of one child, which meets her before it enters the pool.

    The father is drawn at random. A rival that derives from this supplies ``survive``.

    Args:
        one_to_one: Whether the child meets its mother. Without that only the pairing is left,
            which is the step's control.
    """

    one_to_one: bool = True

    def __post_init__(self) -> None:
        checks.one_of(self.one_to_one, "one_to_one", (True, False))

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        n = len(X)
        return genetic(search.rng, X, np.arange(n), integers(search.rng, n, n), search.bounds)

    def admit(self, F: Floats, violation: Floats) -> Ints:
        return one_to_one(F, violation) if self.one_to_one else super().admit(F, violation)
