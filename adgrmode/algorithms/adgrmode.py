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
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.operators import binomial, differential, polynomial_mutation
from adgrmode.kernels.ranking import stochastic_ranking

DIVISIONS = (3, 5, 10, 15, 20)  # the paper's Table 2
# The keys of the two indicators in ``Search.memory``, as checkpoints and subclasses have them.
EPSILON = "first"
SDE = "second"


@dataclass(frozen=True)
class AdGrMODE(Algorithm):
    """Differential evolution led by the best member of each grid cell.

    >>> AdGrMODE(divisions=5, mates="population").label
    'ad-GrMODE2* (mates=population)'

    Source: Ghorbanpour, Jin and Han, Processes 10(11):2316, 2022. The defaults are
    ad-GrMODE1*. Where the paper is open, the default is the reading that fits its values.
    Comments cite the paper's equations by their sections.

    Args:
        divisions: Grid divisions per objective: div if fixed, Ns if adaptive.
        adaptive: Whether the divisions grow over the run.
        first_divisions: Where they start: 2 in Table 2. The formula of section 3.2 starts at 1,
            unless it is rounded up.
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
        # Section 3.1, Algorithm 1: the indicators of the first population.
        search.memory[EPSILON], search.memory[SDE] = self._indicators(F)

    def choose_leaders(self, F: Floats, cell: Ints, search: Search) -> Ints:
        """For each member, the row of its leader. ``cell`` is the number of each member's cell.

        A coin for each cell picks the epsilon fitness or the SDE value, and the best on it leads.
        That is Pbest of section 3.2.
        """
        return leaders(search.rng, cell, search.memory[EPSILON], search.memory[SDE])

    def choose_mates(self, F: Floats, cell: Ints, search: Search) -> tuple[Ints, Ints]:
        """For each member, the rows r1 and r2, whose difference is added to it."""
        return draw_mates(search.rng, cell, self.mates == "cell")

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        n = len(X)
        # Section 3.2, Algorithm 2: div by its first equation, and the grid of section 2.2.
        cell = cells(F, self.divisions_at(search.progress))
        leader = _rows(self.choose_leaders(F, cell, search), n, "choose_leaders")
        r1, r2 = self.choose_mates(F, cell, search)
        r1 = _rows(r1, n, "choose_mates")
        r2 = _rows(r2, n, "choose_mates")
        # Section 3.2, second equation: O = X + F (Pbest - X) + F (Xr1 - Xr2).
        mutants = differential(X, np.arange(n), leader, r1, r2, float(self.scale))
        rates = np.full(n, float(self.crossover_rate))
        # Section 3.3: the equation of binomial crossover, and then polynomial mutation.
        children = binomial(search.rng, X, mutants, rates, search.bounds)
        if not self.mutation:
            return children
        return polynomial_mutation(search.rng, children, search.bounds)

    def admit(self, F: Floats, violation: Floats) -> Ints:
        # Section 3.4, Algorithm 3, first level: each child against its parent.
        return one_to_one(F, violation) if self.one_to_one else super().admit(F, violation)

    def survive(self, F: Floats, search: Search) -> Ints:
        # Section 3.4, Algorithm 3, second level: the first N of a stochastic ranking.
        epsilon, sde = self._indicators(F)
        best = stochastic_ranking(search.rng, epsilon, sde)[: search.pop_size]
        search.memory[EPSILON] = epsilon[best]
        search.memory[SDE] = sde[best]
        return best

    def _indicators(self, F: Floats) -> tuple[Floats, Floats]:
        """The epsilon fitness and the SDE value, or the only one in use twice."""
        if self.normalize:
            F = normalize(F)
        if self.indicators == "epsilon":
            epsilon = epsilon_fitness(F)
            return epsilon, epsilon
        sde = shifted_distance(F, self.sde_neighbours == "preceding")
        if self.indicators == "sde":
            return sde, sde
        return epsilon_fitness(F), sde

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


def _rows(chosen: Any, n: int, step: str) -> Ints:
    """What a step chose, if that is a row for each member. The kernels check no index."""
    rows = np.asarray(chosen)
    if rows.shape == (n,) and rows.dtype.kind in "iu":
        rows = np.ascontiguousarray(rows, np.int64)
        if _all_below(rows, n):
            return rows
    raise ValueError(
        f"{step} must give a row from 0 to {n - 1} for each of the {n} members, not {rows!r:.80}."
    )


@kernel
def _all_below(rows: Ints, n: int) -> bool:
    return bool(rows.min() >= 0 and rows.max() < n)
