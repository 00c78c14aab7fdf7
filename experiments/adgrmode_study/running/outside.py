"""Runs made under the rules of other published code, which are too dear for a page to make.

``python -m experiments.benchmarks.outside`` writes the file, in the form of
``json_cache.py``. A row is one algorithm on one instance of an ``experiment``. Its
``scores`` are lists by run, and its ``digest`` is that of the first. The seeds are from 1, but
those of ``fresh-seeds`` follow the paper's thirty.
"""

from pathlib import Path

import pandas as pd

from adgrmode_study.folders import data_folder
from adgrmode_study.running.json_cache import Records

RECORDS = Records("cells", ["experiment", "algorithm", "problem", "n_obj", "digest", "scores"], 1)


def published_file() -> Path:
    """Where the runs are kept."""
    return data_folder() / "benchmarks" / "outside.json"


def stored_runs(experiment: str) -> pd.DataFrame:
    """The runs of one experiment, a row each. Their ``seed`` only numbers them, from 1."""
    runs = []
    for cell in RECORDS.read(published_file()):
        if cell["experiment"] == experiment:
            names = {key: cell[key] for key in ("algorithm", "problem", "n_obj")}
            for seed, values in enumerate(zip(*cell["scores"].values(), strict=True), start=1):
                runs.append(names | {"seed": seed} | dict(zip(cell["scores"], values, strict=True)))
    if not runs:
        raise ValueError(
            f"{published_file()} has no runs of {experiment}. "
            "Make them with: python -m experiments.benchmarks.outside"
        )
    return pd.DataFrame(runs)
