"""Other libraries' test problems, split into those we develop on and those we hold out.

Tune on ``DEVELOPMENT`` alone, or the other half stops saying anything about new problems.
"""

from typing import Any

import moocore
import numpy as np
from pymoo.core.problem import Problem
from pymoo.problems import get_problem
from pymoo.problems.multi.omnitest import OmniTest
from pymoo.problems.multi.sympart import SYMPARTRotated

from adgrmode.kernels.jit import Floats


def _numbered(suite: str, last: int) -> tuple[str, ...]:
    return tuple(f"{suite}{i}" for i in range(1, last + 1))


DEVELOPMENT = (
    *("ZDT1", "ZDT2", "ZDT3", "ZDT4", "ZDT6"),
    *_numbered("UF", 10),
    *_numbered("MW", 14),
    *_numbered("CTP", 8),
    *("C1-DTLZ1", "C1-DTLZ3", "C2-DTLZ2", "C3-DTLZ1", "C3-DTLZ4"),
    *(f"DC{i}-DTLZ{j}" for i in (1, 2, 3) for j in (1, 3)),
    *_numbered("DAS-CMOP", 9),
    *("DF1", "Kursawe", "OSY", "Carside"),
)
HELD_OUT = (
    *_numbered("DF", 14)[1:],
    *("ZCAT1", "ZCAT6", "ZCAT11", "ZCAT16", "Omni-test", "SYM-PART"),
    *_numbered("CF", 10),
    *("BNH", "SRN", "TNK", "Truss2D", "Welded beam"),
)
FEW_VARIABLES = 10  # problems with no more are also run at the small budget
# pymoo computes these fronts. It would download the others.
_COMPUTED = ("ZDT", "C1-DTLZ", "C2-DTLZ", "C3-DTLZ", "DC1-DTLZ", "DC2-DTLZ", "DC3-DTLZ", "DF")
_COMPUTED_MW = ("MW1", "MW2", "MW3", "MW4", "MW6", "MW8", "MW12")


class FromPygmo(Problem):
    """A pygmo problem, as pymoo's algorithms and ours take it."""

    def __init__(self, native: Any) -> None:
        import pygmo

        self.native = native = pygmo.problem(native)
        lower, upper = native.get_bounds()
        super().__init__(len(lower), native.get_nobj(), native.get_nic(), xl=lower, xu=upper)

    def _evaluate(self, X: Floats, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        values = np.array([self.native.fitness(x) for x in X])
        out["F"], out["G"] = np.hsplit(values, [self.n_obj])


def problem(name: str) -> Any:
    """The pymoo problem of that name, at its library's default size."""
    suite = name.rstrip("0123456789")
    number = int(name.removeprefix(suite) or 0)
    if suite in ("UF", "CF"):
        import pygmo

        constrained = suite == "CF"
        return FromPygmo(pygmo.cec2009(number, constrained, 10 if constrained else 30))
    if suite == "DF":  # a moving problem, stopped
        return get_problem(name, time=0.3)
    if suite == "DAS-CMOP":  # nine of the suite's sixteen levels of difficulty, one each
        return get_problem(f"dascmop{number}", number + 3)
    if suite == "ZCAT":
        return get_problem(name, complicated_pareto_set=True)
    if name in ("Omni-test", "SYM-PART"):
        return OmniTest() if name == "Omni-test" else SYMPARTRotated()
    return get_problem(name.replace("-", "").replace(" ", "_"))


def true_front(name: str) -> Floats | None:
    """Points with the extremes of the problem's front, if those are known."""
    if name.startswith(("UF", "CF", "C3-DTLZ1")):  # pymoo's front of the last is infeasible
        return np.eye(problem(name).n_obj)
    if name.startswith("ZCAT"):  # objective i runs from 0 to i squared
        return np.diag([1.0, 4.0])
    if name.startswith("DAS-CMOP"):
        return _sampled_front(problem(name))
    if name.startswith(_COMPUTED) or name in _COMPUTED_MW:
        with np.errstate(divide="ignore"):
            return np.asarray(problem(name).pareto_front())
    return None


def _sampled_front(das_cmop: Any) -> Floats:
    """Its values depend on one or two variables and a distance, so we sample just those.

    Most optimisers find only a short piece of these fronts, which would make too small a box.
    """
    das_cmop.g1 = das_cmop.g2 = das_cmop.g3 = lambda X: X[:, -1:]
    X = np.random.default_rng(1).random((1_000_000, 3))
    least = 0.5 if das_cmop.zeta else 0.0  # of feasible distances; a quarter of the points get it
    X[:, -1] = least + np.maximum(2 * X[:, -1] - 0.5, 0)
    out: dict[str, Floats] = {}
    das_cmop._evaluate(X, out)
    return moocore.filter_dominated(out["F"][(out["G"] <= 0).all(axis=1)])
