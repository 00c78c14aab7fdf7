"""What a change to an algorithm does to its results."""

import pandas as pd

from adgrmode_study.judging import paper, scores, statistics
from adgrmode_study.protocol import PROPOSED
from adgrmode_study.running.store import INSTANCE


def hv_changes(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """The change in mean HV from ``base``: a row for each instance, a column for each variant."""
    scores.require(runs, "hv")
    means = runs.groupby([*INSTANCE, "algorithm"])["hv"].mean().unstack()
    return means.sub(means[base], axis=0)[[a for a in runs["algorithm"].unique() if a != base]]


def usual_signs(runs: pd.DataFrame, base: str) -> dict[str, str]:
    """For each variant: ``+`` if ``base`` has the better HV on most instances, ``-`` if worse."""
    tests = statistics.compare(runs, "hv", [base]).groupby("algorithm", sort=False)["sign"]
    return {
        str(label): next((sign for sign in "+-" if (signs == sign).mean() > 0.5), "=")
        for label, signs in tests
    }


def fit_to_print(runs: pd.DataFrame) -> pd.DataFrame:
    """How near each variant comes to the HV printed for ad-GrMODE1*, where that is comparable."""
    rows = []
    for label, group in runs.groupby("algorithm", sort=False):
        cells = paper.against_print(group.assign(algorithm=PROPOSED[0]), "hv")
        if len(cells := cells.dropna(subset="agrees")):
            rows.append([label, cells["agrees"].sum(), len(cells), paper.errors(cells).median()])
    return pd.DataFrame(rows, columns=["algorithm", "agree", "judged", "median_error"])


def losses(runs: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Where ``subject`` has a significantly worse HV: its ``own`` mean and the best other's.

    The widest gap comes first.
    """
    means, tests = paper.summarize(runs, "hv"), statistics.compare(runs, "hv", [subject])
    columns = [*INSTANCE, "own", "algorithm", "mean"]
    if (lost := tests[tests["sign"] == "-"]).empty:
        return pd.DataFrame(columns=columns)
    best = lost.merge(means).sort_values("mean", kind="stable")
    own = means.loc[means["algorithm"] == subject, [*INSTANCE, "mean"]]
    best = best.drop_duplicates(INSTANCE, keep="last").merge(own.rename(columns={"mean": "own"}))
    return best.assign(gap=best["mean"] - best["own"]).nlargest(len(best), "gap")[columns]
