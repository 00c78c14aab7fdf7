"""The chapter on the printed IGD: its tables and its figure."""

from typing import Any

import numpy as np
import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, printed_igd, statistics
from adgrmode_study.judging.printed_igd import MARGIN, below
from adgrmode_study.labels import score, shown
from adgrmode_study.protocol import PROPOSED, RUNS
from adgrmode_study.showing.display import Entry, Picture, Prose, Table, Values, number
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count


def _instance(row: Any) -> str:
    return f"{row.problem.removesuffix('-unit')}, M = {row.n_obj}"


def figure(cells: pd.DataFrame, title: str) -> Picture | Prose:
    """Every printed IGD as a multiple of its floor, a row for each instance."""
    if cells.empty:
        return Prose("There is no printed value to plot.")
    left, right = 0.48, 2.0
    cells = cells.assign(
        ratio=(cells["mean"] / cells["cautious"] / cells["floor"]).clip(left, right),
        row=[_instance(cell) for cell in cells.itertuples()],
    )
    suites = cells.groupby(cells["problem"].map(paper.suite))
    drawing, axes = style.panels(len(suites), 2, 1 + 0.17 * suites["row"].nunique().max())
    for ax, (suite, part) in zip(axes, suites, strict=True):
        rows = part.drop_duplicates("row")
        y = part["row"].map({row: i for i, row in enumerate(rows["row"])})
        ax.axvspan(left / 1.04, 1 - MARGIN, color="0.94", zorder=0)
        ax.axvline(1, color="0.3", linewidth=0.8, zorder=1)
        bounds = (rows["bound"] / rows["floor"]).clip(left)
        ax.scatter(bounds, range(len(rows)), 50, "black", marker="|", label="proven bound")
        rival = ~part["proposal"]
        ax.scatter(part["ratio"][rival], y[rival], 12, "0.55", linewidths=0, label="a rival")
        for label, shift in zip(PROPOSED, (-0.15, 0.15), strict=True):
            own = part["algorithm"] == label
            dots = {"s": 20, "linewidths": 0, "label": style.literal(label), **style.look(label)}
            ax.scatter(part["ratio"][own], y[own] + shift, **dots)
        ax.set(xscale="log", xlim=(left / 1.04, right * 1.04), ylim=(len(rows) - 0.4, -0.6))
        ax.set_xticks([0.5, 0.7, 1, 1.4, right], ["0.5", "0.7", "1", "1.4", f"≥ {right:g}"])
        ax.set_yticks(range(len(rows)), rows["row"], fontsize=8.5)
        ax.set_xlabel("printed IGD / floor")
        ax.minorticks_off()
        ax.grid(axis="y", color="0.9", linewidth=0.5)
        style.title(ax, str(suite))
    style.legend(drawing)
    caption = (
        "Each mark is one printed mean, as a multiple of its instance's floor. A mark in the "
        f"shaded part is more than {MARGIN:.0%} below it."
    )
    return Picture(drawing, title, caption)


def below_table(cells: pd.DataFrame, title: str) -> Table | Prose:
    """The printed values that lie below the floor, whoever's they are."""
    if cells.empty:
        return Prose("These runs cannot be held against the printed values.")
    low = cells[below(cells)]
    if low.empty:
        return Prose("No printed value that these runs can test is below its floor.")
    rows = [
        [
            _instance(cell),
            shown(cell.algorithm),
            number(cell.mean, "igd"),
            *(number(cell.cautious * v, "igd") for v in (cell.floor, cell.bound, cell.ours)),
            Values("{:.3f}", {"": cell.median}),
        ]
        for cell in low.itertuples()
    ]
    caption = (
        "The floor, the bound and our own mean are multiplied by the rivals' factor where that is "
        "below 1."
    )
    header = ["", "algorithm", "printed", "floor", "proven bound", "our mean", "factor"]
    return Table(title, caption, header, rows)


def spreads_table(cells: pd.DataFrame, title: str) -> Table | Prose:
    """The printed pairs of mean and deviation that the paper's runs cannot have had."""
    if cells.empty:
        return Prose("Without comparable runs, this check is left out.")
    table = printed_igd.impossible_spreads(cells)
    rows = [
        [
            _instance(cell),
            shown(cell.algorithm),
            *(number(v, "igd") for v in (cell.mean, cell.std)),
            *(
                Entry("–" if np.isnan(n) else f"{n:.0f}", best=n > RUNS)
                for n in (cell.positive, cell.bounded)
            ),
        ]
        for cell in table.itertuples()
    ]
    caption = (
        f"The printed cells, known misprints aside, that need more than {RUNS} runs, and the "
        "fewest that would do. This page has the bound for "
        f"{count(len(cells[INSTANCE].drop_duplicates()), 'instance')}."
    )
    header = ["", "algorithm", "mean", "deviation", "runs if b = 0", "runs if b is the bound"]
    return Table(title, caption, header, rows)


def claims_table(duels: pd.DataFrame, title: str) -> Table | Prose:
    """Wins, ties and losses on IGD, with and without the instances that are in doubt."""
    if duels.empty:
        return Prose("The paper's claims are about its whole comparison, which these runs are not.")

    def entry(part: pd.DataFrame, column: str) -> Entry:
        tallies = (statistics.tally(part.loc[part["subject"] == s, column]) for s in PROPOSED)
        return Entry(*map(score, tallies))  # type: ignore[arg-type]

    rows = [
        [shown(rival), *(entry(p, c) for p in (g, g[~g["aside"]]) for c in ("printed", "sign"))]
        for rival, g in duels.groupby("algorithm", sort=False)
    ]
    caption = (
        f"Wins/ties/losses of {PROPOSED[0]} on IGD, and under them those of {PROPOSED[1]}. The "
        "rest are the instances on which neither is printed below the floor."
    )
    header = ["against", "all, printed", "all, ours", "the rest, printed", "the rest, ours"]
    return Table(title, caption, header, rows)
