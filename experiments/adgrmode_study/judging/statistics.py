"""Tests between algorithms, and ranks over instances."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from adgrmode.kernels.jit import Floats
from adgrmode_study.judging import scores
from adgrmode_study.protocol import PROPOSED
from adgrmode_study.running.store import INSTANCE

ALPHA = 0.05
MEDIUM_EFFECT = 0.64  # of Vargha and Delaney's A12
SIGNS = ("+", "=", "-")
NO_TEST = "?"  # in place of a sign, where no outcome of the test could have been significant
LEAST_PAIRS = 6  # with fewer, even a clean sweep has a chance of over 5%
_EXACT_PAIRS = 500  # the exact test's cost grows as the cube of the pairs


def merit(values: pd.Series, metric: str) -> pd.Series:
    """A metric turned so that larger is better, with infinities kept comparable."""
    return (values if metric == "hv" else -values).clip(-1e300, 1e300)


def subjects(runs: pd.DataFrame) -> list[str]:
    """Whom the others are tested against: the paper's proposals, or else the first algorithm."""
    labels = list(runs["algorithm"].unique())
    return [label for label in PROPOSED if label in labels] or labels[:1]


def _signed_ranks(differences: ArrayLike) -> Floats:
    """The rank of each difference's size, with its sign. Zeros and NaNs are dropped."""
    values = np.asarray(differences, dtype=float)
    if values.ndim != 1:
        raise ValueError(f"The test takes one row of differences, not the shape {values.shape}.")
    values = values[(values != 0) & ~np.isnan(values)]
    sizes = np.abs(values)
    ordered = np.sort(sizes)
    first = np.searchsorted(ordered, sizes, side="left") + 1
    last = np.searchsorted(ordered, sizes, side="right")
    return np.copysign((first + last) / 2, values)


def p_value(differences: ArrayLike) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test on one row of paired differences.

    Zeros and NaNs are dropped, and equal sizes share their rank. With nothing left, it is 1.
    It is exact, ties or not, for up to 500 differences, and the normal approximation beyond.
    """
    signed = _signed_ranks(differences)
    if len(signed) > _EXACT_PAIRS:
        return float(2 * stats.norm.sf(abs(signed.sum()) / np.linalg.norm(signed)))
    doubled = (2 * np.abs(signed)).astype(int)  # a shared rank can end in a half
    smaller = min(doubled[signed > 0].sum(), doubled[signed < 0].sum())
    ways = np.zeros(smaller + 1)  # for each sum up to the observed, how many subsets have it
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return min(1.0, float(2 * ways.sum() / 2.0 ** len(signed)))


def sign_of(differences: ArrayLike) -> str:
    """``+`` if the differences are positive by the signed-rank test at 5%, ``-`` if negative.

    ``=`` is no significant difference, or none in any pair. Too few pairs give ``NO_TEST``.
    """
    values = np.asarray(differences, dtype=float)
    signed = _signed_ranks(values)
    if len(signed) == 0 and np.count_nonzero(values == 0) >= LEAST_PAIRS:
        return "="
    if len(signed) < LEAST_PAIRS:
        return NO_TEST
    if p_value(values) >= ALPHA:
        return "="
    return "+" if signed.sum() > 0 else "-"


def signed_rank(a: Floats, b: Floats) -> NDArray[np.str_]:
    """For each row, the ``sign_of`` its differences ``a - b``."""
    return np.array([sign_of(row) for row in a - b], dtype=np.str_)


def holm(p: Floats) -> Floats:
    """p-values adjusted by Holm's step-down method."""
    order = np.argsort(p)
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)[np.argsort(order)]


