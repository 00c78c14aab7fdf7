"""Figures that compare algorithms with each other and with the paper."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter

from adgrmode_study.judging import paper, scores, statistics
from adgrmode_study.judging.paper import suite
from adgrmode_study.judging.speed import runtime_order
from adgrmode_study.judging.variants import hv_changes
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.showing.display import ZERO_HV, Picture, Prose, number, reading_note, run_notes
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.style import literal, panels
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.interactive.view import View, rounded


def agreement(
    parts: dict[str, tuple[pd.DataFrame, str]], title: str, source: str = "comparison"
) -> Picture | Prose:
    """Our means against the printed ones: a panel for each ``name: (runs, metric)``."""
    parts = {name: (scores.filled(runs), metric) for name, (runs, metric) in parts.items()}
    judged = {
        name: (paper.against_print(runs, metric, source).dropna(subset="agrees"), metric)
        for name, (runs, metric) in parts.items()
    }
    judged = {name: part for name, part in judged.items() if len(part[0])}
    if not judged:
        return Prose("The paper prints nothing comparable with these runs, so there is no plot.")
    figure, axes = panels(len(judged), 2, 3.9)
    for ax, (name, (data, metric)) in zip(axes, judged.items(), strict=True):
        close = data["agrees"].astype(bool)
        for label, cells, dots in (
            ("agrees", data[close], {"color": "#0072B2", "alpha": 0.45, "linewidths": 0}),
            ("differs", data[~close], {"color": "#D55E00", "marker": "x", "linewidths": 1.2}),
        ):
            ax.scatter(cells["printed_mean"], cells["mean"], s=30, label=label, **dots)
        values = data[["printed_mean", "mean"]].to_numpy()
        ends = (-0.02, 1.02) if metric == "hv" else (values.min() / 1.5, values.max() * 1.5)
        scale = "linear" if metric == "hv" else "log"
        ax.plot(ends, ends, color="0.5", linewidth=0.8, zorder=0)
        ax.set(xscale=scale, yscale=scale, xlim=ends, ylim=ends)
        ax.set(xlabel=f"printed {METRIC_NAMES[metric]}", ylabel=f"our {METRIC_NAMES[metric]}")
        style.title(ax, f"{name}: {data['agrees'].sum()} of {len(data)} agree")
    style.legend(figure)
    caption = (
        "Each mark is one algorithm's mean on one instance. On the line, ours equals the paper's."
    )
    notes = {reading_note(runs) for runs, _ in parts.values()}
    if len(notes) == 1:
        caption += notes.pop()
    if any(metric == "hv" and (data["mean"] == 0).any() for data, metric in judged.values()):
        caption += f" {ZERO_HV}"

    def marks() -> list[list[Any]]:
        return [
            mark
            for ax, (name, (data, metric)) in zip(axes, judged.items(), strict=True)
            for mark in _marks(ax, data, metric, links.views(*parts[name]))
        ]

    return View(figure, title, caption, "points", marks)


def _marks(ax: Any, cells: pd.DataFrame, metric: str, views: dict[Any, str]) -> list[list[Any]]:
    """From left to right: each mark's place in the picture, its name, its values and its view."""
    cells = cells[np.isfinite(cells["mean"])].sort_values(["printed_mean", "mean"])
    to_picture = ax.transData + ax.figure.transFigure.inverted()
    places = to_picture.transform(cells[["printed_mean", "mean"]].to_numpy(float))
    return [
        [
            *rounded([x, 1 - y]),
            f"{shown(cell.algorithm)} on {cell.problem}, M = {cell.n_obj}",
            f"{METRIC_NAMES[metric]} {number(cell.mean, metric)}, printed "
            f"{number(cell.printed_mean, metric)}: {'agrees' if cell.agrees else 'differs'}",
            views.get((cell.problem, cell.n_obj, cell.algorithm), ""),
        ]
        for (x, y), cell in zip(places, cells.itertuples(), strict=True)
    ]


