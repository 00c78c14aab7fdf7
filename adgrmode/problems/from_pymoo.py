"""Run a pymoo problem as it is. pymoo itself is never imported."""

from typing import Any

import numpy as np

from adgrmode._inputs.values import numbers
from adgrmode._schema import EQUALITY_TOLERANCE, Schema, numbered
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem
from adgrmode.problems.pymoo_fronts import front_of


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

    def _schema(self) -> Schema:
        signed = numbered("h", getattr(self.wrapped, "n_eq_constr", 0))
        count = getattr(self.wrapped, "n_ieq_constr", 0) + len(signed)
        return super()._schema()._replace(assess=self._values, unlisted=count, signed=signed)

    def _values(self, X: Floats) -> tuple[Any, Floats]:
        """The objectives, with the equalities' signed values beside them; and the constraints."""
        points = X.astype(self.wrapped.vtype if self.integer.all() else float)
        returned = self.wrapped.evaluate(points, return_values_of=["F", "G", "H"])
        F, G, H = (numbers(values, name) for values, name in zip(returned, "FGH", strict=True))
        if not H.size:
            return F, G
        names = [*(self.objectives or numbered("f", F.shape[1])), *numbered("h", H.shape[1])]
        columns = dict(zip(names, np.hstack([F, H]).T, strict=True))
        return columns, np.hstack([G, np.abs(H) - EQUALITY_TOLERANCE])

    def _compute_front(self) -> Floats:
        front = front_of(self.wrapped) if self._front is None else None
        return super()._compute_front() if front is None else front
