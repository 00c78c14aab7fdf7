"""A real run, with what happened in each of its generations."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from adgrmode.algorithms import Algorithm, Search
from adgrmode.algorithms.adgrmode import EPSILON, SDE, AdGrMODE
from adgrmode.kernels.grid import cells, leaders
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.minimize import minimize
from adgrmode.result import Result
from adgrmode_study.running.cells import Cell

# The options that the method's chapter follows. The others would swap one of its steps.
_FOLLOWED = ("divisions", "adaptive", "first_divisions", "schedule", "scale", "crossover_rate")


class Generation(NamedTuple):
    """One generation, as the algorithm saw it."""

    X: Floats
    """The parents."""
    search: Search
    """The run's state before the first draw."""
    F: Floats
    """The objectives of the parents, and then of their children."""
    survivors: Ints
    """Rows of ``F``."""


@dataclass(frozen=True)
class _Listener(Algorithm):
    """Passes every call on to ``algorithm``, and notes what goes by."""

    algorithm: Algorithm
    heard: list[list[Any]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.algorithm.name

    @property
    def options(self) -> dict[str, Any]:
        return self.algorithm.options

    @property
    def spares_evaluations(self) -> bool:  # type: ignore[override]
        return self.algorithm.spares_evaluations

    def start(self, F: Floats, search: Search) -> None:
        self.algorithm.start(F, search)

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        self.heard.append([X, search._replace(rng=search.rng.copy(), memory=dict(search.memory))])
        return self.algorithm.vary(X, F, search)

    def survive(self, F: Floats, search: Search) -> Ints:
        return self.algorithm.survive(F, search)

    def select_population(self, F: Floats, violation: Floats, search: Search) -> Ints:
        survivors = self.algorithm.select_population(F, violation, search)
        self.heard[-1] += [F, survivors]
        return survivors

    def observe_pool(
        self, X: Floats, F: Floats, violation: Floats, reported: Floats, search: Search
    ) -> None:
        self.algorithm.observe_pool(X, F, violation, reported, search)


def record(cell: Cell, seed: int) -> tuple[list[Generation], Result]:
    """The generations and the result of the cell's run with this seed."""
    listener = _Listener(cell.algorithm)
    budget: dict[str, Any] = {"pop_size": cell.pop_size, "generations": cell.generations}
    result = minimize(cell.problem, listener, seed=seed, progress=False, **budget)
    return [Generation(*heard) for heard in listener.heard], result


def grid_of(algorithm: Algorithm, generation: Generation) -> tuple[int, Ints] | None:
    """The divisions and each member's leader, if ``algorithm`` is ad-GrMODE itself.

    The leaders are a generation's first draws, so a copy of its stream gives them again.
    """
    if type(algorithm) is not AdGrMODE:
        return None
    search = generation.search
    divisions = algorithm.divisions_at(search.progress)
    cell = cells(generation.F[: search.pop_size], divisions)
    values = search.memory[EPSILON], search.memory[SDE]
    return divisions, leaders(search.rng.copy(), cell, *values)


class LastGeneration:
    """The last generation of a real run of ad-GrMODE, as near to ``cells`` as the paper's steps go.

    An algorithm with a changed F, CR, div or Ns, as ``parameters.tweaks`` lists them, goes first.
    """

    def __init__(self, cells: list[Cell], seed: int, tweaks: Iterable[tuple[str, str]]) -> None:
        pairs = list(tweaks)
        changed = {label for _, label in pairs}
        fitting = [cell for cell in cells if type(cell.algorithm) is AdGrMODE]
        asked = min(fitting or cells, key=lambda cell: cell.algorithm.label not in changed)
        options = {name: getattr(asked.algorithm, name) for name in _FOLLOWED if fitting}
        self.algorithm = AdGrMODE(**options)
        source = asked.source if isinstance(asked.source, str) else "DTLZ2"
        length = max(asked.generations, 1)
        self.cell = replace(asked, algorithm=self.algorithm, source=source, generations=length)
        self.seed = seed
        unchanged = {base for base, label in pairs if label == asked.algorithm.label}
        shown = {asked.algorithm.label, *unchanged}
        self.left_out = any(c.key[0] not in shown or c.key[1:] != asked.key[1:] for c in cells)
        self.as_asked = (self.algorithm, source) == (asked.algorithm, asked.source)
        self.problem, last = self.cell.problem, record(self.cell, seed)[0][-1]
        self.X, self.Y, self.search = last.X, last.F[: len(last.X)], last.search
