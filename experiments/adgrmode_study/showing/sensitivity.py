"""The heat maps over F and CR, and the table of the evaluations needed."""

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, SymLogNorm
from matplotlib.patches import Rectangle

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import sensitivity
from adgrmode_study.judging.sensitivity import NEAR, PAPERS
from adgrmode_study.judging.statistics import NO_TEST
from adgrmode_study.labels import budget_note, reading_note, shown
from adgrmode_study.showing.display import Entry, Picture, Table, Values, run_notes
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count

_MARKS = {"+": " +", "-": " −", NO_TEST: " ?"}


def _name(problem: str, n_obj: int) -> str:
    return f"{problem}, M = {n_obj}"


def _instances(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {_name(*instance): part for instance, part in table.groupby(INSTANCE, sort=False)}


def arrivals_table(curves: pd.DataFrame, title: str) -> Table:
    """The share of the budget that each algorithm needs, and where it ends."""
    data = sensitivity.arrivals(curves)
    data["first"] = data["share"] == data.groupby(INSTANCE)["share"].transform("min")
    rows = []
    for label, own in data.groupby("algorithm", sort=False):
        row = [Entry(shown(label))]
        for share, hv, first in zip(own["share"], own["final"], own["first"], strict=True):
            spent = "never" if pd.isna(share) else Values("{:.0%}", {"share": share})
            row.append(Entry(spent, Values("{:hv}", {"final HV": hv}), best=first))
        rows.append(row)
    caption = (
        f"The share of the evaluations after which the median HV is first seen within "
        f"{1 - NEAR:.0%} of the best final one, the least in bold; under it, the final median HV."
        f"{reading_note(curves)}{budget_note(curves)}"
    )
    return Table(title, caption, ["", *_instances(data)], rows)


def heat_maps(cells: pd.DataFrame, runs: pd.DataFrame, title: str) -> Picture:
    """Mean HV over F and CR, coloured by its change from the paper's setting."""
    parts = _instances(cells)
    figure, axes = style.panels(len(parts), 2, 1 + 0.42 * cells["F"].nunique())
    ends = style.OUTCOMES["worse"], "white", style.OUTCOMES["better"]
    colours = LinearSegmentedColormap.from_list("change", ends)
    scale = SymLogNorm(0.01, vmin=-1, vmax=1)
    for ax, (name, part) in zip(axes, parts.items(), strict=True):
        grid = part.pivot(index="F", columns="CR", values="change")
        image = ax.imshow(grid, cmap=colours, norm=scale, origin="lower", aspect="auto")
        for cell in part.itertuples():
            x, y = grid.columns.get_loc(cell.CR), grid.index.get_loc(cell.F)
            ink = "white" if abs(cell.change) > 0.2 else "black"
            text = f"{cell.hv:.3f}{_MARKS.get(cell.sign, '')}"
            ax.text(x, y, text, ha="center", va="center", color=ink, fontsize=8.5)
            if cell.algorithm == PAPERS.label:
                ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fill=False, linewidth=2))
        ax.set_xticks(range(grid.shape[1]), [f"{value:g}" for value in grid.columns])
        ax.set_yticks(range(grid.shape[0]), [f"{value:g}" for value in grid.index])
        ax.set(xlabel="CR", ylabel="F")
        style.title(ax, style.literal(name))
    key = figure.colorbar(image, ax=axes, location="bottom", shrink=0.9, aspect=40)
    ticks = -1, -0.1, -0.01, 0, 0.01, 0.1, 1
    key.set_ticks(ticks, labels=[str(tick).replace("-", "−") for tick in ticks])
    key.set_label("change in mean HV from the paper's setting")
    caption = (
        f"Mean HV of {PAPERS.label} over {count(runs['seed'].nunique(), 'run')}. The frame marks "
        f"the paper's setting; + is significantly better, − worse."
    )
    if (cells["sign"] == NO_TEST).any():
        caption += " A ? has too few runs to be tested."
    caption += run_notes(runs[runs["algorithm"] == PAPERS.label])  # the rest follow it
    return Picture(figure, title, caption)
