"""The published runs, read as they are."""

import warnings
from typing import Any

import pandas as pd

from adgrmode_study import parameters, protocol, readings
from adgrmode_study.columns import CELL, COLUMNS, KEY
from adgrmode_study.readings import READINGS, realised
from adgrmode_study.running.filing import Filing, file
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.store import Store, StoreWarning


def load_results(store: Store | None = None, *, reading: str | None = None) -> pd.DataFrame:
    """The published runs of the paper's protocol, a row each. Nothing is computed.

    Warns if runs are missing, or if the code has changed since they were computed.

    Args:
        store: Where the published runs are.
        reading: ``stated`` or ``fitted``. This adds ``printed_algorithm`` and ``printed_problem``,
            the names that the paper prints for each run's cell. With no reading, the runs are
            those of the stated one, but with WFG searched in [0, 1].
    """
    reading = parameters.reading_name(reading)
    if reading is None:
        return _published(protocol.PAPER, store)
    ran = [realised(case, READINGS[reading]) for case in protocol.STATED]
    plan = list(map(Filing, protocol.STATED, ran, ran))
    filed = file(_published(readings.grids(ran), store), plan, reading)
    names = {"algorithm": "printed_algorithm", "problem": "printed_problem"}
    filed = filed.rename(columns=names | {f"ran_{name}": name for name in names})
    return filed[[*COLUMNS, *names.values()]]


def _published(grids: list[dict[str, Any]], store: Store | None) -> pd.DataFrame:
    cells = [cell for grid in grids for cell in make_cells(**grid)]
    wanted = pd.DataFrame([(*cell.key, cell.code) for cell in cells], columns=[*CELL, "today"])
    stored = (store or Store()).read(wanted["algorithm"], local=False)
    results = wanted.merge(stored[stored["seed"].between(1, protocol.RUNS)], on=CELL)
    results = results.drop_duplicates(KEY, keep="last").reset_index(drop=True)
    missing = len(cells) * protocol.RUNS - len(results)
    stale = int((results["ran_code"] != results["today"]).sum())
    for count, state in ((missing, "are missing"), (stale, "come from code that has changed")):
        if count:
            message = f"{count:,} published runs {state}. run_grid recomputes them."
            warnings.warn(message, StoreWarning, stacklevel=2)
    return results[COLUMNS]
