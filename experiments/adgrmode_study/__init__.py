"""Experiments on top of the library: their protocol, and running, judging and showing them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from adgrmode_study.labels import METRIC_NAMES
from adgrmode_study.notebook import read_parameters
from adgrmode_study.own.pymoo_rivals import from_pymoo
from adgrmode_study.own.score import score
from adgrmode_study.running.curve_store import curves_of
from adgrmode_study.running.filing import cells_of, planned, run_reading, run_readings
from adgrmode_study.running.fronts import fronts_of
from adgrmode_study.running.grids import CampaignError, run_grid
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.published import load_results
from adgrmode_study.running.solutions import measure, solutions
from adgrmode_study.running.steps import run_steps
from adgrmode_study.running.store import Store, StoreWarning

if TYPE_CHECKING:
    from adgrmode_study.judging.statistics import compare
    from adgrmode_study.showing.figures.ranks import rank_diagram
    from adgrmode_study.showing.tables.comparisons import results_table

# Imported on first use, so that a worker starts without scipy.stats and matplotlib.
_LATER = {
    "compare": "judging.statistics",
    "results_table": "showing.tables.comparisons",
    "rank_diagram": "showing.figures.ranks",
}


def __getattr__(name: str) -> Any:
    if name in _LATER:
        return getattr(import_module(f"adgrmode_study.{_LATER[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "METRIC_NAMES",
    "CampaignError",
    "Store",
    "StoreWarning",
    "cells_of",
    "compare",
    "curves_of",
    "from_pymoo",
    "fronts_of",
    "load_results",
    "make_cells",
    "measure",
    "planned",
    "rank_diagram",
    "read_parameters",
    "results_table",
    "run_grid",
    "run_reading",
    "run_readings",
    "run_steps",
    "score",
    "solutions",
]
