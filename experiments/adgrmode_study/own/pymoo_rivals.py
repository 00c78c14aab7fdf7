"""Rivals from pymoo, run by pymoo's own loop. pymoo is imported only when one runs."""

import inspect
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems import Problem
from adgrmode.problems.base import schema_of
from adgrmode_study.running import scoring
from adgrmode_study.running.cells import OwnLoop
from adgrmode_study.running.fingerprint import source_hash
from adgrmode_study.running.scoring import Found

_EXAMPLE = "from_pymoo(lambda n_obj, pop_size: NSGA2(pop_size), name='NSGA-II')"


def from_pymoo(factory: Callable[..., Any], name: str, *, cache_version: Any = None) -> OwnLoop:
    """One of pymoo's algorithms, as a rival in :func:`run_grid` or :func:`run_reading`.

    A run is ``pymoo.optimize.minimize`` with the run's seed, and its front is the feasible
    non-dominated members of its last population, or of its archive if that is its result. It lasts
    as many whole generations as fit in our budget of ``pop_size * (generations + 1)`` evaluations:
    ``("n_gen", generations + 1)`` if its population is ours and it evaluates nothing else. The
    column ``evaluations`` has the number that it spent.

    pymoo sees a problem's constraints as one, their total violation. Whole variables and choices
    are rounded before a point is evaluated.

    Args:
        factory: Makes the algorithm from ``n_obj`` and ``pop_size``.
        name: Its name in tables.
        cache_version: Give one, and the runs are reused as those of your own algorithms are.
    """
    if isinstance(factory, type) or not callable(factory):
        raise ValueError(f"from_pymoo takes a function that makes the algorithm: {_EXAMPLE}.")
    try:
        _arguments(factory, 3, 120)
    except TypeError:
        raise ValueError(f"The function must take n_obj and pop_size: {_EXAMPLE}.") from None
    if not (isinstance(name, str) and name.strip()):
        raise ValueError(f"from_pymoo needs a name for the tables, not {name!r}.")
    try:
        release = version("pymoo")
    except PackageNotFoundError:
        raise ImportError("from_pymoo needs pymoo: pip install pymoo") from None
    if cache_version is not None:  # the runs also depend on pymoo and on this file
        cache_version = cache_version, release, source_hash(Path(__file__).read_bytes())
    return _Rival(factory, name, cache_version)


@dataclass(frozen=True)
class _Rival(OwnLoop):
    factory: Callable[..., Any]
    called: str
    cache_version: Any

    @property
    def name(self) -> str:
        return self.called

    @property
    def options(self) -> dict[str, Any]:
        return {}

    def run(
        self, problem: Problem, pop_size: int, generations: int, seed: int, watched: Collection[int]
    ) -> list[Found]:
        from pymoo.optimize import minimize

        posed = _Posed(problem, budget=pop_size * (generations + 1))
        due = [pop_size * (t + 1) for t in sorted(watched) if t < generations]
        found: list[Found] = []
        latest = None
        algorithm = self._made(posed.n_obj, pop_size)
        own_callback = algorithm.callback

        def watch(running: Any) -> None:
            nonlocal latest
            own_callback(running)
            latest = _Generation.of(running)
            while len(found) < len(due) and posed.spent >= due[len(found)]:
                found.append(posed.found(latest))

        end = _termination(algorithm, posed.budget)
        with suppress(_OverBudget):
            minimize(posed.for_pymoo(), algorithm, end, seed=seed, callback=watch)
        if latest is None:
            raise ValueError(f"{self.name} needs more than {posed.budget} evaluations to start.")
        return found + [posed.found(latest)] * (len(watched) - len(found))

    def _made(self, n_obj: int, pop_size: int) -> Any:
        from pymoo.core.algorithm import Algorithm

        given = _arguments(self.factory, n_obj, pop_size)
        algorithm = self.factory(*given.args, **given.kwargs)
        if not isinstance(algorithm, Algorithm):
            raise ValueError(f"{self.name}'s factory gave {algorithm!r:.80}, no pymoo algorithm.")
        if algorithm.problem is not None:  # pymoo would ignore our problem, budget and seed
            raise ValueError(f"{self.name}'s factory must give a new algorithm, without setup().")
        return algorithm


