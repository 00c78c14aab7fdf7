"""A cell of an experiment, and how one of its runs is computed and scored."""

import hashlib
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from adgrmode.algorithms import Algorithm
from adgrmode.metrics import hypervolume, igd, igd_plus
from adgrmode.minimize import minimize
from adgrmode.problems import Problem, get_problem
from adgrmode.result import Result
from adgrmode.study.running.fingerprint import fingerprint, ships

named_problem = lru_cache(maxsize=256)(get_problem)  # keeps the reference fronts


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

    @property
    def problem(self) -> Problem:
        source = self.source
        return named_problem(source, self.n_obj) if isinstance(source, str) else source

    @property
    def key(self) -> tuple[Any, ...]:
        """The values of the store's ``CELL`` columns."""
        sizes = self.n_obj, self.pop_size, self.generations, self.hv_samples
        return self.algorithm.label, self.problem.name, *sizes, self.timed

    @property
    def code(self) -> str | None:
        """The source's fingerprint; ``None`` for a reader's own code, which has none."""
        if not (isinstance(self.source, str) and ships(self.algorithm)):
            return None
        return fingerprint(*self._roots)

    @property
    def _roots(self) -> tuple[str, ...]:
        kinds = type(self.algorithm), type(self.problem)
        return tuple(f"{kind.__module__}.{kind.__qualname__}" for kind in kinds)

    def solve(self, seed: int) -> Result:
        """Run the algorithm."""
        budget: dict[str, Any] = {"pop_size": self.pop_size, "generations": self.generations}
        return minimize(self.problem, self.algorithm, seed=seed, progress=False, **budget)

    def measure(self, seed: int) -> dict[str, Any]:
        """Run the algorithm and score the result. An infeasible result scores the worst."""
        problem, start = self.problem, time.perf_counter()
        result = self.solve(seed)
        seconds = time.perf_counter() - start
        F = result.F if result.feasible else result.F[:0]
        return {
            "hv": hypervolume(F, problem, samples=self.hv_samples, seed=seed),
            "igd": igd(F, problem),
            "igd_plus": igd_plus(F, problem),
            "seconds": round(seconds, 5),
            "evaluations": result.evaluations,
            "digest": digest(result),
        }


def digest(result: Result) -> str:
    """A hash of a run's whole last population."""
    last = np.hstack([result.population.X, result.population.reported])
    return hashlib.sha256(last.tobytes()).hexdigest()[:16]
