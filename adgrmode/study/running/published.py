"""The published runs, read as they are."""

import warnings

import pandas as pd

from adgrmode.study import protocol
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.store import CELL, COLUMNS, KEY, Store, StoreWarning


def load_results(store: Store | None = None) -> pd.DataFrame:
    """The published runs of the paper's protocol, a row each. Nothing is computed.

    Warns if runs are missing, or if the code has changed since they were last confirmed.
    """
    cells = [cell for grid in protocol.PAPER for cell in make_cells(**grid)]
    wanted = pd.DataFrame([(*cell.key, cell.code) for cell in cells], columns=[*CELL, "today"])
    stored = (store or Store()).read(wanted["algorithm"], local=False)
    results = wanted.merge(stored[stored["seed"].between(1, protocol.RUNS)], on=CELL)
    results = results.drop_duplicates(KEY, keep="last").reset_index(drop=True)
    missing = len(cells) * protocol.RUNS - len(results)
    stale = int((results["code"] != results["today"]).sum())
    for count, state in ((missing, "are missing"), (stale, "come from code that has changed")):
        if count:
            message = f"{count:,} published runs {state}. run_grid checks and recomputes them."
            warnings.warn(message, StoreWarning, stacklevel=2)
    return results[COLUMNS]