def compare(runs: pd.DataFrame, metric: str, tested: Sequence[str] | None = None) -> pd.DataFrame:
    """Each of ``tested`` against every other algorithm, on each instance.

    ``sign`` is the paper's test: signed-rank at 5%, on the ``pairs`` of runs that share a seed.
    ``a12`` is the chance that a run of the subject beats one of the rival. ``holm`` is the sign
    from a rank-sum test of all their runs, corrected over all of a subject's comparisons, and
    ``effect`` also asks that ``a12`` be medium or more.
    """
    scores.require(runs, metric)
    tested = subjects(runs) if tested is None else tested
    scored = runs.assign(value=merit(runs[metric], metric))
    wide = scored.pivot(index=[*INSTANCE, "algorithm"], columns="seed", values="value")
    table = runs.loc[~runs["algorithm"].isin(tested), [*INSTANCE, "algorithm"]].drop_duplicates()
    table = table.merge(pd.DataFrame({"subject": pd.Series(tested, dtype=str)}), how="cross")
    if table.empty:
        return table.assign(sign="", a12=0.0, holm="", effect="", pairs=0)
    own, other = (
        wide.reindex(pd.MultiIndex.from_frame(table[[*INSTANCE, who]])).to_numpy(float)
        for who in ("subject", "algorithm")
    )
    p, a12, least = _rank_sum(own, other)
    table = table.assign(sign=signed_rank(own, other), a12=a12)
    family = pd.Series(p).dropna().groupby(table["subject"])
    adjusted = family.transform(lambda values: holm(values.to_numpy())).reindex(table.index)
    table["holm"] = np.where(adjusted >= ALPHA, "=", np.where(table["a12"] > 0.5, "+", "-"))
    table["effect"] = table["holm"].where((table["a12"] - 0.5).abs() >= MEDIUM_EFFECT - 0.5, "=")
    could_reject = least * family.transform("size").reindex(table.index) < ALPHA
    table.loc[~could_reject, ["holm", "effect"]] = NO_TEST
    return table.assign(pairs=(~np.isnan(own - other)).sum(axis=1))


def _rank_sum(a: Floats, b: Floats) -> Floats:
    """For each row, NaNs apart: the rank-sum test's p, A12, and the p of a clean sweep."""
    found = np.full((3, len(a)), np.nan)
    sizes = np.column_stack([(~np.isnan(side)).sum(axis=1) for side in (a, b)])
    for m, n in np.unique(sizes[sizes.all(axis=1)], axis=0):
        rows = (sizes == (m, n)).all(axis=1)
        x, y = np.sort(a[rows])[:, :m], np.sort(b[rows])[:, :n]  # NaN sorts last
        with np.errstate(divide="ignore", invalid="ignore"):  # all values tied
            u, p = stats.mannwhitneyu(x, y, axis=1, method="asymptotic")
        sweep = stats.mannwhitneyu(np.arange(m), m + np.arange(n), method="asymptotic").pvalue
        found[:, rows] = np.broadcast_arrays(np.nan_to_num(p, nan=1.0), u / (m * n), sweep)
    return found


def testable(runs: pd.DataFrame) -> bool:
    """Whether there are enough seeds for the signed-rank test to reject anything."""
    return bool(runs["seed"].nunique() >= LEAST_PAIRS)


def tally(signs: pd.Series) -> tuple[int, ...]:
    """Wins, ties and losses. What could not be tested is none of them."""
    return tuple(int((signs == sign).sum()) for sign in SIGNS)


def mean_ranks(table: pd.DataFrame, metric: str, column: str | None = None) -> pd.Series:
    """Friedman ranks: each algorithm's mean rank over instances, 1 being best.

    ``table`` has runs, or means in ``column``. Equal means share their ranks. An instance that
    some algorithm lacks is left out.
    """
    scores.require(table, column := column or metric, seeds=False)
    if (ranked := scores.shared(table, column)).empty and len(table):
        raise ValueError(f"No instance has a value of {column} for every algorithm, to rank them.")
    means = ranked.groupby([*INSTANCE, "algorithm"])[column].mean()
    ranks = merit(means, metric).groupby(INSTANCE).rank(ascending=False)
    return ranks.groupby("algorithm").mean().reindex(table["algorithm"].unique())


def across_instances(runs: pd.DataFrame, subject: str, other: str) -> tuple[str, float]:
    """The signed-rank test's sign for the subject's gains in mean HV, and their mean.

    Instances of one problem are alike, so a sign must also hold with one gain for each problem.
    """
    scores.require(runs, "hv")
    means = runs.pivot_table(index=INSTANCE, columns="algorithm", values="hv")
    gains = means[subject] - means[other]
    rows = (each.to_numpy(float)[None] for each in (gains, gains.groupby("problem").mean()))
    signs = {str(signed_rank(row, np.zeros_like(row))[0]) for row in rows}
    sign = NO_TEST if NO_TEST in signs else signs.pop() if len(signs) == 1 else "="
    return sign, float(gains.mean())


def critical_difference(algorithms: int, instances: int) -> float:
    """The least gap in mean rank that Nemenyi's test finds significant at 5%."""
    q = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(algorithms * (algorithms + 1) / (6 * instances)))
