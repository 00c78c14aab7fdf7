"""ad-GrMODE+, our own extension. It is not in the paper."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from adgrmode import checks
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels import simd
from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.elementary import power, whole_power
from adgrmode.kernels.geometry import (
    aligned,
    all_open,
    best_open,
    columns,
    extent,
    rescale,
    row_sums,
)
from adgrmode.kernels.grid import cells, draw_mates, leaders, scheduled_divisions
from adgrmode.kernels.indicators import (
    epsilon_factors,
    epsilon_fitness,
    epsilon_terms,
    factored_terms,
    shifted_distance,
)
from adgrmode.kernels.jit import Flags, Floats, Ints, kernel
from adgrmode.kernels.operators import binomial, differential, polynomial_mutation
from adgrmode.kernels.ranking import stochastic_ranking
from adgrmode.kernels.rng import uniforms
from adgrmode.kernels.simd import LANES

NARROW, WIDE = 0.15, 0.9  # the two crossover rates
LEARNING_RATE = 0.1  # of the objectives' scales and of the crossover rates' success
TABLED_UP_TO = 1024  # beyond this pool size, recomputing a term beats fetching it from memory
_E20 = 485165195.4097903  # e^20


@dataclass(frozen=True)
class AdGrMODEPlus(Algorithm):
    """ad-GrMODE's grid-led mutation, made independent of units and given a firmer survival.

    The defaults are one setting for all problems. Each option undoes one change, so that
    the book can measure what it buys.

    Args:
        scaling: ``damped`` divides each objective by a slowly moving estimate of the
            front's range, ``range`` by its range now, and ``none`` leaves it raw.
        survival: ``greedy`` fills by fronts, then drops the member of worst epsilon fitness
            one at a time, as IBEA does (Zitzler and Kuenzli, 2004). ``stochastic`` is the
            paper's ranking.
        kappa: The fitness's scale. By default 0.01 for each objective, up to 0.08.
        adaptive_crossover: Whether to choose between CR = 0.15 and 0.9 by how many of their
            children survive. Otherwise CR is 0.15.
        mates: Where r1 and r2 come from.
        divisions: The grid's divisions grow from 2 to this; 1 is no grid.
    """

    title = "ad-GrMODE+"
    scaling: Literal["damped", "range", "none"] = "damped"
    survival: Literal["greedy", "stochastic"] = "greedy"
    kappa: float | None = None
    adaptive_crossover: bool = True
    mates: Literal["cell", "population"] = "population"
    divisions: int = 3

    def __post_init__(self) -> None:
        checks.one_of(self.scaling, "scaling", ("damped", "range", "none"))
        checks.one_of(self.survival, "survival", ("greedy", "stochastic"))
        checks.one_of(self.adaptive_crossover, "adaptive_crossover", (True, False))
        checks.one_of(self.mates, "mates", ("cell", "population"))
        checks.whole_number(self.divisions, "divisions", 1)
        if self.kappa is not None:
            checks.within(self.kappa, "kappa", 0.001, 1)

    def start(self, F: Floats, search: Search) -> None:
        # While members are infeasible they come in order of violation, so the least leads.
        order = -np.arange(len(F), dtype=float)
        search.memory.update(fitness=order, closeness=order, span=np.zeros(F.shape[1]))
        search.memory.setdefault("success", np.ones(2))

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        rng, memory, n = search.rng, search.memory, len(X)
        first = min(2, self.divisions)
        cell = cells(F, scheduled_divisions(first, self.divisions, search.progress))
        leader = leaders(rng, cell, memory["closeness"], memory["fitness"])
        r1, r2 = draw_mates(rng, cell, self.mates == "cell")
        share = wide_share(memory["success"]) if self.adaptive_crossover else 0.0
        memory["wide"] = wide = uniforms(rng, 1, n)[0] < share
        memory["worst"] = extent(F)[1]
        mutants = differential(X, np.arange(n), leader, r1, r2, 0.5)
        children = binomial(rng, X, mutants, np.where(wide, WIDE, NARROW), search.bounds)
        return polynomial_mutation(rng, children, search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        members, kept, first = fronts(F, search.pop_size)
        scaled = self._scaled(F, members[:first], search)
        if self.survival == "greedy":
            kappa = float(self.kappa or 0.01 * min(F.shape[1], 8))
            chosen, fitness = greedy(scaled.take(members, axis=0), kappa, kept, search.pop_size)
            best = members[chosen]
        else:
            fitness = epsilon_fitness(scaled)
            order = stochastic_ranking(search.rng, fitness, shifted_distance(scaled, True))
            best = order[: search.pop_size]
            fitness = fitness[best]
        search.memory.update(fitness=fitness, closeness=-row_sums(scaled)[best])
        return best

    def learn(self, survivors: Ints, search: Search) -> None:
        memory = search.memory
        memory["success"] = updated_success(memory["success"], memory["wide"], survivors)

    def _scaled(self, F: Floats, front: Ints, search: Search) -> Floats:
        if self.scaling == "none":
            return F
        ideal, nadir = extent(F.take(front, axis=0))
        span, memory = nadir - ideal, search.memory
        if self.scaling == "damped":
            # A child counts towards the range only once it has survived a generation.
            span = memory["span"] = damped(
                memory["span"], np.minimum(nadir, memory["worst"]) - ideal
            )
        if not span.all():
            span = np.where(span > 0, span, extent(F)[1] - ideal)
        return rescale(F - ideal, np.zeros(len(span)), span)


@kernel
def damped(span: Floats, seen: Floats) -> Floats:
    """Move each range a tenth of the way to ``seen`` on a log scale, by 15% at most.

    Outliers that nothing dominates then cannot flatten an objective, and a front that
    shrinks keeps the scale that rewards its growing back. Zero means not known.
    """
    out, ratio = span.copy(), np.ones(len(span))
    for k in range(len(span)):
        if seen[k] > 0 and span[k] > 0:
            ratio[k] = min(max(seen[k] / span[k], 0.25), 4.0)
        elif seen[k] > 0:
            out[k] = seen[k]
    return out * power(ratio, LEARNING_RATE)


@kernel
def wide_share(success: Floats) -> float:
    """The share of children to make at the wide rate. Neither rate ever goes untried."""
    narrow, wide = whole_power(success[0], 3), whole_power(success[1], 3)
    return float(min(max(wide / (narrow + wide + 1e-300), 0.05), 0.9))


@kernel
def updated_success(success: Floats, wide: Flags, survivors: Ints) -> Floats:
    """The running share of narrow and of wide children that survive their first generation."""
    n, made, lived = len(wide), np.zeros(2), np.zeros(2)
    for i in range(n):
        made[int(wide[i])] += 1
        if survivors[i] >= n:
            lived[int(wide[survivors[i] - n])] += 1
    return success + LEARNING_RATE * (lived / np.maximum(made, 1.0) - success)


@kernel
def greedy(F: Floats, kappa: float, kept: int, size: int) -> tuple[Ints, Floats]:
    """Drop the row of worst epsilon fitness until ``size`` remain, sparing the first ``kept``.

    Returns the rows left and their fitness. Terms are capped at e^20, so that taking one
    back out of a sum leaves the others intact.
    """
    n = len(F)
    P, barred, fitness = columns(F), all_open(n), all_open(n)
    rising, falling = epsilon_factors(F, kappa)
    tabled = n <= TABLED_UP_TO
    terms = aligned(n if tabled else 0, P.shape[1])
    for i in range(0, n, LANES):
        total = simd.full(0.0)
        for y in range(n):
            if len(rising):
                term = simd.minimum(factored_terms(rising, i, falling, y), _E20)
            else:
                term = epsilon_terms(P, i, F, y, kappa, 20.0)
            if tabled:
                simd.store(terms, (y, i), term)
            total = total - term
        simd.store(fitness, i, total)
    barred[:kept] = np.inf
    for _ in range(n - size):
        worst = best_open(fitness, barred, 1.0)
        barred[worst] = np.inf
        for i in range(0, n, LANES):
            if tabled:
                term = simd.load(terms, (worst, i))
            elif len(rising):
                term = simd.minimum(factored_terms(rising, i, falling, worst), _E20)
            else:
                term = epsilon_terms(P, i, F, worst, kappa, 20.0)
            simd.store(fitness, i, simd.load(fitness, i) + term)
    barred[:kept] = 0.0
    left = np.nonzero(barred == 0)[0]
    return left, fitness[left]
