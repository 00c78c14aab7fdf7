"""Names that six released modules had only because they shared two files of older names."""
# ruff: noqa: F401

import inspect
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from adgrmode_study._released.judging_speed import Target
from adgrmode_study._released.showing_headline import both_readings, summary, verdict
from adgrmode_study._released.showing_peers import held_out_place
from adgrmode_study._released.showing_tables_schedules import HEADER, fit_table, with_formula
from adgrmode_study._released.showing_tables_speed import targets_table
from adgrmode_study._released.showing_walkthrough import Source
from adgrmode_study.judging import claims, paper, peers, statistics
from adgrmode_study.judging.claims import DESCRIBED, is_complete
from adgrmode_study.judging.speed import NSGA2, OURS
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.protocol import COMPARED, DTLZ, FROM_ONE, PLUS, PROPOSED, RIVALS
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Table
from adgrmode_study.showing.headline import NO_VERDICT
from adgrmode_study.showing.peers import Figures
