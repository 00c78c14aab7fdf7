"""From what a notebook asks for to checked cells, before any work starts."""

from typing import Any

import numpy as np

from adgrmode import checks
from adgrmode.engine._starting import check_pop_size
from adgrmode.kernels.dominance import non_dominated
from adgrmode.kernels.jit import Floats
from adgrmode.metrics import HV_SAMPLES, MAX_SAMPLES
from adgrmode.minimize import minimize
from adgrmode.problems import FIXED, Problem, get_problem
from adgrmode.problems.base import with_front
from adgrmode.problems.named import NamedProblem
from adgrmode_study import parameters
from adgrmode_study.own.scalable import instances
from adgrmode_study.protocol import N_OBJ, PLUS
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.progress import say
from adgrmode_study.running.shipped import as_shipped

PILOTS = (PLUS, "NSGA-III", "VaEA")


def make_cells(
    algorithms: Any,
    problems: Any,
    n_obj: Any = N_OBJ,
    pop_size: Any = None,
    generations: Any = None,
    hv_samples: Any = HV_SAMPLES,
    timed: bool = False,
) -> list[Cell]:
    """A cell for each problem, number of objectives and algorithm."""
    chosen, counts = parameters.algorithm_list(algorithms), parameters.objective_counts(n_obj)
    pop_size, generations = parameters.scalar(pop_size), parameters.scalar(generations)
    if generations is not None:
        generations = checks.whole_number(generations, "generations", 0)
    samples = checks.whole_number(parameters.scalar(hv_samples), "hv_samples", 1, most=MAX_SAMPLES)
    cells: dict[tuple[Any, ...], Cell] = {}
    for problem in _problems(problems, counts):
        size = check_pop_size(problem.pop_size if pop_size is None else pop_size, problem.n_var)
        budget = size, problem.generations if generations is None else generations
        source, m = _source(problem, *budget)
        for algorithm in chosen:
            cell = Cell(algorithm, source, m, *budget, samples, bool(timed))
            if cells.setdefault(cell.key, cell).source != source:
                raise ValueError(f"Two problems are called {problem.name!r}: give each a name.")
    return list(cells.values())


def _problems(typed: Any, counts: list[int]) -> list[Problem]:
    """Each instance. The package's are made anew, since a user may have changed an earlier one."""
    found: list[Problem] = []
    for item in instances(parameters.problem_list(typed), counts):
        if isinstance(item, Problem):
            found.append(item)
        elif item in FIXED:
            found.append(get_problem(item))
        else:
            found += [get_problem(item, m) for m in counts]
    return found


def _source(problem: Problem, pop_size: int, generations: int) -> tuple[str | Problem, int]:
    """A package problem's name, or a reader's problem with a reference front; and its M."""
    if isinstance(problem, NamedProblem) and as_shipped(problem):
        return problem.name, problem.n_obj
    try:
        return problem, problem.pareto_front().shape[1]
    except ValueError:
        say(f"{problem.name} has no reference front: using the best points of {', '.join(PILOTS)}.")
    front = _pilot_front(problem, pop_size, generations)
    return with_front(problem, front), front.shape[1]


def _pilot_front(problem: Problem, pop_size: int, generations: int) -> Floats:
    """The non-dominated points of one run of each pilot, on a seed that studies do not use."""
    runs = [
        minimize(problem, a, pop_size=pop_size, generations=generations, seed=0) for a in PILOTS
    ]
    if not any(run.feasible for run in runs):
        raise ValueError(f"No pilot run found a feasible point of {problem.name}: give its front.")
    F = np.vstack([run.F for run in runs if run.feasible])
    front = F[non_dominated(F * problem.signs(F.shape[1]))]
    if not np.ptp(front, axis=0).all():
        raise ValueError(
            f"The pilot runs found no trade-off in some objective of {problem.name}, so HV has no "
            "scale: give Problem(front=...)."
        )
    return front
