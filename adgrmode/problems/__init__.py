"""The paper's problems by name, and any other problem as a :class:`Problem`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from adgrmode import checks
from adgrmode.problems.base import Problem
from adgrmode.problems.dtlz import DTLZ
from adgrmode.problems.from_pymoo import PymooProblem
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.real_world import GTD, HCD, PVD, RCBD
from adgrmode.problems.wfg import WFG

__all__ = ["PROBLEMS", "Problem", "as_problem", "get_problem"]

SCALABLE: dict[str, Callable[[int], NamedProblem]] = {
    **{f"DTLZ{i}": partial(DTLZ, i) for i in range(1, 8)},
    **{f"WFG{i}": partial(WFG, i) for i in range(1, 10)},
    **{f"WFG{i}-unit": partial(WFG, i, unit=True) for i in range(1, 10)},
    "DTLZ7-k10": partial(DTLZ, 7, k=10),
}
FIXED: dict[str, Callable[[], NamedProblem]] = {
    "RCBD": RCBD,
    "PVD": PVD,
    "GTD": GTD,
    "HCD": HCD,
    "PVD-unit": PVD.in_unit_box,
    "GTD-unit": GTD.in_unit_box,
    "HCD-unit": HCD.in_unit_box,
}
PROBLEMS = (*SCALABLE, *FIXED)


def get_problem(name: str, n_obj: int | None = None) -> NamedProblem:
    """One of the paper's problems, in any letter case. DTLZ and WFG default to 3 objectives.

    >>> get_problem("wfg4-unit", n_obj=5)
    <Problem WFG4-unit: 14 variables, 5 objectives>
    """
    name = checks.find_name(name, PROBLEMS, "problem")
    if name in SCALABLE:
        return SCALABLE[name](checks.objective_count(3 if n_obj is None else n_obj))
    problem = FIXED[name]()
    if n_obj not in (None, problem.n_obj):
        raise ValueError(f"{name} has {problem.n_obj} objectives, not {n_obj}.")
    return problem


def as_problem(problem: Any) -> Problem:
    """A :class:`Problem` from itself, from a name or from a pymoo problem."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str):
        return get_problem(problem)
    if all(hasattr(problem, attribute) for attribute in ("xl", "xu", "n_obj", "evaluate")):
        return PymooProblem(problem)
    raise TypeError(
        f"Expected a Problem, a problem's name or a pymoo problem, not {problem!r:.80}. "
        "Wrap a function as Problem(f, lower, upper)."
    )
