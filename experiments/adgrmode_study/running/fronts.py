"""The fronts of the median runs, for figures and tables that must not start a run themselves."""

from typing import Any, NamedTuple

import pandas as pd

from adgrmode.kernels.jit import Floats
from adgrmode.problems import Problem
from adgrmode_study.running.solutions import cell_of, median_runs, solutions


class Front(NamedTuple):
    """A row of results, the problem that ran, and the run's non-dominated solutions."""

    run: pd.Series
    problem: Problem
    X: Floats
    F: Floats


def fronts_of(runs: pd.DataFrame, algorithms: Any = None, problems: Any = None) -> list[Front]:
    """For each instance and algorithm, the front of the run of median HV.

    A front that was not kept is made again from its seed. Pass ``algorithms`` and ``problems`` as
    given to ``run_grid`` if they hold your own.
    """
    fronts = []
    for _, run in median_runs(runs.reset_index(drop=True)).iterrows():
        problem = cell_of(run, algorithms, problems).problem
        found = solutions(run, algorithms, problems)
        X = found.filter(regex=r"^x\d+$").to_numpy()
        F = found.filter(regex=r"^f\d+$").to_numpy(float)
        fronts.append(Front(run, problem, X, F))
    return fronts
