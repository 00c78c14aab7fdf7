"""How quickly algorithms converge, and how much F and CR matter to ad-GrMODE1*."""

from typing import Any

import numpy as np
import pandas as pd

from adgrmode.algorithms import Algorithm, get_algorithm
from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode_study import parameters
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import statistics

PAPERS = AdGrMODE()
NEAR = 0.95  # the share of the best final HV that counts as arriving
_HUGE = 1e300
Settings = dict[tuple[float, float], Algorithm]


def medians(curves: pd.DataFrame) -> pd.DataFrame:
    """The median HV over the seeds, with the quartiles as ``low`` and ``high``.

    Runs may be scored after different numbers of evaluations. Each then counts with its last score.
    """
    key = [*INSTANCE, "algorithm"]
    lines = []
    for names, group in curves.groupby(key, sort=False):
        if "seed" not in group:
            group = group.assign(seed=group.groupby("evaluations").cumcount())
        scores = group.pivot(index="evaluations", columns="seed", values="hv").ffill().dropna()
        # An IGD is infinite until a point is feasible, and no quantile lies between two such.
        quartiles = np.quantile(scores.clip(upper=_HUGE), [0.25, 0.5, 0.75], axis=1)
        low, median, high = np.where(quartiles > _HUGE / 8, np.inf, quartiles)
        line = {"evaluations": scores.index, "hv": median, "low": low, "high": high}
        lines.append(pd.DataFrame(dict(zip(key, names, strict=True)) | line))
    return pd.concat(lines, ignore_index=True)


def arrivals(curves: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's ``final`` median HV, and the ``share`` of the budget spent on arriving.

    It arrives when its median HV first reaches ``NEAR`` times the instance's best final one.
    ``share`` is missing if it never does, or if no algorithm ends above 0.
    """
    rows = []
    for instance, part in medians(curves).groupby(INSTANCE, sort=False):
        final = part.groupby("algorithm", sort=False)["hv"].last()
        there = part[(part["hv"] >= NEAR * final.max()) & (final.max() > 0)]
        share = there.groupby("algorithm")["evaluations"].min() / part["evaluations"].max()
        rows += [(*instance, label, hv, share.get(label)) for label, hv in final.items()]
    table = pd.DataFrame(rows, columns=[*INSTANCE, "algorithm", "final", "share"])
    return table.astype({"share": float})


def settings(scales: Any, rates: Any, F: Any = None, CR: Any = None) -> Settings:
    """ad-GrMODE1* with each pair of these values, the paper's, and any ``F`` and ``CR``."""

    def axis(symbol: str, typed: Any, *more: Any) -> list[float]:
        listed = map(parameters.scalar, parameters.as_list(typed, f"{symbol}_values"))
        values = [*listed, *(value for value in more if value is not None)]
        for value in values:
            get_algorithm(PAPERS, **{symbol: value})
        return sorted(set(map(float, values)))

    scales = axis("F", scales, PAPERS.scale, F)
    rates = axis("CR", rates, PAPERS.crossover_rate, CR)
    return {(f, cr): get_algorithm(PAPERS, F=f, CR=cr) for f in scales for cr in rates}


def against_papers(runs: pd.DataFrame, tried: Settings) -> pd.DataFrame:
    """By instance, ``F`` and ``CR``: the mean ``hv``, its ``change`` from the paper's, a ``sign``.

    The sign is ``+`` if the setting is better by the rank-sum test with Holm's correction, since
    the best of many settings would pass an uncorrected test by luck. The paper's has none.
    """
    named = pd.DataFrame(
        [(*k, a.label) for k, a in tried.items()], columns=["F", "CR", "algorithm"]
    )
    means = runs.groupby([*INSTANCE, "algorithm"], sort=False)["hv"].mean().reset_index()
    own = means["hv"].where(means["algorithm"] == PAPERS.label)
    means["change"] = means["hv"] - own.groupby([means[name] for name in INSTANCE]).transform("max")
    tests = statistics.compare(runs, "hv", [PAPERS.label])
    tests = tests[[*INSTANCE, "algorithm"]].assign(sign=tests["holm"].replace({"+": "-", "-": "+"}))
    return means.merge(named).merge(tests, how="left").fillna({"sign": ""})


def spans(cells: pd.DataFrame) -> pd.DataFrame:
    """By instance, the range of mean HV over ``F`` and over ``CR``, the other being the paper's."""
    lines = {"F": cells["CR"] == PAPERS.crossover_rate, "CR": cells["F"] == PAPERS.scale}
    groups = {name: cells[on].groupby(INSTANCE, sort=False)["hv"] for name, on in lines.items()}
    return pd.DataFrame({name: group.max() - group.min() for name, group in groups.items()})