def _arguments(factory: Callable[..., Any], n_obj: int, pop_size: int) -> inspect.BoundArguments:
    """The two numbers, by name if ``factory`` has those names and otherwise in that order."""
    signature = inspect.signature(factory)
    if {"n_obj", "pop_size"} <= signature.parameters.keys():
        return signature.bind(n_obj=n_obj, pop_size=pop_size)
    return signature.bind(n_obj, pop_size)


def _termination(algorithm: Any, budget: int) -> tuple[str, int]:
    """As many whole generations as ``budget`` evaluations allow. pymoo counts the first too."""
    first = getattr(algorithm, "pop_size", None)
    if not first:
        return "n_eval", budget
    each = getattr(algorithm, "n_offsprings", None) or first
    return "n_gen", 1 + max(budget - first, 0) // each


class _OverBudget(Exception):
    """Ends a run whose generations cost more than its population, before it overspends."""


class _Generation(NamedTuple):
    """What an algorithm of pymoo's holds after a whole generation."""

    population: Any
    optimum: Any
    """What pymoo reports: an archive, or some of the population."""

    @classmethod
    def of(cls, algorithm: Any) -> "_Generation":
        population = algorithm.pop.copy()  # MOEA/D replaces members in place
        # NSGA-III and its kin report a member for each niche, chosen before the survivors are.
        is_thinned = hasattr(getattr(algorithm, "survival", None), "opt")
        return cls(population, population if is_thinned else algorithm.opt)

    def result(self) -> Any:
        """The archive, if the algorithm reports one, and otherwise the population."""
        members = {tuple(x) for x in self.population.get("X")}
        is_archive = any(tuple(x) not in members for x in self.optimum.get("X"))
        return self.optimum if is_archive else self.population


class _Posed:
    """One of our problems as pymoo sees it: minimised, over real variables, within a budget."""

    def __init__(self, problem: Problem, budget: int) -> None:
        self.problem = problem
        self.budget = budget
        self.spent = 0
        self.schema = schema_of(problem)
        self.n_obj = problem.n_obj or problem.pareto_front().shape[1]
        self.signs = problem.signs(self.n_obj)
        self.constrained = bool(self.schema.sources) or self.schema.unlisted > 0

    def for_pymoo(self) -> Any:
        from pymoo.core.problem import Problem as Base

        evaluate = self._evaluate

        class Wrapped(Base):
            def _evaluate(self, X: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
                out.update(evaluate(X))

        return Wrapped(
            n_var=self.problem.n_var,
            n_obj=self.n_obj,
            n_ieq_constr=int(self.constrained),
            xl=self.schema.lower.copy(),
            xu=self.schema.upper.copy(),
        )

    def found(self, generation: _Generation) -> Found:
        """The members that count, in the problem's own terms; or else the least infeasible one."""
        result = generation.result()
        X, F = self._members(result)
        digest = scoring.digest(X, F * self.signs)
        violation = result.get("CV").ravel()
        feasible = violation <= 0
        if feasible.any():
            X, F = scoring.best_of(X[feasible], F[feasible], 0)[:2]
        else:
            X, F = X[[violation.argmin()]], F[[violation.argmin()]]
        X = self.schema.decoded(X)
        return Found(X, F * self.signs, self.spent, digest, bool(feasible.any()))

    def _members(self, population: Any) -> tuple[Floats, Floats]:
        return self._rounded(population.get("X")), np.array(population.get("F"), float, order="C")

    def _rounded(self, X: Any) -> Floats:
        points = np.array(X, float, order="C")
        return np.where(self.schema.integer, np.rint(points), points)

    def _evaluate(self, X: Any) -> dict[str, Floats]:
        if self.spent + len(X) > self.budget:
            raise _OverBudget
        self.spent += len(X)
        points = self._rounded(X)
        F, G = self.problem.assess(self.schema.decoded(points))
        violation = np.nansum(np.maximum(G, 0), axis=1)
        missing = np.asarray(~np.isfinite(F).all(axis=1) | np.isnan(G).any(axis=1))
        failed = np.flatnonzero(missing & (violation == 0))
        if len(failed):
            raise ValueError(
                f"{self.problem.name} failed at {self.schema.describe(points[failed[0]])}, "
                "and pymoo has no rule for that. Rule such points out by a constraint."
            )
        values = {"F": np.where(missing[:, None], np.inf, F * self.signs)}
        if self.constrained:
            values["G"] = violation[:, None]
        return values
