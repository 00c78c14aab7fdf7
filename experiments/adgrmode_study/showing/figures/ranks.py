"""Friedman ranks as figures."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from adgrmode_study.judging import paper, scores
from adgrmode_study.judging.ranks import (
    Ranking,
    friedman_comparable,
    left_out,
    ranking,
    suite_ranks,
)
from adgrmode_study.judging.statistics import ALPHA
from adgrmode_study.labels import shown
from adgrmode_study.showing.display import Picture, run_notes
from adgrmode_study.showing.display.captions import metric_name
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count


def rank_diagram(
    runs: pd.DataFrame,
    metrics: str | Sequence[str] = "hv",
    title: str = "Mean ranks",
    *,
    better: str | None = None,
) -> Picture:
    """Each algorithm's mean rank over the instances, with Friedman's p.

    A line joins each group in which Nemenyi's test at 5% cannot tell any two apart. An instance
    counts if every algorithm ran on it, and ranks them by their means.

    Args:
        runs: From :func:`run_grid` or :func:`score`, or several of those joined.
        metrics: ``hv``, ``igd``, ``igd_plus``, or a column that you added. Several get a panel
            each.
        title: The figure's name.
        better: ``higher`` or ``lower``, for a column that you added.
    """
    runs = scores.filled(runs)
    metrics = [metrics] if isinstance(metrics, str) else metrics
    found = {metric_name(metric, better): ranking(runs, metric, better) for metric in metrics}
    looks = style.looks(runs["algorithm"].unique())
    figure, axes = style.panels(len(found), 2, 1 + 0.25 * len(looks))
    for ax, (name, ranked) in zip(axes, found.items(), strict=True):
        _dots(ax, ranked.means, looks)
        _groups(ax, ranked)
        style.title(ax, style.literal(name if ranked.p is None else f"{name}: {_p(ranked)}"))
    instances = count(min(ranked.instances for ranked in found.values()), "instance")
    caption = f"Mean rank over {instances}; left is better.{left_out(runs, *metrics)}"
    caption += "".join(_finding(name, ranked, len(found) == 1) for name, ranked in found.items())
    if any(ranked.groups for ranked in found.values()):
        caption += " A line joins those that the tests cannot tell apart, which need not be equal."
    return Picture(figure, title, caption + run_notes(runs))


def _p(ranked: Ranking) -> str:
    return f"Friedman's p = {ranked.p:.3g}" if ranked.p else "Friedman's p < 1e-300"


def _finding(name: str, ranked: Ranking, with_groups: bool) -> str:
    """What the tests find on one metric, or that they could find nothing."""
    if ranked.p is None:
        return f" On {name}, there are too few instances or algorithms for a test."
    text = f" On {name}, {_p(ranked)}"
    if ranked.groups is None:
        return f"{text}, but the instances are too few for Nemenyi's test to tell any two apart."
    if ranked.p >= ALPHA:
        return f"{text}: it finds no significant difference."
    if not ranked.groups:
        return f"{text}, and Nemenyi's test at 5% tells every two apart."
    if not with_groups:
        return f"{text}, and Nemenyi's test at 5% compares the pairs."
    groups = "; ".join(", ".join(map(shown, group)) for group in ranked.groups)
    return (
        f"{text}. Nemenyi's test at 5% finds no difference within each of these groups: {groups}."
    )


def _dots(ax: Any, ranks: pd.Series, looks: dict[str, dict[str, Any]]) -> None:
    for row, (label, rank) in enumerate(ranks.items()):
        ax.plot(rank, row, markersize=8, **looks[str(label)])
    ax.set_yticks(range(len(ranks)), map(style.literal, ranks.index))
    ax.set(xlim=(0.7, len(ranks) + 0.3), ylim=(len(ranks) - 0.5, -0.7), xlabel="mean rank")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.grid(axis="y", color="0.92")


def _groups(ax: Any, ranked: Ranking) -> None:
    """Each mean rank beside its dot, and right of the scale a line beside each group's rows."""
    k, groups = len(ranked.means), ranked.groups or []
    step = 0.04 * k
    for row, rank in enumerate(ranked.means):
        ax.text(rank + step, row, f"{rank:.2f}", va="center", fontsize=8.5)
    for i, group in enumerate(groups):
        rows = ranked.means.index.get_indexer(group)
        ax.plot([k + (5 + i) * step] * 2, [rows.min() - 0.2, rows.max() + 0.2], "k", linewidth=2)
    ax.set_xticks(range(1, k + 1, 1 + k // 13))
    ax.set_xlim(right=k + (5 + len(groups)) * step)
    ax.spines["bottom"].set_bounds(0.7, k)


def grid_ranks(runs: pd.DataFrame, title: str) -> Picture:
    """Friedman ranks on HV for each suite, with the printed ranks where comparable."""
    runs = scores.filled(runs)
    ranks = suite_ranks(runs)
    theirs = paper.printed("friedman_ranks").set_index(["suite", "algorithm"])["mean_rank"]
    looks = style.looks(ranks.index)
    figure, axes = style.panels(ranks.shape[1], 2, 1 + 0.25 * len(ranks))
    for ax, name in zip(axes, ranks, strict=True):
        _dots(ax, ranks[name], looks)
        if friedman_comparable(runs, name):
            marks = {"marker": "|", "color": "black", "markersize": 13, "linestyle": ""}
            ax.plot(theirs[name][ranks.index], range(len(ranks)), label="printed rank", **marks)
        style.title(ax, name)
    style.legend(figure)
    caption = f"Mean rank on HV over each suite's instances. Left is better.{left_out(runs, 'hv')}"
    return Picture(figure, title, caption + run_notes(runs))
