"""From what a notebook asks for to checked cells, before any work starts."""

import copy
from typing import Any

from adgrmode import checks
from adgrmode.engine._starting import check_pop_size
from adgrmode.metrics import HV_SAMPLES, MAX_SAMPLES
from adgrmode.problems import FIXED, Problem, get_problem
from adgrmode.problems.named import NamedProblem
from adgrmode_study import parameters
from adgrmode_study.own.scalable import instances, own_counts
from adgrmode_study.protocol import N_OBJ
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.shipped import as_shipped


def make_cells(
    algorithms: Any,
    problems: Any,
    n_obj: Any = N_OBJ,
    pop_size: Any = None,
    generations: Any = None,
    hv_samples: Any = HV_SAMPLES,
    timed: bool = False,
    max_evaluations: Any = None,
) -> list[Cell]:
    """A cell for each problem, number of objectives and algorithm."""
    chosen, counts = parameters.algorithm_list(algorithms), parameters.objective_counts(n_obj)
    pop_size, generations = parameters.scalar(pop_size), parameters.scalar(generations)
    if generations is not None:
        generations = checks.whole_number(generations, "generations", 0)
    budget = parameters.scalar(max_evaluations)
    if budget is not None:
        budget = checks.whole_number(budget, "max_evaluations", 1)
        if generations is not None:
            raise ValueError("Give generations or max_evaluations, not both.")
    samples = checks.whole_number(parameters.scalar(hv_samples), "hv_samples", 1, most=MAX_SAMPLES)
    cells: dict[tuple[Any, ...], Cell] = {}
    for problem in _problems(problems, counts):
        size = check_pop_size(problem.pop_size if pop_size is None else pop_size, problem.n_var)
        length = problem.generations if generations is None else generations
        if budget is not None:
            length = _generations(budget, size)
        source, m, has_front = _source(problem)
        for algorithm in chosen:
            cell = Cell(algorithm, source, m, size, length, samples, bool(timed), has_front)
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


def _generations(max_evaluations: int, pop_size: int) -> int:
    """The whole generations that a budget allows after the first population."""
    if max_evaluations < pop_size:
        raise ValueError(
            f"max_evaluations={max_evaluations} is less than one population of {pop_size}."
        )
    return max_evaluations // pop_size - 1


def _source(problem: Problem) -> tuple[str | Problem, int, bool]:
    """A package problem's name or a reader's problem, its M, and whether it has a front."""
    if isinstance(problem, NamedProblem) and as_shipped(problem):
        return problem.name, problem.n_obj, True
    try:
        return problem, problem.pareto_front().shape[1], True
    except ValueError:
        sized = copy.copy(problem)
        (sized.n_obj,) = own_counts([problem])
        return sized, sized.n_obj, False
