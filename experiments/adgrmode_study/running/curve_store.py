"""Convergence curves: stored runs made again from their seeds, and scored along the way.

A shorter run would not do, because the adaptive grid's schedule depends on the budget.

A kept curve is used only for a run with the same key, last population and final HV, and for the
same code to watch and score it. So whatever outdates a run outdates its curve.
"""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from adgrmode import metrics
from adgrmode.kernels import volume
from adgrmode.minimize import minimize
from adgrmode.result import Result
from adgrmode_study.judging import scores
from adgrmode_study.records import Records, Row, checksum, code_of
from adgrmode_study.running.cells import Cell, digest
from adgrmode_study.running.progress import bar, say
from adgrmode_study.running.solutions import cell_of
from adgrmode_study.running.store import INSTANCE, Store, StoreWarning, data_folder
from adgrmode_study.running.worker import now

_CELL = ["ran_algorithm", "ran_problem", "n_obj", "pop_size", "generations", "hv_samples"]
_KEY = [*_CELL, "seed", "digest", "hv"]
_RECORDS = Records("curves", [*_KEY, "evaluations", "curve", "code", "created"], 1)


def _watch(cell: Cell, seed: int) -> tuple[dict[int, float], str]:
    """One run's HV by evaluations, at steps that are closer early on; and the run's digest."""
    due = set(np.ceil(cell.generations * np.arange(17) ** 2 / 256))
    curve = {}

    def look(so_far: Result) -> None:
        if so_far.generations in due:
            F = so_far.F if so_far.feasible else so_far.F[:0]
            hv = metrics.hypervolume(F, cell.problem, samples=cell.hv_samples, seed=seed)
            curve[int(so_far.evaluations)] = round(hv, 6)

    budget: dict[str, Any] = {"pop_size": cell.pop_size, "generations": cell.generations}
    end = minimize(cell.problem, cell.algorithm, seed=seed, callback=look, progress=False, **budget)
    return curve, digest(end)


_CODE = code_of(_watch, metrics, volume)


def published_file() -> Path:
    """Where the book's curves are kept."""
    return data_folder() / "benchmarks" / "curves.json"


def curves_of(runs: pd.DataFrame, algorithms: Any = None, problems: Any = None) -> pd.DataFrame:
    """For runs from ``run_reading``, a row for each run and number of ``evaluations``, with HV.

    Pass ``algorithms`` and ``problems`` if they hold your own.
    """
    scores.require(runs, "hv")
    rows = _rows(runs, algorithms, problems)
    points = {"evaluations": [r["evaluations"] for r in rows], "hv": [r["curve"] for r in rows]}
    table = runs[[*INSTANCE, "algorithm", "seed", "reading", "departs"]].assign(**points)
    return table.explode(list(points), ignore_index=True).astype({"evaluations": int, "hv": float})


def publish(runs: pd.DataFrame) -> None:
    """Make the curves of ``runs``, for today's code, the published ones."""
    _RECORDS.write(published_file(), _rows(runs, None, None))


def _rows(runs: pd.DataFrame, algorithms: Any, problems: Any) -> list[Row]:
    folder = Store().local / "curves"
    kept = {_key(row): row for row in _RECORDS.current(published_file(), folder, _CODE)}
    keys = [_key(run) for run in runs[_KEY].to_dict("records")]
    missing = runs[[key not in kept for key in keys]].drop_duplicates(_KEY)
    say(f"{len(keys):,} curves: {len(keys) - len(missing):,} cached, {len(missing):,} to compute.")
    differing = 0
    with bar(len(missing), "watching") as progress:
        for _, group in missing.groupby(_CELL, sort=False):
            cell, rows = cell_of(group.iloc[0], algorithms, problems), []
            for run in group[_KEY].to_dict("records"):
                curve, last = _watch(cell, run["seed"])
                points = {"evaluations": list(curve), "curve": list(curve.values())}
                kept[_key(run)] = row = run | points | {"code": _CODE, "created": now()}
                if last == run["digest"]:
                    rows.append(row)
                progress.update()
            differing += len(group) - len(rows)
            if rows:  # the curve of another run must not be kept as this one's
                _RECORDS.write(folder / f"{checksum(list(map(_key, rows)))}.json", rows)
    if differing:
        message = f"{differing:,} seeds give other runs here than the stored ones; drawing these."
        warnings.warn(message, StoreWarning, stacklevel=3)
    return [kept[key] for key in keys]


def _key(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _KEY)
