"""A cell of an experiment, and how one of its runs is computed and scored."""

import random
import time
from abc import abstractmethod
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import moocore
import numpy as np

from adgrmode import _patches
from adgrmode.algorithms import Algorithm, Search
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.metrics import hypervolume, igd, igd_plus
from adgrmode.minimize import minimize
from adgrmode.problems import Problem, get_problem
from adgrmode.problems.named import NamedProblem
from adgrmode.result import Result
from adgrmode_study.columns import METRICS
from adgrmode_study.running import loop, scoring
from adgrmode_study.running.fingerprint import fingerprint, ships
from adgrmode_study.running.loop import UnusableChildren
from adgrmode_study.running.scoring import Found

_kept_problem = lru_cache(maxsize=256)(get_problem)  # with its reference front


def named_problem(name: str, n_obj: int | None = None) -> NamedProblem:
    """A benchmark for the study's own use. Hand users a fresh one, which they may change."""
    problem = _kept_problem(name, n_obj)
    if _patches.class_is_patched(type(problem)):  # its front must not outlive the patch
        return get_problem(name, n_obj)
    return problem


@dataclass(frozen=True)
class OwnLoop(Algorithm):
    """An algorithm that brings its own loop. Only a study can run it."""

    @abstractmethod
    def run(
        self, problem: Problem, pop_size: int, generations: int, seed: int, watched: Collection[int]
    ) -> list[Found]:
        """What a run has found after each of the ``watched`` generations."""

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        raise self._has_no_steps()

    def survive(self, F: Floats, search: Search) -> Ints:
        raise self._has_no_steps()

    def _has_no_steps(self) -> ValueError:
        return ValueError(f"{self.name} brings its own loop, so only run_grid can run it.")


@dataclass(frozen=True, eq=False)
class Cell:
    """Everything that decides a run except its seed."""

    algorithm: Algorithm
    source: str | Problem
    """A name for the package's problems, which workers build for themselves."""
    n_obj: int
    pop_size: int
    generations: int
    hv_samples: int
    timed: bool
    has_front: bool = True
    """Without a reference front, a run is scored only once all the runs beside it are made."""

    @property
    def problem(self) -> Problem:
        source = self.source
        return named_problem(source, self.n_obj) if isinstance(source, str) else source

    @property
    def key(self) -> tuple[Any, ...]:
        """The values of the store's ``CELL`` columns."""
        sizes = self.n_obj, self.pop_size, self.generations, self.hv_samples
        name = self.source if isinstance(self.source, str) else self.source.name
        return self.algorithm.label, name, *sizes, self.timed

    @property
    def code(self) -> str | None:
        """The source's fingerprint; ``None`` for a reader's own code, which has none."""
        if not (isinstance(self.source, str) and ships(self.algorithm)):
            return None
        return fingerprint(*self._roots)

    @property
    def _roots(self) -> tuple[str, ...]:
        """The modules from which the fingerprint starts."""
        source = self.source
        problem = _kept_problem(source, self.n_obj) if isinstance(source, str) else source
        return scoring.__name__, type(self.algorithm).__module__, type(problem).__module__

    def measure(self, seed: int) -> dict[str, Any]:
        """Run the algorithm and score the result, which is ``found``."""
        start = time.perf_counter()
        (found,) = self._run(seed, [self.generations])
        seconds = time.perf_counter() - start
        return self.scores(found, seed) | {
            "seconds": round(seconds, 5),
            "evaluations": found.evaluations,
            "digest": found.digest,
            "found": found,
        }

    def solve(self, seed: int) -> Result:
        """The same run through ``minimize``."""
        with seeded(seed):
            return self._minimize(seed)

    def _run(self, seed: int, watched: Collection[int]) -> list[Found]:
        """What the run has found after each of the ``watched`` generations."""
        with seeded(seed):
            return self._stages(seed, watched)

    def _stages(self, seed: int, watched: Collection[int]) -> list[Found]:
        arguments: Any = self.problem, self.pop_size, self.generations, seed, watched
        if isinstance(self.algorithm, OwnLoop):
            return self.algorithm.run(*arguments)
        if isinstance(self.source, str):
            with suppress(UnusableChildren):  # minimize counts them as failed, or says why not
                return scoring.run(self.algorithm, *arguments)
        # A reader's problem may have constraints, integers or evaluations that fail.
        earlier = set(watched) - {self.generations}
        found = []

        def watch(so_far: Result) -> None:
            if so_far.generations in earlier:
                found.append(_found_in(so_far))

        last = self._minimize(seed, callback=watch if earlier else None)
        if self.generations in watched:
            found.append(_found_in(last))
        return found

    def _minimize(self, seed: int, **options: Any) -> Result:
        options |= {"pop_size": self.pop_size, "generations": self.generations}
        return minimize(self.problem, self.algorithm, seed=seed, progress=False, **options)

    def scores(self, found: Found, seed: int, names: Collection[str] = METRICS) -> dict[str, Any]:
        """At least these metrics. An infeasible result scores the worst."""
        if not self.has_front:
            return dict.fromkeys(names, np.nan)
        problem: Any = self.problem
        if isinstance(self.source, str) and "hv" in names:
            return scoring.scores(found, problem, self.hv_samples, seed)
        F = found.F if found.feasible else found.F[:0]
        metrics = {
            "hv": lambda: hypervolume(F, problem, samples=self.hv_samples, seed=seed),
            "igd": lambda: igd(F, problem),
            "igd_plus": lambda: igd_plus(F, problem),
        }
        return {name: metrics[name]() for name in names}


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the global generators for a while. Ported code draws from them."""
    numpys, pythons = np.random.get_state(), random.getstate()  # noqa: NPY002
    np.random.seed(seed % 2**32)  # noqa: NPY002
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(numpys)  # noqa: NPY002
        random.setstate(pythons)


def _found_in(result: Result) -> Found:
    return Found(result.X, result.F, result.evaluations, digest(result), result.feasible)


def digest(result: Result) -> str:
    """A hash of a run's whole last population."""
    return scoring.digest(result.population.X, result.population.reported)


# moocore computes the exact HV, and a forked worker would store a patch's scores as ours.
_patches.watch([__name__, loop.__name__, scoring.__name__, moocore.__name__])
