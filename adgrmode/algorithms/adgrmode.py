"""ad-GrMODE, the paper's algorithm."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.dominance import one_to_one
from adgrmode.kernels.geometry import normalize
from adgrmode.kernels.grid import (
    cells,
    draw_mates,
    geometric_divisions,
    leaders,
    scheduled_divisions,
)
from adgrmode.kernels.indicators import epsilon_fitness, shifted_distance
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.operators import binomial, differential, polynomial_mutation
from adgrmode.kernels.ranking import stochastic_ranking

DIVISIONS = (3, 5, 10, 15, 20)  # the paper's Table 2


@dataclass(frozen=True)
class AdGrMODE(Algorithm):
    """Differential evolution led by the best member of each grid cell.

    >>> AdGrMODE(divisions=5, mates="population").label
    'ad-GrMODE2* (mates=population)'

    Source: Ghorbanpour, Jin and Han, Processes 10(11):2316, 2022. The defaults are
    ad-GrMODE1*. Where the paper is open, the default is the reading that fits its values.

    Args:
        divisions: Grid divisions per objective: div if fixed, Ns if adaptive.
        adaptive: Whether the divisions grow over the run.
        first_divisions: Where they start: 2 in Table 2, 1 in the formula of section 3.2.
        mates: Where r1 and r2 come from.
        sde_neighbours: Whom the SDE value measures against: the members that precede one
            in the pool, or all others.
        normalize: Whether the indicators see objectives scaled to the pool's range.
        scale: DE's F.
        crossover_rate: DE's CR.
        indicators: Which indicators pick leaders and rank the pool.
        one_to_one: Whether a child first meets its parent.
        mutation: Whether polynomial mutation follows crossover.
        schedule: How adaptive divisions grow: ``linear``, as the paper says, or ``geometric``,
            which stays coarse for longer.
    """

    divisions: int = 3
    adaptive: bool = True
    first_divisions: int = 2
    mates: Literal["cell", "population"] = "cell"
    sde_neighbours: Literal["preceding", "all"] = "preceding"
    normalize: bool = False
    scale: float = 0.5
    crossover_rate: float = 0.15
    indicators: Literal["both", "epsilon", "sde"] = "both"
    one_to_one: bool = True
    mutation: bool = True
    schedule: Literal["linear", "geometric"] = "linear"

    def __post_init__(self) -> None:
        for count in ("divisions", "first_divisions"):
            checks.whole_number(getattr(self, count), count, 1)
        for switch in ("adaptive", "normalize", "one_to_one", "mutation"):
            checks.one_of(getattr(self, switch), switch, (True, False))
        checks.one_of(self.mates, "mates", ("cell", "population"))
        checks.one_of(self.sde_neighbours, "sde_neighbours", ("preceding", "all"))
        checks.one_of(self.indicators, "indicators", ("both", "epsilon", "sde"))
        checks.one_of(self.schedule, "schedule", ("linear", "geometric"))
        checks.within(self.scale, "scale", 0, 2)
        checks.within(self.crossover_rate, "crossover_rate", 0, 1)

    def divisions_at(self, progress: float) -> int:
        """The number of divisions after the share ``progress`` of the run; halves round up."""
        first = self.first_divisions if self.adaptive else self.divisions
        grow = scheduled_divisions if self.schedule == "linear" else geometric_divisions
        return grow(first, self.divisions, progress)

    def start(self, F: Floats, search: Search) -> None:
        search.memory["first"], search.memory["second"] = self._indicators(F)

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        rng, n = search.rng, len(X)
        cell = cells(F, self.divisions_at(search.progress))
        leader = leaders(rng, cell, search.memory["first"], search.memory["second"])
        r1, r2 = draw_mates(rng, cell, self.mates == "cell")
        mutants = differential(X, np.arange(n), leader, r1, r2, float(self.scale))
        children = binomial(rng, X, mutants, np.full(n, float(self.crossover_rate)), search.bounds)
        return polynomial_mutation(rng, children, search.bounds) if self.mutation else children

    def admit(self, F: Floats, violation: Floats) -> Ints:
        return one_to_one(F, violation) if self.one_to_one else super().admit(F, violation)

    def survive(self, F: Floats, search: Search) -> Ints:
        first, second = self._indicators(F)
        best = stochastic_ranking(search.rng, first, second)[: search.pop_size]
        search.memory["first"], search.memory["second"] = first[best], second[best]
        return best

    def _indicators(self, F: Floats) -> tuple[Floats, Floats]:
        """The epsilon fitness and the SDE value, or the only one in use twice."""
        F = normalize(F) if self.normalize else F
        values = []
        if self.indicators != "sde":
            values.append(epsilon_fitness(F))
        if self.indicators != "epsilon":
            values.append(shifted_distance(F, self.sde_neighbours == "preceding"))
        return values[0], values[-1]

    @property
    def name(self) -> str:
        if type(self) is not AdGrMODE:
            return super().name
        if self.divisions not in DIVISIONS:
            return "ad-GrMODE"
        return f"ad-GrMODE{DIVISIONS.index(self.divisions) + 1}{'*' if self.adaptive else ''}"

    @property
    def options(self) -> dict[str, Any]:
        in_name = type(self) is AdGrMODE and self.divisions in DIVISIONS
        named = ("divisions", "adaptive") if in_name else ()
        return {key: value for key, value in super().options.items() if key not in named}