def outcomes(parts: dict[str, pd.DataFrame], title: str, caption: str) -> Picture | Prose:
    """Win, tie and loss bars: a panel for each table of ``algorithm`` and ``sign``."""
    parts = {name: signs for name, signs in parts.items() if len(signs)}
    if not parts:
        return Prose("There is no rival to compare with.")
    if all((signs["sign"] == statistics.NO_TEST).all() for signs in parts.values()):
        return Prose(
            f"Fewer than {statistics.LEAST_PAIRS} runs differ anywhere, which is too few to test."
        )
    if any((signs["sign"] == statistics.NO_TEST).any() for signs in parts.values()):
        caption += " A bar falls short by the instances on which too few runs differ to be tested."
    most = max(signs["algorithm"].nunique() for signs in parts.values())
    figure, axes = panels(len(parts), 2, 0.8 + 0.25 * most)
    for ax, (name, signs) in zip(axes, parts.items(), strict=True):
        rivals = signs.groupby("algorithm", sort=False)["sign"]
        counts = np.array([statistics.tally(group) for _, group in rivals])
        names, whole = [literal(str(label)) for label, _ in rivals], rivals.size().max()
        for i, (outcome, color) in enumerate(style.OUTCOMES.items()):
            left = counts[:, :i].sum(axis=1)
            ax.barh(names, counts[:, i], left=left, color=color, label=outcome)
            ink = "black" if i == 1 else "white"
            for row, n in enumerate(counts[:, i]):
                if n > whole / 25:  # `bar_label` would not follow a copy of the figure
                    middle = left[row] + n / 2
                    ax.text(middle, row, str(n), ha="center", va="center", color=ink, fontsize=8.5)
        ax.set(xlim=(0, whole), xticks=[], ylim=(len(names) - 0.5, -0.5))
        ax.spines["bottom"].set_visible(False)
        style.title(ax, literal(name))
    style.legend(figure)
    return Picture(figure, title, caption)


def signs_by_subject(runs: pd.DataFrame, metric: str, note: str = "") -> dict[str, pd.DataFrame]:
    """Panels for :func:`outcomes`: one for each subject."""
    groups = statistics.compare(runs, metric).groupby("subject", sort=False)
    return {f"{subject}, {METRIC_NAMES[metric]}{note}": signs for subject, signs in groups}


def runtimes(timed: pd.DataFrame, title: str) -> Picture:
    """Seconds a run against the number of objectives, ours and any printed ones."""
    scores.require(timed, "seconds")
    data = runtime_order(timed)
    machines = [cells for _, cells in data.groupby("machine", sort=False)]
    several = len(machines) > 1
    parts = {
        f"machine {n}" if several else "ours": (cells, "mean")
        for n, cells in enumerate(machines, 1)
    }
    known = data[data["protocol"] & data["printed_mean"].notna()]
    if len(known):
        parts["printed"] = known, "printed_mean"
    looks = style.looks(timed["algorithm"].unique())
    figure, axes = panels(len(parts), 2, 3.6)
    for ax, (name, (cells, column)) in zip(axes, parts.items(), strict=True):
        for label, group in cells.groupby("algorithm", sort=False):
            means = group.groupby("n_obj")[column].mean()
            ax.plot(means, label=literal(label), linewidth=1.2, markersize=5, **looks[label])
        ax.set(yscale="log", xticks=cells["n_obj"].unique(), xlabel="objectives", ylabel="seconds")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter(NullFormatter())
        style.title(ax, name)
    style.legend(figure)
    over = ", over the problems that a panel has" if data["problem"].nunique() > 1 else ""
    caption = f"Mean time of one run{over}. Each panel has its own logarithmic scale."
    return Picture(figure, title, caption + run_notes(timed))


def changes(runs: pd.DataFrame, base: str, names: dict[str, str], title: str) -> Picture | Prose:
    """Each variant's change in mean HV from ``base``: a dot for each instance."""
    change = hv_changes(runs, base)
    if change.empty:
        return Prose("There is no variant to compare with.")
    groups = change.groupby(change.index.get_level_values("problem").map(suite))
    labels = [textwrap.fill(literal(names.get(label, label)), 24) for label in change]
    figure, axes = panels(groups.ngroups, 3, 0.9 + 0.33 * change.shape[1], sharex=True, sharey=True)
    for ax, (name, part) in zip(axes, groups, strict=True):
        for row, label in enumerate(change):
            colors = np.where(part[label] > 0, style.OUTCOMES["better"], style.OUTCOMES["worse"])
            heights = row + np.linspace(-0.2, 0.2, len(part))
            ax.scatter(part[label], heights, c=colors, s=14, alpha=0.7, linewidths=0)
        ax.axvline(0, color="0.4", linewidth=0.8)
        ax.set_xscale("symlog", linthresh=0.01)
        ax.set_xticks([-1, -0.1, -0.01, 0.01, 0.1], ["−1", "−0.1", "−0.01", "0.01", "0.1"])
        ax.set_yticks(range(len(labels)), labels)
        ax.set(ylim=(change.shape[1] - 0.5, -0.5), xlabel="change in mean HV")
        ax.grid(axis="y", color="0.92")
        style.title(ax, str(name))
    caption = f"Each dot is an instance; right of the line, the variant is ahead of {base}. "
    return Picture(
        figure, title, f"{caption}The scale is logarithmic beyond ±0.01.{run_notes(runs)}"
    )
