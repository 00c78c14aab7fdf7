"""The columns of a frame of runs."""

from collections.abc import Mapping
from typing import Any

CELL = ["algorithm", "problem", "n_obj", "pop_size", "generations", "hv_samples", "timed"]
INSTANCE = ["problem", "n_obj"]
KEY = [*CELL, "seed"]
METRICS = ["hv", "igd", "igd_plus"]
PLATFORM = ["cpu", "system", "versions"]
TEXT = ["algorithm", "problem", "digest", "code", "ran_code", "created", *PLATFORM]
COLUMNS = [*KEY, *METRICS, "seconds", "evaluations", *TEXT[2:], "format"]


def describe(run: Mapping[str, Any]) -> str:
    """A run's key in words."""
    text = "{algorithm} on {problem}, M = {n_obj}, N = {pop_size}, T = {generations}, seed {seed}"
    return text.format_map(run)
