"""The fronts of the median runs, for figures and tables that must not start a run themselves."""

from typing import Any, NamedTuple

import pandas as pd

from adgrmode.kernels.jit import Floats
from adgrmode.problems import Problem, get_problem
from adgrmode_study.running.solutions import cell_of, median_runs, repeatable, solutions


class Front(NamedTuple):
    """A row of results, the problem that ran, and the run's non-dominated solutions."""

    run: pd.Series
    problem: Problem
    X: Floats
    F: Floats


def fronts_of(runs: pd.DataFrame, algorithms: Any = None, problems: Any = None) -> list[Front]:
    """For each instance and algorithm, the front of the run of median HV.

    A front that was not kept is made again from its seed. If another process ran your own code,
    pass ``algorithms`` and ``problems`` as they were given to ``run_grid``.
    """
    fronts = []
    for _, run in median_runs(repeatable(runs.reset_index(drop=True))).iterrows():
        cell = cell_of(run, algorithms, problems)
        problem = cell.source
        if isinstance(problem, str):  # a new one, which the caller is free to change
            problem = get_problem(problem, cell.n_obj)
        found = solutions(run, algorithms, problems)
        X = found.filter(regex=r"^x\d+$").to_numpy()
        F = found.filter(regex=r"^f\d+$").to_numpy(float)
        fronts.append(Front(run, problem, X, F))
    return fronts
