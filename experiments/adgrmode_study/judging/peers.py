"""ad-GrMODE+ against other libraries' optimisers, from ``data/benchmarks/quality.json``."""

from typing import Any

import numpy as np
import pandas as pd

from adgrmode_study.judging.statistics import signed_rank
from adgrmode_study.protocol import PLUS

NEAR, LEVEL = 0.95, 0.99  # shares of another's HV
TPE = "TPE"
ONE_CELL = "ad-GrMODE+ (divisions=1)"
VARIANTS = {
    "ad-GrMODE+ (without=scouts)": "no scouts",
    "ad-GrMODE+ (without=outposts)": "no outposts",
    "ad-GrMODE+ (without=jump)": "no jump",
    "ad-GrMODE+ (without=wide)": "no wide step",
    "ad-GrMODE+ (without=sbx)": "no SBX",
    "ad-GrMODE+ (without=credit)": "operators at fixed shares",
    "ad-GrMODE+ (kappa=0.02)": "epsilon fitness for two objectives too",
    "ad-GrMODE+ (without=narrow)": "no narrow step",
    ONE_CELL: "no grid (one cell)",
}
GROUP = ["held_out", "constrained"]


def means(figures: dict[str, Any], budget: str = "full") -> pd.DataFrame:
    """Mean HV at the ``full`` or the ``small`` budget: a row a problem, a column an algorithm."""
    rows = {
        (each["held_out"], each["constrained"], name): pd.DataFrame(each[budget]).mean()
        for name, each in figures["problems"].items()
        if budget in each
    }
    hv = pd.DataFrame(rows).T.rename_axis([*GROUP, "problem"])
    return hv[sorted(hv, key=lambda label: label != PLUS)]


def field(hv: pd.DataFrame) -> pd.DataFrame:
    """The columns of ad-GrMODE+ and its peers, on the problems where any scores above 0."""
    hv = hv.drop(columns=list(VARIANTS), errors="ignore")
    return hv[hv.max(axis=1) > 0]


def against_best(hv: pd.DataFrame, subject: str = PLUS) -> pd.DataFrame:
    """On each problem of :func:`field`, the best peer and the subject's share of its HV."""
    peers = field(hv).drop(columns=PLUS)
    own, best = hv[subject].reindex(peers.index), peers.max(axis=1)
    data = pd.DataFrame({"own": own, "peer": peers.idxmax(axis=1), "best": best})
    return data.assign(share=own / best, near=own >= NEAR * best)


def mean_ranks(hv: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's mean rank in each group of problems. Ties share their ranks."""
    return field(hv).rank(axis=1, ascending=False).groupby(GROUP).mean()


def variant_changes(hv: pd.DataFrame) -> pd.DataFrame:
    """Each variant's mean HV less ad-GrMODE+'s, on the problems of :func:`field` that it ran."""
    hv = hv.loc[field(hv).index]
    return hv.filter(items=list(VARIANTS)).sub(hv[PLUS], axis=0).dropna(how="all")


def variant_signs(hv: pd.DataFrame) -> pd.Series:
    """Whether each variant is better (``+``) or worse (``-``) over those problems, by Wilcoxon."""
    changes = variant_changes(hv).T
    return pd.Series(signed_rank(changes.to_numpy(), np.zeros(changes.shape)), changes.index)
