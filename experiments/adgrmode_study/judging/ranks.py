"""Friedman ranks: their test, their values by suite, and how they stand to the paper's Table 3."""

from typing import NamedTuple

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, scores, statistics
from adgrmode_study.judging.paper import suite
from adgrmode_study.protocol import GRID_SETTINGS

RANK_TOLERANCE = 0.5


class Ranking(NamedTuple):
    """Mean ranks over some instances, and what Friedman's and Nemenyi's tests make of them."""

    means: pd.Series
    """The best first."""
    instances: int
    p: float | None
    """Friedman's. It takes two algorithms and two instances."""
    groups: list[list[str]] | None
    """The largest sets in which no two differ. ``None`` if no gap could have been significant."""


def ranking(runs: pd.DataFrame, metric: str, better: str | None = None) -> Ranking:
    """Friedman's test at 5% and, if it finds a difference, Nemenyi's test of each pair."""
    ranks = statistics.instance_ranks(runs, metric, better=better).dropna(axis=1)
    means = ranks.mean().sort_values(kind="stable")
    n, k = ranks.shape
    if min(n, k) < 2:
        return Ranking(means, n, None, None)
    p, gap = statistics.friedman_p(ranks), statistics.critical_difference(k, n)
    if gap >= k - 1:
        return Ranking(means, n, p, None)
    if p >= statistics.ALPHA:
        return Ranking(means, n, p, [list(means.index)])
    near = [list(means.index[means.between(rank, rank + gap)]) for rank in means.unique()]
    groups = [a for a in near if len(a) > 1 and not any(set(a) < set(b) for b in near)]
    return Ranking(means, n, p, groups)


def suite_ranks(table: pd.DataFrame, column: str = "hv") -> pd.DataFrame:
    """Friedman ranks on HV, a column for each suite."""
    scores.require(table, column, seeds=False)
    groups = table.groupby(table["problem"].map(suite), sort=False)
    return pd.DataFrame({name: statistics.mean_ranks(g, "hv", column) for name, g in groups})


def friedman_comparable(runs: pd.DataFrame, name: str) -> bool:
    """Whether the suite ``name`` was ranked over just the settings and instances of Table 3."""
    group = runs[runs["problem"].map(suite) == name]
    wanted = paper.instances(name)
    cells = len(group[[*INSTANCE, "algorithm"]].drop_duplicates())
    exact = name in ("DTLZ", "WFG") and cells == len(GRID_SETTINGS) * len(wanted)
    return exact and paper.covers(group, GRID_SETTINGS, wanted)


def ranks_against_print(runs: pd.DataFrame) -> pd.DataFrame:
    """By suite and algorithm: our ``rank``, the ``printed`` one, and whether it ``agrees``."""
    ranks = suite_ranks(runs)
    table = ranks.unstack().rename_axis(["suite", "algorithm"]).to_frame("rank")
    theirs = paper.printed("friedman_ranks").set_index(["suite", "algorithm"])["mean_rank"]
    table["printed"] = theirs.reindex(table.index)
    whole = [name for name in ranks if friedman_comparable(runs, name)]
    judged = table["printed"].notna() & table.index.isin(whole, level="suite")
    close = (table["rank"] - table["printed"]).abs() <= RANK_TOLERANCE
    return table.assign(agrees=close.astype("boolean").where(judged))


def overall_ranks(
    runs: pd.DataFrame, metric: str, better: str | None = None
) -> dict[str, pd.Series]:
    """Friedman ranks over ``all`` instances and, if there are several suites, for each."""
    ranks = {"all": statistics.mean_ranks(runs, metric, better=better)}
    suites = runs.groupby(runs["problem"].map(suite), sort=False)
    if suites.ngroups > 1:
        for name, part in suites:
            ranks[name] = statistics.mean_ranks(part, metric, better=better)
    return ranks


def left_out(runs: pd.DataFrame, *metrics: str) -> str:
    """For a caption of ranks: how many instances not every algorithm has, if any."""
    total = runs.groupby(INSTANCE).ngroups
    fewest = min(scores.shared(runs, metric).groupby(INSTANCE).ngroups for metric in metrics)
    if fewest == total:
        return ""
    have = "has" if fewest == 1 else "have"
    note = f" Only {fewest} of the {total} instances {have} every algorithm"
    return f"{note}; the rest are not ranked."


def position(ranks: pd.Series, subject: str) -> int:
    """Where ``subject`` comes among mean ranks, from 1. Equal ranks share a place."""
    return 1 + int((ranks < ranks[subject]).sum())
