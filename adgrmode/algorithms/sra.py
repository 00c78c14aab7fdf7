"""SRA."""

from dataclasses import dataclass

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.indicators import epsilon_fitness, shifted_distance
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.operators import genetic
from adgrmode.kernels.ranking import stochastic_ranking
from adgrmode.kernels.rng import integers


@dataclass(frozen=True)
class SRA(Algorithm):
    """Stochastic ranking on the epsilon fitness and the SDE value.

    Source: Li, Tang, Li and Yao, IEEE Trans. Evol. Comput. 20(6):924-938, 2016.

    Departures: this is the form without the direction-based archive; pc is drawn from
    U(0.4, 0.6) in every generation; SBX clips to the bounds.
    """

    title = "SRA"

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        rng, n = search.rng, len(X)
        return genetic(rng, X, integers(rng, n, n), integers(rng, n, n), search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        order = stochastic_ranking(search.rng, epsilon_fitness(F), shifted_distance(F, True))
        return order[: search.pop_size]
