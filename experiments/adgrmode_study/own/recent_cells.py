"""The cells of a reader's own code that this process has run, since a row holds only names."""

from collections.abc import Mapping
from typing import Any

from adgrmode_study.columns import CELL
from adgrmode_study.running.cells import Cell

_NAMES = ["code", "scale", *CELL]
_CELLS: dict[tuple[Any, ...], Cell] = {}


def remember(run: Mapping[str, Any], cell: Cell) -> None:
    """Keep the cell that made and scored a row."""
    _CELLS[tuple(run[name] for name in _NAMES)] = cell


def cell_of(run: Mapping[str, Any]) -> Cell | None:
    """The cell that made a row, whose ``algorithm`` and ``problem`` say what ran."""
    return _CELLS.get(tuple(run.get(name) for name in _NAMES))
