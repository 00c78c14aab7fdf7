"""Experiments on top of the library: campaigns, their store, statistics, tables and figures."""

from functools import partial

from adgrmode._moved import moved_module
from adgrmode.study.running.campaign import CampaignError, run_grid
from adgrmode.study.running.published import load_results
from adgrmode.study.running.store import Store, StoreWarning

__getattr__ = partial(moved_module, __name__)
__all__ = ["CampaignError", "Store", "StoreWarning", "load_results", "run_grid"]
