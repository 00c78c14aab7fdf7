"""The solutions behind stored runs: read if they were kept, else made again from their seeds."""

import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd

from adgrmode.engine._calling import note
from adgrmode.kernels.jit import Floats
from adgrmode_study.columns import CELL, describe
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.remaking import by_cell, remade
from adgrmode_study.running.store import Solutions, Store, StoreWarning, unless_read_only
from adgrmode_study.running.worker import Row


def median_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """For each instance and algorithm, the run of median HV (the lower of two middle ones).

    Runs of equal HV are ordered by IGD. Runs of different settings each get their own median, and
    the column ``seeds`` says of how many.
    """
    groups = runs.groupby([name for name in CELL if name in runs], sort=False, dropna=False)
    ordered = runs.assign(_group=groups.ngroup(), seeds=groups["hv"].transform("size"))
    ordered = ordered.sort_values(["_group", "hv", "igd"], ascending=[True, True, False])
    place = ordered.groupby("_group").cumcount().to_numpy()
    return ordered[place == (ordered["seeds"].to_numpy() - 1) // 2].drop(columns="_group")


def solutions(
    run: pd.Series, algorithms: Any = None, problems: Any = None, store: Store | None = None
) -> pd.DataFrame:
    """The feasible non-dominated solutions of one row of results, as columns x1.. and f1...

    Those of your own code are kept in the store. Any others are made again from the seed.
    """
    return solutions_of([run.to_dict()], algorithms, problems, store)[0].table()


def measure(
    runs: pd.DataFrame,
    function: Callable[[Floats], float],
    algorithms: Any = None,
    problems: Any = None,
    store: Store | None = None,
) -> pd.Series:
    """A metric of your own for each run: ``runs["spacing"] = measure(runs, spacing)``.

    Fronts that were not kept are made again from their seeds, on all cores, and then kept.

    Args:
        runs: Rows of :func:`run_grid`, :func:`run_reading` or :func:`score`.
        function: Gives a number for a run's final front: a row for each feasible non-dominated
            solution, in the problem's own units and signs. A run that found none has no rows.
        algorithms: As given to :func:`run_grid`; needed only if a front of your own code is lost.
        problems: Likewise.
        store: Where fronts are read and kept.
    """
    if not callable(function):
        raise TypeError(f"measure needs a function of a front, not {function!r:.80}.")
    rows = runs.to_dict("records")
    values = []
    for run, found in zip(rows, solutions_of(rows, algorithms, problems, store), strict=True):
        try:
            values.append(float(function(found.F.copy())))
        except Exception as error:
            where = "{algorithm} on {problem}, M = {n_obj}, seed {seed}".format_map(run)
            note(error, f"It must give one number. The front had shape {found.F.shape}: {where}.")
            raise
    return pd.Series(values, runs.index, float, getattr(function, "__name__", None))


def solutions_of(
    runs: list[Row], algorithms: Any = None, problems: Any = None, store: Store | None = None
) -> list[Solutions]:
    """The solutions of each of these rows."""
    store = store or Store()
    for run in runs:
        if pd.isna(run.get("digest")):
            raise ValueError(f"{run['algorithm']} did not run here, so its front is not kept.")
    found = store.read_fronts({run["digest"] for run in runs})
    missing = [run for run in runs if run["digest"] not in found]
    for run in missing:
        if pd.isna(run.get("code")):
            raise ValueError(f"The front of {run['algorithm']} is not kept: call score again.")
    for run, again in remade(by_cell(missing, algorithms, problems), _solved, "running again"):
        if again["digest"] != run["digest"]:
            message = f"Today's code does not repeat the stored run of {describe(run)}"
            warnings.warn(f"{message}; using its own.", StoreWarning, stacklevel=3)
        found[run["digest"]] = again["solutions"]
        with unless_read_only(store):
            store.add_front(again["digest"], again["solutions"])
    return [found[run["digest"]] for run in runs]


def _solved(cell: Cell, seed: int) -> Row:
    (found,) = cell._run(seed, [cell.generations])
    return {"digest": found.digest, "solutions": Solutions.of(found)}
