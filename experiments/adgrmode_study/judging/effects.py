"""How much better one algorithm is than another over many problems, and how surely.

Instances of one problem are alike. So an interval resamples problems, and a difference counts
only if the signed-rank test finds it over problems as well as over instances.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import scores, statistics


class Estimate(NamedTuple):
    """A value and its 95% interval. The ends are NaN where too few problems ran."""

    value: float
    low: float
    high: float


class Effect(NamedTuple):
    """One algorithm's gains over another. Above zero is better, on either score.

    A gain in HV is the difference of the means. Each problem has its own scale of IGD, so a gain
    in IGD is the logarithm of the other's mean over the subject's.
    """

    metric: str
    by_instance: pd.Series
    by_problem: pd.Series
    mean: Estimate

    @property
    def sign(self) -> str:
        """``+`` or ``-`` if both tests find so, else ``=``; ``NO_TEST`` if either cannot tell."""
        signs = {statistics.sign_of(self.by_instance), statistics.sign_of(self.by_problem)}
        if statistics.NO_TEST in signs:
            return statistics.NO_TEST
        return signs.pop() if len(signs) == 1 else "="


class Recovery(NamedTuple):
    """A loss in HV, and the share of it that a repair gets back."""

    loss: Effect
    share: Estimate | None
    """There is none unless the loss is clear. ``loss.sign`` says whether it could be tested."""


def effect(runs: pd.DataFrame, subject: str, other: str, metric: str = "hv") -> Effect:
    """The gains of ``subject`` over ``other``, on the instances where both have a finite one.

    In place of the runs, their means will do.
    """
    means = _means(runs, [subject, other], metric)
    if metric == "hv":
        gains = means[subject] - means[other]
    else:
        with np.errstate(divide="ignore"):
            gains = np.log(means[other] / means[subject])
    gains = gains[np.isfinite(gains)]
    by_problem = gains.groupby("problem").mean()
    return Effect(metric, gains, by_problem, _estimate(np.mean, by_problem))


def recovered(runs: pd.DataFrame, best: str, broken: str, mended: str) -> Recovery:
    """What ``broken`` loses to ``best``, and how much of that ``mended`` gets back."""
    means = _means(runs, [best, broken, mended], "hv")
    shared = runs.merge(means.index.to_frame(index=False))
    loss = effect(shared, best, broken)
    if loss.sign != "+" or not loss.mean.low > 0:
        return Recovery(loss, None)
    gain = effect(shared, mended, broken)
    return Recovery(loss, _estimate(_share, gain.by_problem, loss.by_problem))


def signs_by_instance(runs: pd.DataFrame, subject: str, other: str) -> pd.DataFrame:
    """Where ``subject`` has the better or the worse HV, by the rank-sum test with Holm's method."""
    pair = runs[runs["algorithm"].isin([subject, other])]
    tests = statistics.compare(pair, "hv", [subject])
    return tests[INSTANCE].assign(sign=tests["holm"])


def _share(part: Any, whole: Any, axis: int = -1) -> Any:
    return part.sum(axis=axis) / whole.sum(axis=axis)


def _means(runs: pd.DataFrame, algorithms: list[str], metric: str) -> pd.DataFrame:
    """A column for each algorithm, and a row for each instance that all of them ran."""
    chosen = runs[runs["algorithm"].isin(algorithms)]
    scores.require(chosen, metric, seeds="seed" in runs)
    for label in algorithms:
        if not (chosen["algorithm"] == label).any():
            raise ValueError(f"There are no runs of {label} to compare.")
    return chosen.groupby([*INSTANCE, "algorithm"])[metric].mean().unstack().dropna()


def _estimate(statistic: Callable[..., Any], *by_problem: pd.Series) -> Estimate:
    """A statistic, with its percentile bootstrap interval over problems."""
    samples = [values.to_numpy(float) for values in by_problem]
    count = len(samples[0])
    value = float(statistic(*samples)) if count else np.nan
    if count < statistics.LEAST_PAIRS:
        return Estimate(value, np.nan, np.nan)
    found = stats.bootstrap(samples, statistic, paired=True, method="percentile", rng=0)
    low, high = found.confidence_interval
    return Estimate(value, float(low), float(high))
