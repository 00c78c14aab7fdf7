"""Running times against the paper's Table 5, and ``data/benchmarks`` against our targets."""

import json
from typing import Any

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.folders import data_folder
from adgrmode_study.judging import paper
from adgrmode_study.protocol import PROPOSED

FORMAT = 1
OURS, PYMOO, NSGA2 = PROPOSED[0], "pymoo NSGA-III", "pymoo NSGA-II"


def runtime_order(timed: pd.DataFrame) -> pd.DataFrame:
    """Mean times on each ``machine``, and whether each is on the same side of ad-GrMODE1*'s there
    as in print.
    """
    platform = timed.reindex(columns=["cpu", "system"]).astype(object).fillna("unknown")
    machines = timed.groupby(platform["cpu"] + ", " + platform["system"], sort=False)
    return pd.concat(
        [_order(runs).assign(machine=name) for name, runs in machines], ignore_index=True
    )


def _order(timed: pd.DataFrame) -> pd.DataFrame:
    data = paper.against_print(timed, "seconds", "runtime_seconds")
    data = data.filter(regex="^(?!printed_sign|printed_note)")
    base = data.loc[data["algorithm"] == PROPOSED[0], [*INSTANCE, "mean", "printed_mean"]]
    base = data[INSTANCE].merge(base, how="left")
    same = (data["mean"] > base["mean"]) == (data["printed_mean"] > base["printed_mean"])
    judged = data["agrees"].notna() & base["mean"].notna() & ~data["algorithm"].isin(PROPOSED)
    return data.assign(
        ratio=data["mean"] / base["mean"], agrees=same.astype("boolean").where(judged)
    )


def measured(name: str = "speed") -> dict[str, Any]:
    """The figures that the benchmark ``name`` wrote."""
    path = data_folder() / "benchmarks" / f"{name}.json"
    figures: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    if figures["format"] > FORMAT:
        raise RuntimeError(f"{path} has format {figures['format']}: upgrade adgrmode.")
    return figures
