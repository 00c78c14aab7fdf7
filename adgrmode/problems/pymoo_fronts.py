"""The reference front of a pymoo problem: one that repeats, fits it, and needs no download.

pymoo draws its WFG fronts at random and downloads many others, and some of its variants of DTLZ
inherit a front that is not theirs. So those two suites get fronts made from ours.
"""

import copy
import inspect
import re
import sys
from typing import Any

import numpy as np

from adgrmode._inputs.values import numbers
from adgrmode.kernels.jit import Floats
from adgrmode.problems.dtlz import DTLZ
from adgrmode.problems.wfg import WFG


def front_of(problem: Any) -> Floats | None:
    """Points of the front, or None if none is known."""
    kinds = type(problem).__mro__
    benchmark = next((k for k in kinds if k.__module__.startswith("pymoo.problems.")), None)
    if benchmark is None or benchmark.__name__ == "FunctionalProblem":
        return _stated(problem)
    own = kinds[: kinds.index(benchmark)]
    if any({"pareto_front", "_calc_pareto_front"} & vars(kind).keys() for kind in own):
        return _stated(problem)
    if own and not _behaves_as(problem, benchmark):
        return None
    return _of_benchmark(problem, benchmark.__name__)


def _of_benchmark(problem: Any, name: str) -> Floats | None:
    m = problem.n_obj
    if match := re.fullmatch(r"WFG(\d)", name):
        return WFG(int(match[1]), m).pareto_front()
    if match := re.fullmatch(r"(C1|DC2)?DTLZ(\d)", name):  # these constraints only bar the way
        return DTLZ(int(match[2]), m).pareto_front()
    if re.fullmatch(r"DC[13]DTLZ\d", name):  # their fronts are strips that a lattice misses
        return None
    if name.startswith(("Scaled", "Convex")):
        inner = front_of(problem.problem)
        if inner is None:
            return None
        if name.startswith("Convex"):  # the fourth power of each objective, but the last's square
            squares = inner**2
            return np.where(problem.get_power(m) == 4, squares**2, squares)
        return inner * problem.get_scale(m, problem.scale_factor)
    # The variants of Jain and Deb (2014). In C3 the front is the boundary of the constraints.
    if name == "InvertedDTLZ1":
        return (1 - _directions(m)) / 2
    if name == "C3DTLZ1":
        W = _directions(m)
        return W / (1 + W.min(axis=1, keepdims=True))
    try:
        return _stated(problem)
    except Exception as error:  # pymoo raises Exception itself
        raise ValueError(f"{name} has no reference front. {error}") from error


def _directions(n_obj: int) -> Floats:
    """Points of the unit simplex, as many as our own fronts have."""
    return 2 * DTLZ(1, n_obj).pareto_front()


def _stated(problem: Any) -> Floats | None:
    """What the problem's own ``pareto_front`` gives, with directions if it takes them."""
    from unittest.mock import patch

    compute = getattr(problem, "_calc_pareto_front", problem.pareto_front)
    takes_directions = "ref_dirs" in inspect.signature(compute).parameters
    arguments = {"ref_dirs": _directions(problem.n_obj)} if takes_directions else {}
    twin = copy.copy(problem)  # pymoo keeps the first front that it gives, whatever the arguments
    twin.cache = copy.copy(getattr(problem, "cache", {}))
    refusal = ValueError(
        "pymoo would download one. To use that, call pareto_front() of pymoo's problem first."
    )
    remote = getattr(sys.modules.get("pymoo.util.remote"), "Remote", twin)
    with patch.object(remote, "load", side_effect=refusal, create=True), np.errstate(all="ignore"):
        front = twin.pareto_front(**arguments)
    return None if front is None or not np.size(front) else numbers(front, "The front")


def _behaves_as(problem: Any, benchmark: type) -> bool:
    """Whether a subclass has the values of pymoo's problem, and so its front."""
    twin = copy.copy(problem)
    twin.__class__ = benchmark
    X = np.random.default_rng(0).uniform(problem.xl, problem.xu, (20, problem.n_var))
    ours, theirs = (each.evaluate(X, return_values_of=["F", "G", "H"]) for each in (problem, twin))
    return all(map(np.array_equal, ours, theirs))
