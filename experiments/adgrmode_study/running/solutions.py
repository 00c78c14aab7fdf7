"""The solutions behind a stored run: read if they were kept, else made again from the seed."""

import warnings
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from adgrmode._schema import numbered
from adgrmode.algorithms import Algorithm
from adgrmode.problems import FIXED, Problem
from adgrmode_study import parameters
from adgrmode_study.columns import CELL, describe
from adgrmode_study.own import recent_cells, scalable
from adgrmode_study.own.stamps import OWN
from adgrmode_study.readings import CHANGES, Case, realised
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.progress import say
from adgrmode_study.running.store import Store, StoreWarning


def median_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """For each instance and algorithm, the run of median HV (the lower of two middle ones).

    Runs of equal HV are ordered by IGD. Runs of different settings each get their own median.
    """
    groups = runs.groupby([name for name in CELL if name in runs], sort=False, dropna=False)
    ordered = (group.sort_values(["hv", "igd"], ascending=[True, False]) for _, group in groups)
    return runs.loc[[group.index[(len(group) - 1) // 2] for group in ordered]]


def repeatable(runs: pd.DataFrame) -> pd.DataFrame:
    """``runs`` without those that ``score`` took from another tool, which we cannot make again."""
    foreign = runs["digest"].isna() if "digest" in runs else pd.Series(True, runs.index)
    names = ", ".join(map(str, runs.loc[foreign, "algorithm"].unique()))
    if foreign.all():
        raise ValueError(f"Only runs made here can be made again, which {names or 'none'} are not.")
    if foreign.any():
        say(f"Leaving out {names}, which did not run here.")
    return runs[~foreign.to_numpy()]


def cell_of(run: pd.Series, algorithms: Any = None, problems: Any = None) -> Cell:
    """The cell of a stored run.

    Your own algorithm or problem must be among those given, unless this process made the run.
    """
    row = run.to_dict()
    for name in ("algorithm", "problem"):
        if pd.notna(row.get(f"ran_{name}")):
            row[name] = row[f"ran_{name}"]
    m = int(row["n_obj"])
    is_own = str(row.get("code", OWN)).startswith(OWN)
    made = recent_cells.cell_of(row)
    algorithm: Any = _algorithm(algorithms, row["algorithm"])
    problem: Any = None
    if is_own and problems is not None:
        problem = scalable.find(parameters.problem_list(problems), row["problem"], m)
    if made is not None and problem is None:
        return replace(made, algorithm=algorithm or made.algorithm)
    algorithm = algorithm or (made.algorithm if made else row["algorithm"])
    problem = problem or row["problem"]
    try:
        parameters.algorithm_list([algorithm])
        parameters.problem_list([problem])
    except ValueError:
        raise ValueError(
            f"{row['algorithm']} on {row['problem']}, M = {m}, is your own, and did not run in "
            "this process. Pass algorithms= and problems= as you gave them to run_grid."
        ) from None
    n_obj = None if isinstance(problem, Problem) or problem in FIXED else m
    settings = (row[name] for name in ("pop_size", "generations", "hv_samples", "timed"))
    return make_cells([algorithm], [problem], n_obj, *settings)[0]


def _algorithm(algorithms: Any, label: str) -> Algorithm | None:
    """The one of ``algorithms`` that has this label, as it is or under the fitted reading."""
    given = [] if algorithms is None else parameters.algorithm_list(algorithms)
    fitted = (realised(Case(each, "", None), CHANGES).algorithm for each in given)
    return next((each for each in chain(given, fitted) if each.label == label), None)


def solutions(
    run: pd.Series, algorithms: Any = None, problems: Any = None, store: Store | None = None
) -> pd.DataFrame:
    """The non-dominated solutions of one row of results, as columns x1.. and f1...

    If the run is of your own code and another process made it, pass ``algorithms`` and
    ``problems`` as they were given to :func:`run_grid`.
    """
    if pd.isna(run.get("digest")):
        raise ValueError(f"{run['algorithm']} did not run here, so its solutions are not kept.")
    store = store or Store()
    kept = store.read_front(run["digest"])
    if kept is not None:
        return kept
    cell = cell_of(run, algorithms, problems)
    (found,) = cell._run(int(run["seed"]), [cell.generations])
    names = [*numbered("x", found.X.shape[1]), *numbered("f", found.F.shape[1])]
    table = pd.DataFrame(np.hstack([found.X, found.F]), columns=names).infer_objects()
    if found.digest != run["digest"]:
        message = f"Today's code does not repeat the stored run of {describe(run)}; using its own."
        warnings.warn(message, StoreWarning, stacklevel=2)
    store.add_front(found.digest, table)
    return table
