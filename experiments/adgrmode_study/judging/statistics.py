"""Tests between algorithms, and ranks over instances."""

import math
from collections.abc import Sequence
from functools import lru_cache
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from adgrmode import checks
from adgrmode.kernels.jit import Floats
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import _fairness, scores
from adgrmode_study.protocol import PROPOSED

ALPHA = 0.05
MEDIUM_EFFECT = 0.64  # of Vargha and Delaney's A12
SIGNS = ("+", "=", "-")
NO_TEST = "?"  # in place of a sign, where no outcome of the test could have been significant
_ROUNDING = 1e-12  # values that differ by less than this share of their size are equal
_EXACT_PAIRS = 500  # the exact test's cost grows as the cube of the pairs
_EXACT_RUNS = 8  # the rank-sum test is exact if one side has no more, as scipy's is without ties
_TESTS = {"signed-rank": "signed-rank", "ranksum": "rank-sum"}  # as typed, and as written
_BETTER = {"hv": "higher"} | dict.fromkeys(("igd", "igd_plus", "seconds", "evaluations"), "lower")


def least_pairs(alpha: float) -> int:
    """With fewer pairs, even a clean sweep of the signed-rank test is not significant."""
    return math.floor(math.log2(2 / alpha)) + 1


LEAST_PAIRS = least_pairs(ALPHA)


def merit(values: pd.Series, metric: str, better: str | None = None) -> pd.Series:
    """A metric turned so that larger is better, with infinities kept comparable.

    A metric that is not one of ours needs ``better``: ``higher`` or ``lower``.
    """
    known = _BETTER.get(metric)
    if better is None and known is None:
        raise ValueError(f'Say which {metric} is better: pass better="higher" or better="lower".')
    if better is not None:
        checks.one_of(better, "better", ("higher", "lower"))
        if known not in (None, better):
            raise ValueError(f"A {known} {metric} is better, not a {better} one.")
    values = values.astype(float).clip(-1e300, 1e300)
    return values if (better or known) == "higher" else -values


def levelled(values: Floats) -> Floats:
    """``values``, with those of a row that differ only by rounding made equal."""
    order = np.argsort(values, axis=1)
    ordered = np.take_along_axis(values, order, axis=1)
    is_same = np.zeros(values.shape, bool)
    is_same[:, 1:] = np.diff(ordered) <= _ROUNDING * np.abs(ordered[:, 1:])
    first = np.maximum.accumulate(np.where(is_same, 0, np.arange(values.shape[1])), axis=1)
    found = np.empty_like(values)
    np.put_along_axis(found, order, np.take_along_axis(ordered, first, axis=1), axis=1)
    return found


def subjects(runs: pd.DataFrame) -> list[str]:
    """Whom the others are tested against: the paper's proposals, or else the first algorithm."""
    labels = list(runs["algorithm"].unique())
    return [label for label in PROPOSED if label in labels] or labels[:1]


def featured(runs: pd.DataFrame) -> list[str]:
    """Whom the signs speak for: the reader's algorithms, or else the :func:`subjects`.

    If all are the reader's, the first stands against the rest.
    """
    own = scores.own_algorithms(runs)
    if len(own) == runs["algorithm"].nunique():
        return own[:1]
    return own or subjects(runs)


def _one_row(differences: ArrayLike) -> Floats:
    values = np.asarray(differences, dtype=float)
    if values.ndim != 1:
        raise ValueError(f"The test takes one row of differences, not the shape {values.shape}.")
    return values[None]


def p_value(differences: ArrayLike) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test on one row of paired differences.

    Zeros and NaNs are dropped, and equal sizes share their rank. With nothing left, it is 1.
    It is exact, ties or not, for up to 500 differences, and the normal approximation beyond.
    """
    return float(_p_values(_signed_ranks(_one_row(differences)))[0])


def _signed_ranks(differences: Floats) -> Floats:
    """In each row, the rank of each difference's size, with its sign. Zeros and NaNs get 0."""
    signs = np.sign(np.nan_to_num(differences))
    ranks = stats.rankdata(np.where(signs == 0, 0, np.abs(differences)), axis=1)
    return signs * (ranks - (signs == 0).sum(axis=1, keepdims=True))


