"""A released test that no page uses."""

import pandas as pd

from adgrmode_study.judging import _fairness, scores
from adgrmode_study.judging.statistics import NO_TEST, sign_of
from adgrmode_study.running.store import INSTANCE


def across_instances(runs: pd.DataFrame, subject: str, other: str) -> tuple[str, float]:
    """The signed-rank test's sign for the subject's gains in mean HV, and their mean.

    Instances of one problem are alike, so a sign must also hold with one gain for each problem.
    """
    scores.require(runs, "hv")
    _fairness.warn_of(runs[runs["algorithm"].isin([subject, other])])
    means = runs.pivot_table(index=INSTANCE, columns="algorithm", values="hv")
    gains = means[subject] - means[other]
    signs = {sign_of(gains), sign_of(gains.groupby("problem").mean())}
    if NO_TEST in signs:
        return NO_TEST, float(gains.mean())
    return signs.pop() if len(signs) == 1 else "=", float(gains.mean())
