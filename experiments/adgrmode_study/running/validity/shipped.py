"""Whether a problem is one of the benchmarks, just as it ships."""

import numpy as np

from adgrmode.problems.named import NamedProblem
from adgrmode_study.running.cells import named_problem


def as_shipped(problem: NamedProblem) -> bool:
    try:
        shipped = named_problem(problem.name, problem.n_obj)
    except ValueError:
        return False
    if problem is shipped:
        return True
    # Numbers decide its runs, apart from the budget, which is in a cell's key.
    traits = {k for k, v in vars(problem).items() if isinstance(v, int | float | np.ndarray)}
    traits = (traits | {"maximize"}) - {"pop_size", "generations"}
    same = (np.array_equal(getattr(problem, t), getattr(shipped, t, [])) for t in traits)
    return type(problem) is type(shipped) and not problem.constraints and all(same)
