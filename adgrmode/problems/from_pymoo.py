"""Run a pymoo problem as it is. pymoo itself is never imported."""

from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem
from adgrmode.problems.outputs import EQUALITY_TOLERANCE, Batch
from adgrmode.problems.tables import numbered
from adgrmode.problems.values import numbers


class PymooProblem(Problem):
    """A pymoo problem's objectives, bounds, constraints and front."""

    _undeclared = True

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
        self._signed = numbered("h", getattr(problem, "n_eq_constr", 0))

    def _call(self, x: Floats, with_f: bool = True) -> list[Any]:
        points = x.astype(self.wrapped.vtype if self.integer.all() else float)
        return list(self.wrapped.evaluate(points, return_values_of=["F", "G", "H"]))

    def _read(self, returned: list[Any], n: int) -> Batch:
        F, G, H = (numbers(values, name) for values, name in zip(returned, "FGH", strict=True))
        signed = dict(zip(self._signed, H.T, strict=False))
        return Batch([F, np.hstack([G, np.abs(H) - EQUALITY_TOLERANCE])], signed, {})

    def _compute_front(self) -> Floats:
        front = self.wrapped.pareto_front()
        return super()._compute_front() if front is None else numbers(front, "The front")
