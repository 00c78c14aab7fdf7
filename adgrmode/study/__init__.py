"""Experiments on top of the library: their protocol, and running, judging and showing them."""

from functools import partial

from adgrmode._released.paths import moved_module
from adgrmode.study.labels import METRIC_NAMES
from adgrmode.study.notebook import read_parameters
from adgrmode.study.running.campaign import CampaignError, run_grid
from adgrmode.study.running.filing import cells_of, planned, run_reading, run_readings
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.published import load_results
from adgrmode.study.running.solutions import solutions
from adgrmode.study.running.steps import run_steps
from adgrmode.study.running.store import Store, StoreWarning

__getattr__ = partial(moved_module, __name__)
__all__ = [
    "METRIC_NAMES",
    "CampaignError",
    "Store",
    "StoreWarning",
    "cells_of",
    "load_results",
    "make_cells",
    "planned",
    "read_parameters",
    "run_grid",
    "run_reading",
    "run_readings",
    "run_steps",
    "solutions",
]
