"""Convergence curves: stored runs made again from their seeds, and scored along the way.

A shorter run would not do, because the adaptive grid's schedule depends on the budget.

A kept curve is used only for a run with the same key, last population and final HV, and for the
same code to watch and score it. So whatever outdates a run outdates its curve. The curves of a
user's own code are never kept.
"""

import math
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from adgrmode import _patches, checks
from adgrmode_study.columns import INSTANCE, METRICS, OWN
from adgrmode_study.folders import data_folder
from adgrmode_study.running import scoring
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fingerprint import fingerprint
from adgrmode_study.running.json_cache import Records, Row, checksum
from adgrmode_study.running.progress import say
from adgrmode_study.running.remaking import by_cell, remade, repeatable
from adgrmode_study.running.shipped import patches_of
from adgrmode_study.running.store import Store, StoreWarning, unless_read_only
from adgrmode_study.running.worker import now

_CELL = ["ran_algorithm", "ran_problem", "n_obj", "pop_size", "generations", "hv_samples"]
_KEY = [*_CELL, "seed", "digest", "hv"]
_RECORDS = Records("curves", [*_KEY, "evaluations", "curve", "code", "created"], 1)
# The shares of a run after which it is scored, closer together early on.
_SHARES = [step**2 / 256 for step in range(17)]
_DIGITS = 6
_CODE = checksum([fingerprint(scoring.__name__), _SHARES, _DIGITS])
# What a figure's caption and its checks read, if the runs have it.
_CARRIED = [*_CELL[:2], *_CELL[3:5], "reading", "departs", "full_budget"]
_CARRIED += ["code", "rival", "scale", "reference"]


def _watch(metric: str, cell: Cell, seed: int) -> Row:
    """One run's scores by its evaluations, and the run's digest."""
    due = {math.ceil(cell.generations * share) for share in _SHARES}
    stages = {int(found.evaluations): found for found in cell._run(seed, due)}
    scores = [cell.scores(found, seed, [metric])[metric] for found in stages.values()]
    curve = [float(f"{score:.{_DIGITS}g}") for score in scores]
    return {"evaluations": list(stages), "curve": curve, "digest": stages[max(stages)].digest}


def published_file() -> Path:
    """Where the book's curves are kept."""
    return data_folder() / "benchmarks" / "curves.json"


def curves_of(
    runs: pd.DataFrame, algorithms: Any = None, problems: Any = None, *, metric: str = "hv"
) -> pd.DataFrame:
    """A row for each run and number of ``evaluations``, with its score by then.

    The runs are made again from their seeds, on all cores. If another process ran your own code,
    pass ``algorithms`` and ``problems`` as they were given to ``run_grid``.

    Args:
        metric: ``hv``, ``igd`` or ``igd_plus``, which also names the column of scores.
    """
    metric = checks.find_name(str(metric).replace("+", "_plus"), METRICS, "metric")
    runs = _with_what_ran(repeatable(runs))
    _require_one_setting(runs)
    rows = _rows(runs, algorithms, problems, metric)
    points = {"evaluations": [r["evaluations"] for r in rows], metric: [r["curve"] for r in rows]}
    carried = [name for name in _CARRIED if name in runs]
    table = runs[[*INSTANCE, "algorithm", "seed", *carried]].assign(**points)
    table = table.fillna({"reading": "", "departs": ""}).explode(list(points), ignore_index=True)
    return table.astype({"evaluations": int, metric: float})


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
    _RECORDS.write(published_file(), _rows(runs, None, None, "hv"))


def _rows(runs: pd.DataFrame, algorithms: Any, problems: Any, metric: str) -> list[Row]:
    """For each run, its key and its curve."""
    store = Store()
    code = _CODE if metric == "hv" else checksum([_CODE, metric])
    stored = _RECORDS.current(published_file(), store.local / "curves", code)
    kept = {_key(row): row for row in stored}
    patches = _patches.patches()
    rows = runs.to_dict("records")
    missing: dict[Cell, list[Row]] = {}
    for cell, group in by_cell(rows, algorithms, problems).items():
        if not cell.has_front:
            raise ValueError(f"The reference front of {cell.problem.name} is not in the store.")
        is_shipped = not (group[0]["code"].startswith(OWN) or patches_of(cell, patches))
        for run in group:
            run["is_shipped"] = is_shipped
            if is_shipped and _key(run) in kept:
                run.update(kept[_key(run)])
            else:
                missing.setdefault(cell, []).append(run)
    count = sum(map(len, missing.values()))
    say(f"{len(rows):,} curves: {len(rows) - count:,} cached, {count:,} to compute.")
    repeated = []
    for run, again in remade(missing, partial(_watch, metric), "watching"):
        run.update(evaluations=again["evaluations"], curve=again["curve"], code=code, created=now())
        ends_alike = math.isclose(again["curve"][-1], run[metric], rel_tol=10 ** (1 - _DIGITS))
        if ends_alike and again["digest"] == run["digest"]:
            repeated.append(run)  # the curve of another run must not be kept as this one's
    if len(repeated) < count:
        message = f"{count - len(repeated):,} seeds give other runs here than the stored ones"
        warnings.warn(f"{message}; drawing these.", StoreWarning, stacklevel=3)
    new = [run for run in repeated if run["is_shipped"]]
    if new:
        name = checksum([code, *map(_key, new)])
        with unless_read_only(store):
            _RECORDS.write(store.local / "curves" / f"{name}.json", new)
    return rows


def _key(row: Row) -> tuple[Any, ...]:
    return tuple(row[name] for name in _KEY)
