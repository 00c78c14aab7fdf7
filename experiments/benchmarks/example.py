"""The README's example, and the same in pymoo. As a script it runs the one named, and no more."""

import sys
from typing import Any


def can(x: Any) -> tuple[float, float]:
    radius, height = x
    return 6.283 * radius * (radius + height), 3.142 * radius**2 * height


def slender(x: Any) -> Any:
    return 3 * x[0] - x[1]


def ours(generations: int = 200) -> None:
    import adgrmode as ag

    problem = ag.Problem(can, [1, 1], [10, 20], maximize=[1], constraints=slender)
    ag.minimize(problem, pop_size=100, generations=generations, seed=1)


def nsga2(generations: int = 200) -> None:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.optimize import minimize

    class Can(ElementwiseProblem):
        def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            metal, volume = can(x)
            out["F"], out["G"] = [metal, -volume], [slender(x)]

    problem = Can(n_var=2, n_obj=2, n_ieq_constr=1, xl=[1, 1], xu=[10, 20])
    minimize(problem, NSGA2(100), ("n_gen", generations + 1), seed=1)


RUNS = {"ad-GrMODE+": ours, "pymoo NSGA-II": nsga2}

if __name__ == "__main__":
    RUNS[sys.argv[1]]()
