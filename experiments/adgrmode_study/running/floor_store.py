"""IGD floors, kept so that the book need not search for them again.

A kept floor is used only for the same search code, the same number of points, and a problem
that gives the same probe values. Probes are compared with a tolerance, because a hash of
rounded numbers could differ between machines.

The files are those of ``json_cache.py``. The published one holds the paper's instances.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from adgrmode import _patches
from adgrmode.problems import Problem
from adgrmode.problems.wfg import WFG
from adgrmode_study.columns import INSTANCE
from adgrmode_study.folders import data_folder
from adgrmode_study.protocol import DTLZ, N_OBJ, WFG_UNIT
from adgrmode_study.running import floors, wfg_floor
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.fingerprint import fingerprint, manifest
from adgrmode_study.running.json_cache import Records, Row
from adgrmode_study.running.store import Store, slug
from adgrmode_study.running.worker import now

FORMAT = 1
_FIELDS = [*INSTANCE, "size", *floors.Floor._fields, "code", "probe", "created"]
_RECORDS = Records("floors", _FIELDS, FORMAT)
_CODE = fingerprint(floors.__name__)
_patches.watch([floors.__name__, wfg_floor.__name__])


def published_file() -> Path:
    """Where the floors of the paper's instances are kept."""
    return data_folder() / "benchmarks" / "igd_floors.json"


def floors_of(runs: pd.DataFrame) -> pd.DataFrame:
    """The floor of each DTLZ and WFG-unit instance in ``runs``, searched for if not kept.

    ``size`` is the number of points allowed: any (0) on WFG, and on DTLZ the paper's
    population or that of the runs, whichever is larger. ``floor`` is the lower of the searches.
    """
    table = pd.DataFrame(_rows(runs), columns=_FIELDS[:-3])
    return table.assign(floor=table[["first", "second"]].min(axis=1))


def publish() -> None:
    """Make the floors of the paper's instances, for today's code, the published ones."""
    instances = pd.DataFrame(product(DTLZ + WFG_UNIT, N_OBJ), columns=INSTANCE)
    _RECORDS.write(published_file(), _rows(instances.assign(pop_size=0)))


def _rows(runs: pd.DataFrame) -> list[Row]:
    folder = Store().local / "igd_floors"
    kept = _RECORDS.current(published_file(), folder, _CODE)
    chosen, rows = runs[runs["problem"].isin(DTLZ + WFG_UNIT)], []
    for (name, n_obj), used in chosen.groupby(INSTANCE, sort=False)["pop_size"].max().items():
        problem = named_problem(name, int(n_obj))
        size = 0 if isinstance(problem, WFG) else max(problem.pop_size, int(used))
        wanted: Row = {
            "problem": name,
            "n_obj": int(n_obj),
            "size": size,
            "probe": _probe(problem),
        }
        row = next((row for row in kept if _matches(row, wanted)), None)
        if row is None:
            floor = _search(problem, size)
            row = wanted | floor._asdict() | {"code": _CODE, "created": now()}
            kept.append(row)
            _RECORDS.write(folder / f"{slug(name)}-{n_obj}-{size}.json", [row])
        rows.append(row | {"problem": name})
    return rows


def _search(problem: Problem, size: int) -> floors.Floor:
    """Search for a floor. Patched code may not, since the result is kept as the library's."""
    patches = _patches.patches(manifest(floors.__name__))
    if patches:
        raise _patches.refusal(patches[0])
    if isinstance(problem, WFG):
        return floors.attainable(problem)
    return floors.placed(problem.pareto_front(), size)


def _probe(problem: Problem) -> list[float]:
    """A few numbers that change with the reference front, and on WFG with function and bounds."""
    parts = [problem.pareto_front()]
    if isinstance(problem, WFG):
        shares = np.outer(np.arange(1, 65), np.sqrt(np.arange(problem.n_var) + 2.1)) % 1
        parts.append(problem.evaluate(problem.lower + shares * (problem.upper - problem.lower)))
    waves = np.sqrt(np.arange(2, 2 + 3 * parts[0].shape[1])).reshape(-1, 3)
    means = [round(float(v), 9) for F in parts for v in np.cos(F @ waves).mean(axis=0)]
    return [len(parts[0]), *means]


def _matches(row: Row, wanted: Row) -> bool:
    """Names do not count: DTLZ2, 3 and 4 have one front, and so one floor."""
    alike = all(row[key] == wanted[key] for key in ("n_obj", "size"))
    return alike and np.allclose(row["probe"], wanted["probe"], rtol=0, atol=1e-6)
