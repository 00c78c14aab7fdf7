"""Convergence curves: stored runs made again from their seeds, and scored along the way.

A shorter run would not do, because the adaptive grid's schedule depends on the budget.

A kept curve is used only for a run with the same key, last population and final HV, and for the
same code to watch and score it. So whatever outdates a run outdates its curve. The curves of a
user's own code are never kept.
"""

import math
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from adgrmode import _patches
from adgrmode_study.columns import INSTANCE
from adgrmode_study.folders import data_folder
from adgrmode_study.own.stamps import OWN
from adgrmode_study.running import scoring
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fingerprint import fingerprint
from adgrmode_study.running.json_cache import Records, Row, checksum
from adgrmode_study.running.progress import bar, say
from adgrmode_study.running.shipped import patches_of
from adgrmode_study.running.solutions import cell_of, repeatable
from adgrmode_study.running.store import Store, StoreWarning
from adgrmode_study.running.worker import now

_CELL = ["ran_algorithm", "ran_problem", "n_obj", "pop_size", "generations", "hv_samples"]
_KEY = [*_CELL, "seed", "digest", "hv"]
_RECORDS = Records("curves", [*_KEY, "evaluations", "curve", "code", "created"], 1)
# The shares of a run after which it is scored, closer together early on.
_SHARES = [step**2 / 256 for step in range(17)]
_DECIMALS = 6
_CODE = checksum([fingerprint(scoring.__name__), _SHARES, _DECIMALS])


def _watch(cell: Cell, seed: int) -> tuple[dict[int, float], str]:
    """One run's HV by evaluations, and the run's digest."""
    due = {math.ceil(cell.generations * share) for share in _SHARES}
    problem = cell.problem
    stages = cell._run(seed, due)
    curve = {}
    for found in stages:
        curve[int(found.evaluations)] = round(cell._scores(found, problem, seed)["hv"], _DECIMALS)
    return curve, stages[-1].digest


def published_file() -> Path:
    """Where the book's curves are kept."""
    return data_folder() / "benchmarks" / "curves.json"


def curves_of(runs: pd.DataFrame, algorithms: Any = None, problems: Any = None) -> pd.DataFrame:
    """A row for each run and number of ``evaluations``, with its HV by then.

    If another process ran your own code, pass ``algorithms`` and ``problems`` as they were given
    to ``run_grid``.
    """
    runs = _with_what_ran(repeatable(runs))
    _require_one_setting(runs)
    rows = _rows(runs, algorithms, problems)
    points = {"evaluations": [r["evaluations"] for r in rows], "hv": [r["curve"] for r in rows]}
    notes = {name: runs[name].fillna("") for name in ("reading", "departs") if name in runs}
    table = runs[[*INSTANCE, "algorithm", "seed"]].assign(**notes, **points)
    return table.explode(list(points), ignore_index=True).astype({"evaluations": int, "hv": float})


def _with_what_ran(runs: pd.DataFrame) -> pd.DataFrame:
    """Rows of ``run_grid`` ran as they are named. Joining rows may have made counts floats."""
    runs = runs.reset_index(drop=True)
    for name in ("algorithm", "problem"):
        runs[f"ran_{name}"] = runs.get(f"ran_{name}", runs[name]).fillna(runs[name])
    return runs.astype(dict.fromkeys([*_CELL[2:], "seed"], int))


def _require_one_setting(runs: pd.DataFrame) -> None:
    """Refuse runs whose curves would be drawn as one although their settings differ."""
    for (algorithm, problem, m), group in runs.groupby(["algorithm", *INSTANCE], sort=False):
        for name in _CELL:
            if group[name].nunique() > 1:
                raise ValueError(
                    f"The runs of {algorithm} on {problem}, M = {m} differ in {name}. Keep one "
                    "setting, or give each its own name in the column algorithm."
                )


def publish(runs: pd.DataFrame) -> None:
    """Make the curves of ``runs``, for today's code, the published ones."""
    _RECORDS.write(published_file(), _rows(runs, None, None))


def _rows(runs: pd.DataFrame, algorithms: Any, problems: Any) -> list[Row]:
    folder = Store().local / "curves"
    kept = {_key(row): row for row in _RECORDS.current(published_file(), folder, _CODE)}
    rows: dict[int, Row] = {}
    work = []
    patches = _patches.patches()
    runs = runs.reset_index(drop=True)
    stamps = runs.get("code", pd.Series("", runs.index))
    for _, group in runs.groupby([*_CELL, stamps], sort=False, dropna=False):
        cell = cell_of(group.iloc[0], algorithms, problems)
        is_patched = bool(patches_of(cell, patches))
        ran_own_code = str(stamps[group.index[0]]).startswith(OWN)
        is_shipped = cell.code is not None and not (is_patched or ran_own_code)
        missing = {}
        for place, run in group[_KEY].to_dict("index").items():
            if is_shipped and _key(run) in kept:
                rows[place] = kept[_key(run)]
            else:
                missing[place] = run
        work.append((cell, is_shipped, missing))
    count = len(runs) - len(rows)
    say(f"{len(runs):,} curves: {len(rows):,} cached, {count:,} to compute.")
    differing = 0
    with bar(count, "watching") as progress:
        for cell, is_shipped, missing in work:
            repeated = []
            for place, run in missing.items():
                rows[place], is_same = _made_again(cell, run)
                if is_same:  # the curve of another run must not be kept as this one's
                    repeated.append(rows[place])
                progress.update()
            differing += len(missing) - len(repeated)
            if repeated and is_shipped:
                _RECORDS.write(folder / f"{checksum(list(map(_key, repeated)))}.json", repeated)
    if differing:
        message = f"{differing:,} seeds give other runs here than the stored ones; drawing these."
        warnings.warn(message, StoreWarning, stacklevel=3)
    return [rows[place] for place in runs.index]


def _made_again(cell: Cell, run: Row) -> tuple[Row, bool]:
    """``run`` with its curve, and whether that ends as the run did."""
    curve, digest = _watch(cell, run["seed"])
    values = list(curve.values())
    row = run | {"evaluations": list(curve), "curve": values, "code": _CODE, "created": now()}
    return row, digest == run["digest"] and abs(values[-1] - run["hv"]) < 10**-_DECIMALS


def _key(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _KEY)
