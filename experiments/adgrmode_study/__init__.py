"""Experiments on top of the library: their protocol, and running, judging and showing them."""

from adgrmode_study._released.paths import moved_module
from adgrmode_study.labels import METRIC_NAMES
from adgrmode_study.notebook import read_parameters
from adgrmode_study.running.campaign import CampaignError, run_grid
from adgrmode_study.running.filing import cells_of, planned, run_reading, run_readings
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.published import load_results
from adgrmode_study.running.solutions import solutions
from adgrmode_study.running.steps import run_steps
from adgrmode_study.running.store import Store, StoreWarning

__getattr__ = moved_module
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
