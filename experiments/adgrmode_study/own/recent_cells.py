"""The cells of a user's own code that this process has run, since a row holds only their names."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from adgrmode_study.columns import CELL
from adgrmode_study.running.cells import Cell

# By the stamp of their runs and their key, the latest last.
_CELLS: dict[tuple[Any, ...], Cell] = {}


def remember(cells: Iterable[Cell], runs: pd.DataFrame) -> None:
    """Keep those of ``cells`` that names alone could not make again. ``runs`` are their rows."""
    own = {cell.key: cell for cell in cells if cell.code is None}
    if not own:
        return
    for code, *key in runs[["code", *CELL]].drop_duplicates().to_numpy(object).tolist():
        if tuple(key) in own:
            _CELLS.pop((code, *key), None)
            _CELLS[code, *key] = own[tuple(key)]


def cell_of(run: Mapping[str, Any]) -> Cell | None:
    """The cell that made a row, whose ``algorithm`` and ``problem`` say what ran."""
    return _CELLS.get((run.get("code"), *(run[name] for name in CELL)))


def latest_on(problem: str, n_obj: int) -> Cell | None:
    """The cell that last ran on the user's problem of this name and size."""
    for cell in reversed(_CELLS.values()):
        if not isinstance(cell.source, str) and (cell.source.name, cell.n_obj) == (problem, n_obj):
            return cell
    return None
