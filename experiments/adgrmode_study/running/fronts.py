"""The fronts of the median runs, for figures and tables that must not start a run themselves."""

from copy import deepcopy
from typing import Any, NamedTuple

import pandas as pd

from adgrmode.kernels.jit import Floats
from adgrmode.problems import Problem
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.remaking import as_ran, cell_of, repeatable
from adgrmode_study.running.solutions import median_runs, solutions_of
from adgrmode_study.running.worker import Row


class Front(NamedTuple):
    """A row of results, the problem that ran, and the run's non-dominated solutions."""

    run: pd.Series
    problem: Problem
    X: Floats
    F: Floats


def fronts_of(runs: pd.DataFrame, algorithms: Any = None, problems: Any = None) -> list[Front]:
    """For each instance and algorithm, the front of the run of median HV.

    A front that was not kept is made again from its seed. If another process ran your own problem,
    pass ``algorithms`` and ``problems`` as they were given to ``run_grid``.
    """
    medians = median_runs(repeatable(runs.reset_index(drop=True)))
    rows = medians.to_dict("records")
    posed = [_problem(row, algorithms, problems) for row in rows]
    found = solutions_of(rows, algorithms, problems)
    parts = zip(medians.iterrows(), posed, found, strict=True)
    return [Front(run, problem, X, F) for (_, run), problem, (X, F) in parts]


def _problem(run: Row, algorithms: Any, problems: Any) -> Problem:
    """The problem that ran. A benchmark is a copy, which the caller is free to change."""
    source = as_ran(run)["problem"]
    if run.get("scale") != source:
        source = cell_of(run, algorithms, problems).source
    if not isinstance(source, str):
        return source
    kept = named_problem(source, int(run["n_obj"]))
    kept.pareto_front()  # some take seconds, so the copy gets it too
    return deepcopy(kept)
