"""The solutions behind a stored run: read if they were kept, else made again from the seed."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from adgrmode_study import parameters
from adgrmode_study.running.cells import Cell, digest
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.store import CELL, Store, StoreWarning, describe


def median_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """For each instance and algorithm, the run of median HV (the lower of two middle ones).

    Runs of equal HV are ordered by IGD. Runs of different settings each get their own median.
    """
    groups = runs.groupby([name for name in CELL if name in runs], sort=False, dropna=False)
    ordered = (group.sort_values(["hv", "igd"], ascending=[True, False]) for _, group in groups)
    return runs.loc[[group.index[(len(group) - 1) // 2] for group in ordered]]


def cell_of(run: pd.Series, algorithms: Any = None, problems: Any = None) -> Cell:
    """The cell of a stored run. Your own algorithm or problem must be among those given."""
    algorithm, problem = (run.get(f"ran_{name}", run[name]) for name in ("algorithm", "problem"))
    if algorithms is not None:
        given = {a.label: a for a in parameters.algorithm_list(algorithms)}
        algorithm = given.get(algorithm, algorithm)
    if problems is not None:
        named = {getattr(p, "name", p): p for p in parameters.problem_list(problems)}
        problem = named.get(problem, problem)
    sizes = run[["n_obj", "pop_size", "generations", "hv_samples", "timed"]]
    return make_cells([algorithm], [problem], *sizes)[0]


def solutions(
    run: pd.Series, algorithms: Any = None, problems: Any = None, store: Store | None = None
) -> pd.DataFrame:
    """The non-dominated solutions of one row of results, as columns x1.. and f1...

    Pass ``algorithms`` and ``problems`` as given to :func:`run_grid` if they hold your own.
    """
    store = store or Store()
    if (kept := store.read_front(run["digest"])) is not None:
        return kept
    result = cell_of(run, algorithms, problems).solve(int(run["seed"]))
    names = [
        f"{v}{i + 1}" for v, A in (("x", result.X), ("f", result.F)) for i in range(A.shape[1])
    ]
    table = pd.DataFrame(np.hstack([result.X, result.F]), columns=names).infer_objects()
    if digest(result) != run["digest"]:
        message = f"Today's code does not repeat the stored run of {describe(run)}; using its own."
        warnings.warn(message, StoreWarning, stacklevel=2)
    store.add_front(digest(result), table)
    return table
