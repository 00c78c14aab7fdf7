"""The printed IGD values against the floors, with the rivals' printed values as the control."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from adgrmode.kernels.geometry import extent, nearest, rescale
from adgrmode.kernels.jit import Floats
from adgrmode.metrics import igd, igd_plus
from adgrmode.minimize import minimize
from adgrmode.study.judging import paper, statistics
from adgrmode.study.protocol import PROPOSED, RIVALS, RUNS
from adgrmode.study.running.cells import named_problem
from adgrmode.study.running.store import INSTANCE

# The rivals whose code is ours by guesswork cannot tell the paper's scale.
YARDSTICKS = tuple(rival for rival in RIVALS if rival not in ("MODE", "GAMODE"))
FEWEST_YARDSTICKS = 4
MARGIN = 0.02
SCALES = {
    "none": "as printed",
    "median": "by the rivals' median factor",
    "cautious": "the lower of those two",
    "least": "by the least factor of any rival, or 1",
}


def _half_digit(values: pd.Series) -> pd.Series:
    """The most that rounding to the paper's three digits can have moved a value."""
    return 0.005 * 10 ** np.floor(np.log10(values.where(values > 0)) + 1e-9).fillna(-np.inf)


def _printed() -> pd.DataFrame:
    table = paper.printed("comparison")
    return table[(table["metric"] == "igd") & table["note"].isna()]


def cells(runs: pd.DataFrame, floors: pd.DataFrame) -> pd.DataFrame:
    """Each printed IGD that ``runs`` can put on our scale, with its floor and our mean.

    The paper's reference points are not known. A rival's factor is its printed mean over
    ours, and an instance needs several, from runs on the paper's protocol. The columns of
    ``SCALES`` leave a cell's own algorithm out, so that no rival is measured by itself.
    """
    ours = paper.against_print(runs, "igd").dropna(subset="agrees")
    ours = ours[[*INSTANCE, "algorithm", "mean"]].rename(columns={"mean": "ours"})
    table = _printed().merge(ours, how="left").merge(floors)
    table["factor"] = table["mean"] / table["ours"]
    sticks = table.loc[table["algorithm"].isin(YARDSTICKS), [*INSTANCE, "algorithm", "factor"]]
    sticks = sticks.dropna().groupby(INSTANCE).filter(lambda g: len(g) >= FEWEST_YARDSTICKS)
    pairs = table[[*INSTANCE, "algorithm"]].merge(sticks.rename(columns={"algorithm": "other"}))
    others = pairs[pairs["algorithm"] != pairs["other"]].groupby([*INSTANCE, "algorithm"])
    table = table.merge(others["factor"].agg(["median", "min"]).reset_index())
    return table.assign(
        none=1.0,
        cautious=table["median"].clip(upper=1),
        least=table["min"].clip(upper=1),
        proposal=table["algorithm"].isin(PROPOSED),
    ).drop(columns=["table", "metric", "note", "min"])


def below(
    cells: pd.DataFrame, limit: str = "floor", scale: str = "cautious", margin: float = MARGIN
) -> pd.Series:
    """Which printed means, rounded in their favour, are more than ``margin`` below ``limit``."""
    return cells["mean"] + _half_digit(cells["mean"]) < (1 - margin) * cells[scale] * cells[limit]