def _p_values(signed: Floats) -> Floats:
    """The p-value of each row of :func:`_signed_ranks`."""
    doubled = np.sort(2 * np.abs(signed)).astype(int)  # a shared rank can end in a half
    gaps = np.abs(signed.sum(axis=1))  # between the sums of the two sides' ranks
    tails = []
    for row, gap in zip(doubled.tolist(), gaps.tolist(), strict=True):
        ranks = tuple(filter(None, row))
        if len(ranks) > _EXACT_PAIRS:
            tails.append(stats.norm.sf(2 * gap / math.hypot(*ranks)))
        else:
            tails.append(_subset_chances(ranks)[sum(ranks) // 2 - int(gap)])
    return np.minimum(1, 2 * np.array(tails))


@lru_cache(maxsize=256)
def _subset_chances(ranks: tuple[int, ...]) -> Floats:
    """For each sum up to half the total, the chance that a random subset has no larger one."""
    ways = np.zeros(sum(ranks) // 2 + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return ways.cumsum() / 2.0 ** len(ranks)


def sign_of(differences: ArrayLike) -> str:
    """``+`` if the differences are positive by the signed-rank test at 5%, ``-`` if negative.

    ``=`` is no significant difference, or none in any pair. Too few pairs give ``NO_TEST``.
    """
    return str(_signed_rank_tests(_one_row(differences))[0][0])


def _signed_rank_tests(
    differences: Floats, alpha: float = ALPHA
) -> tuple[NDArray[np.str_], Floats]:
    """Each row's sign, and its p-value, which is NaN if there is no pair."""
    signed = _signed_ranks(differences)
    pairs = np.count_nonzero(~np.isnan(differences), axis=1)
    differing = np.count_nonzero(signed, axis=1)
    p = np.where(pairs > 0, _p_values(signed), np.nan)
    signs = np.where(p < alpha, np.where(signed.sum(axis=1) > 0, "+", "-"), "=")
    is_enough = np.where(differing == 0, pairs, differing) >= least_pairs(alpha)
    return np.where(is_enough, signs, NO_TEST), p


def signed_rank(a: Floats, b: Floats) -> NDArray[np.str_]:
    """For each row, the ``sign_of`` its differences ``a - b``."""
    return _signed_rank_tests(a - b)[0]


def holm(p: Floats) -> Floats:
    """p-values adjusted by Holm's step-down method."""
    order = np.argsort(p)
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)[np.argsort(order)]


def compare(
    runs: pd.DataFrame,
    metric: str = "hv",
    tested: Sequence[str] | None = None,
    *,
    test: str = "signed-rank",
    better: str | None = None,
    alpha: float = ALPHA,
) -> pd.DataFrame:
    """Each of ``tested`` against every other algorithm, on each instance: a row for each test.

    Values that differ only by rounding are equal. It warns if budgets differ, and if a paired
    test is given runs from ``score``.

    Args:
        runs: From :func:`run_grid` or :func:`score`, or several of those joined.
        metric: ``hv``, ``igd``, ``igd_plus``, or a column that you added.
        tested: The subjects. By default your own algorithms, or else the paper's proposals, or
            else the first algorithm. If you name them all, each meets all the others.
        test: The paper's ``signed-rank``, on the ``pairs`` of runs that share a seed, or
            ``ranksum``, on all runs. Both are two-sided. The rank-sum test is exact if a side
            has up to 8 runs, and otherwise the normal approximation.
        better: ``higher`` or ``lower``, for a column that you added.
        alpha: The level of significance.

    Returns:
        ``sign`` says if the ``subject`` is better (``+``) or worse (``-``) than the ``algorithm``
        at that level. ``p`` is that test's p-value, and ``p_holm`` is corrected by Holm's method
        over all of a subject's rows. ``a12`` is the chance that a run of the subject beats one of
        the rival. ``holm`` is the sign from a rank-sum test so corrected, whatever ``test`` is, and
        ``effect`` also asks that ``a12`` be medium or more.
    """
    table = _compare(runs, metric, tested, test, better, alpha)
    if len(table):
        _fairness.warn_of(runs, paired=test == "signed-rank")
    return table


def _compare(
    runs: pd.DataFrame,
    metric: str,
    tested: Sequence[str] | None = None,
    test: str = "signed-rank",
    better: str | None = None,
    alpha: float = ALPHA,
) -> pd.DataFrame:
    """:func:`compare` without its warnings, for a caller that prints what they say."""
    checks.one_of(test, "test", _TESTS)
    scores.require(runs, metric)
    if not (isinstance(alpha, Real) and 0 < alpha < 1):
        raise ValueError(f"alpha must be a number between 0 and 1, such as 0.05, not {alpha!r}.")
    table = _meetings(runs, featured(runs) if tested is None else tested)
    scored = runs[[*INSTANCE, "algorithm", "seed"]].assign(
        value=merit(runs[metric], metric, better).to_numpy()
    )
    wide = scored.pivot(index=[*INSTANCE, "algorithm"], columns="seed", values="value")
    if table.empty:
        return table.assign(
            sign="", a12=0.0, holm="", effect="", pairs=0, p=0.0, p_holm=0.0, test=""
        )
    sides = [
        wide.reindex(pd.MultiIndex.from_frame(table[[*INSTANCE, who]])).to_numpy(float)
        for who in ("subject", "algorithm")
    ]
    own, other = np.hsplit(levelled(np.hstack(sides)), 2)
    p_unpaired, a12, least = _rank_sum(own, other, exact=test == "ranksum")
    direction = np.where(a12 > 0.5, "+", "-")
    if test == "ranksum":
        p = p_unpaired
        table["sign"] = np.where(least < alpha, np.where(p < alpha, direction, "="), NO_TEST)
    else:
        table["sign"], p = _signed_rank_tests(own - other, alpha)
    table["a12"] = a12
    table["holm"] = np.where(_holm_within(p_unpaired, table["subject"]) < alpha, direction, "=")
    table["effect"] = table["holm"].where(abs(a12 - 0.5) >= MEDIUM_EFFECT - 0.5, "=")
    family = pd.Series(p_unpaired).groupby(table["subject"]).transform("count")
    table.loc[~(least * family < alpha), ["holm", "effect"]] = NO_TEST
    pairs = (~np.isnan(own - other)).sum(axis=1)
    return table.assign(pairs=pairs, p=p, p_holm=_holm_within(p, table["subject"]), test=test)


def _meetings(runs: pd.DataFrame, tested: Sequence[str]) -> pd.DataFrame:
    """A row for each instance, ``algorithm`` and ``subject`` that is tested against it."""
    labels = list(runs["algorithm"].unique())
    tested = [tested] if isinstance(tested, str) else list(dict.fromkeys(tested))
    for subject in tested:
        checks.one_of(subject, "Each of tested", labels)
    cells = runs[[*INSTANCE, "algorithm"]].drop_duplicates()
    named = pd.DataFrame({"subject": pd.Series(tested, dtype=str)})
    if len(tested) < len(labels):
        return cells[~cells["algorithm"].isin(tested)].merge(named, how="cross")
    table = named.merge(cells, how="cross")[[*cells, "subject"]]
    return table[table["algorithm"] != table["subject"]].reset_index(drop=True)


def _holm_within(p: Floats, families: pd.Series) -> Floats:
    """:func:`holm` within each family. A NaN is no test, and stays NaN."""
    adjusted = np.full(len(p), np.nan)
    for family in families.unique():
        rows = (families == family).to_numpy(bool) & ~np.isnan(p)
        adjusted[rows] = holm(p[rows])
    return adjusted


def _rank_sum(a: Floats, b: Floats, exact: bool) -> Floats:
    """For each row, NaNs apart: the rank-sum test's p, A12, and the p of a clean sweep."""
    found = np.full((3, len(a)), np.nan)
    sizes = np.column_stack([(~np.isnan(side)).sum(axis=1) for side in (a, b)])
    for m, n in np.unique(sizes[sizes.all(axis=1)], axis=0):
        rows = (sizes == (m, n)).all(axis=1)
        x, y = np.sort(a[rows])[:, :m], np.sort(b[rows])[:, :n]  # NaN sorts last
        with np.errstate(divide="ignore", invalid="ignore"):  # all values tied
            u, p = stats.mannwhitneyu(x, y, axis=1, method="asymptotic")
        sweep = stats.mannwhitneyu(np.arange(m), m + np.arange(n), method="asymptotic").pvalue
        if exact and min(m, n) <= _EXACT_RUNS:
            p = np.array(list(map(_exact_rank_sum, x, y)))
            sweep = 2 / math.comb(m + n, m)
        found[:, rows] = np.broadcast_arrays(np.nan_to_num(p, nan=1.0), u / (m * n), sweep)
    return found


def _exact_rank_sum(a: Floats, b: Floats) -> float:
    """The two-sided p-value, over all the ways to deal the ranks to the two sides."""
    few, many = sorted((a, b), key=len)
    doubled = (2 * stats.rankdata(np.concatenate([few, many]))).astype(int)
    ways = np.zeros((len(few) + 1, len(few) * doubled.max() + 1))  # by ranks dealt, and their sum
    ways[0, 0] = 1
    for rank in doubled:
        ways[1:, rank:] = ways[1:, rank:] + ways[:-1, :-rank]
    sums, seen = ways[-1], doubled[: len(few)].sum()
    return min(1.0, float(2 * min(sums[: seen + 1].sum(), sums[seen:].sum()) / sums.sum()))


def testable(runs: pd.DataFrame, alpha: float = ALPHA) -> bool:
    """Whether there are enough seeds for the signed-rank test to reject anything."""
    return bool(runs["seed"].nunique() >= least_pairs(alpha))


def tally(signs: pd.Series) -> tuple[int, ...]:
    """Wins, ties and losses. What could not be tested is none of them."""
    return tuple(map(signs.tolist().count, SIGNS))


def instance_ranks(
    table: pd.DataFrame, metric: str, column: str | None = None, *, better: str | None = None
) -> pd.DataFrame:
    """A row for each instance, with the rank of each algorithm's mean on it, 1 being best.

    ``table`` has runs, or means in ``column``. Equal means share their ranks. An instance that
    some algorithm lacks is left out.
    """
    column = column or metric
    scores.require(table, column, seeds=False)
    ranked = scores.shared(table, column)
    if ranked.empty and len(table):
        raise ValueError(f"No instance has a value of {column} for every algorithm, to rank them.")
    _fairness.warn_of(ranked)
    means = ranked.groupby([*INSTANCE, "algorithm"])[column].mean()
    merits = merit(means, metric, better).unstack()
    merits[:] = levelled(merits.to_numpy(float))
    return merits.rank(axis=1, ascending=False).reindex(columns=table["algorithm"].unique())


def mean_ranks(
    table: pd.DataFrame, metric: str, column: str | None = None, *, better: str | None = None
) -> pd.Series:
    """Friedman ranks: each algorithm's mean of its :func:`instance_ranks`."""
    return instance_ranks(table, metric, column, better=better).mean().rename(column or metric)


def friedman_p(ranks: pd.DataFrame) -> float:
    """The p-value of Friedman's test on :func:`instance_ranks`, corrected for ties.

    It is scipy's chi-squared approximation, and is also defined for two algorithms.
    """
    k = ranks.shape[1]
    centred = ranks.to_numpy() - (k + 1) / 2
    if not centred.any():
        return 1.0
    statistic = (k - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return float(stats.chi2.sf(statistic, k - 1))


def critical_difference(algorithms: int, instances: int) -> float:
    """The least gap in mean rank that Nemenyi's test finds significant at 5%."""
    q = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(algorithms * (algorithms + 1) / (6 * instances)))
