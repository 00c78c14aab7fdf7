"""The columns of a frame of runs."""

from collections.abc import Mapping
from typing import Any

CELL = ["algorithm", "problem", "n_obj", "pop_size", "generations", "hv_samples", "timed"]
INSTANCE = ["problem", "n_obj"]
KEY = [*CELL, "seed"]
METRICS = ["hv", "igd", "igd_plus"]
PLATFORM = ["cpu", "system", "versions"]
# What two runs must share to be compared. The published runs share all of it, and lack these.
GROUNDS = ["scale", "reference", "sitting"]
TEXT = ["algorithm", "problem", "digest", "code", "ran_code", "created", *PLATFORM, *GROUNDS]
OWN = "own-"  # starts the ``code`` of every run of a reader's algorithm or problem
COLUMNS = [*KEY, *METRICS, "seconds", "evaluations", *TEXT[2:], "format"]


def describe(run: Mapping[str, Any]) -> str:
    """A run's key in words."""
    text = "{algorithm} on {problem}, M = {n_obj}, N = {pop_size}, T = {generations}, seed {seed}"
    return text.format_map(run)
