"""Run a pymoo problem as it is. pymoo itself is never imported."""

from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem, numbers

EQUALITY_TOLERANCE = 1e-4  # pymoo's own


class PymooProblem(Problem):
    """A pymoo problem's objectives, bounds, constraints and front."""

    def __init__(self, problem: Any) -> None:
        if problem.xl is None or problem.xu is None or isinstance(problem.xl, dict):
            raise ValueError("A pymoo problem needs array bounds xl and xu (not mixed `vars`).")
        super().__init__(
            problem.evaluate,
            problem.xl,
            problem.xu,
            vectorized=True,
            integer=problem.vtype is not None and np.dtype(problem.vtype).kind in "iub",
            name=problem.name(),
            n_obj=problem.n_obj,
        )
        self.wrapped = problem

    def _batch(self, X: Floats) -> tuple[Floats, Floats]:
        points = X.astype(self.wrapped.vtype if self.integer.all() else float)
        F, G, H = self.wrapped.evaluate(points, return_values_of=["F", "G", "H"])
        return numbers(F, "F"), np.hstack([G, np.abs(H) - EQUALITY_TOLERANCE])

    def _compute_front(self) -> Floats:
        front = self.wrapped.pareto_front()
        return super()._compute_front() if front is None else numbers(front, "The front")
