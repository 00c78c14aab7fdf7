"""What a change to an algorithm does to its results."""

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, scores, statistics


def hv_changes(runs: pd.DataFrame, base: str) -> pd.DataFrame:
    """The change in mean HV from ``base``: a row for each instance, a column for each variant."""
    scores.require(runs, "hv")
    means = runs.groupby([*INSTANCE, "algorithm"])["hv"].mean().unstack()
    return means.sub(means[base], axis=0)[[a for a in runs["algorithm"].unique() if a != base]]


def usual_signs(runs: pd.DataFrame, base: str) -> dict[str, str]:
    """For each variant: ``+`` if ``base`` has the better HV on most instances, ``-`` if worse.

    It is ``NO_TEST`` if the instances that could not be tested might have made such a majority.
    """
    tests = statistics.compare(runs, "hv", [base])
    usual = {}
    for label, signs in tests.groupby("algorithm", sort=False)["sign"]:
        wins, ties, losses = statistics.tally(signs)
        untested = len(signs) - wins - ties - losses
        if 2 * max(wins, losses) > len(signs):
            usual[label] = "+" if wins > losses else "-"
        elif 2 * (max(wins, losses) + untested) > len(signs):
            usual[label] = statistics.NO_TEST
        else:
            usual[label] = "="
    return usual


def losses(runs: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Where ``subject`` has a significantly worse HV: its ``own`` mean and the best other's.

    The widest gap comes first.
    """
    means = paper.summarize(runs, "hv")
    tests = statistics.compare(runs, "hv", [subject])
    columns = [*INSTANCE, "own", "algorithm", "mean"]
    lost = tests[tests["sign"] == "-"]
    if lost.empty:
        return pd.DataFrame(columns=columns)
    best = lost.merge(means).sort_values("mean", kind="stable")
    own = means.loc[means["algorithm"] == subject, [*INSTANCE, "mean"]]
    best = best.drop_duplicates(INSTANCE, keep="last").merge(own.rename(columns={"mean": "own"}))
    return best.assign(gap=best["mean"] - best["own"]).nlargest(len(best), "gap")[columns]
