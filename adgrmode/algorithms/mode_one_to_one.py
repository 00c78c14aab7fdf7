"""The one-to-one MODE (a reconstruction)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.operators import differential
from adgrmode.kernels.rng import distinct_others, uniforms


@dataclass(frozen=True)
class OneToOneMODE(Algorithm):
    """A reconstruction: DE/rand/1/bin in which a child meets its own parent and nobody else.

    The child replaces the parent if it is nowhere worse. Nothing sorts or spreads the
    population, no coordinate is forced and there is no mutation (F = 0.5, CR = 0.2).
    G. Reynoso-Meza's MATLAB program "MODE" works so. It is not the MODE that the paper cites,
    but it fits the values that the paper prints.

    Args:
        repair: Where a value beyond a bound goes: to the ``lower`` bound whichever it crossed,
            or to the ``nearest``.
    """

    title = "MODE-one-to-one"
    reconstruction = True
    repair: Literal["lower", "nearest"] = "lower"

    def __post_init__(self) -> None:
        checks.one_of(self.repair, "repair", ("lower", "nearest"))

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        lower, upper = search.bounds
        base, r1, r2 = distinct_others(search.rng, len(X), 3)
        mutants = differential(X, base, base, r1, r2, 0.5)
        if self.repair == "lower":
            mutants = np.where(mutants > upper, lower, mutants)
        return np.where(uniforms(search.rng, *X.shape) < 0.2, mutants, X)  # the run clips them

    def admit(self, F: Floats, violation: Floats) -> Ints:
        n = len(F) // 2
        child, parent = violation[n:], violation[:n]
        wins = np.where(child == parent, (F[n:] <= F[:n]).all(axis=1), child < parent)
        return np.arange(n) + n * wins

    def survive(self, F: Floats, search: Search) -> Ints:
        return np.arange(len(F))
