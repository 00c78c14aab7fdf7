"""The chapter on convergence and on F and CR: its findings, figures and tables."""

from typing import Any

import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, SymLogNorm
from matplotlib.patches import Rectangle

from adgrmode_study.judging import sensitivity, statistics
from adgrmode_study.judging.sensitivity import NEAR, PAPERS
from adgrmode_study.labels import shown
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Picture, Prose, Table, plain, reading_note
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count, names

_MARKS = {"+": " +", "-": " −"}


def _name(problem: str, n_obj: int) -> str:
    return f"{problem}, M = {n_obj}"


def _instances(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {_name(*instance): part for instance, part in table.groupby(INSTANCE, sort=False)}


def pace(curves: pd.DataFrame, budget: str = "") -> Prose:
    """Whether the paper's method, or else the first algorithm, gets there and how soon.

    ``budget`` ends the finding, if the runs did not have the paper's.
    """
    subject, lines, arrives, first = statistics.subjects(curves)[0], [], 0, 0
    for name, part in _instances(sensitivity.arrivals(curves)).items():
        share = part.set_index("algorithm")["share"].dropna()
        own, others = share.get(subject), share.drop(subject, errors="ignore")
        arrives, first = arrives + (own is not None), first + (own == share.min())
        text = "it never gets there" if own is None else f"it needs {own:.0%} of the budget"
        if len(others):
            quickest = names(list(others.index[others == others.min()]))
            text += f". The quickest other needs {others.min():.0%} ({quickest})"
        elif own is not None:
            text += ". No other gets there"
        lines.append(f"- {plain(name)}: {text if len(share) else 'every median HV ends at 0'}.")
    total = len(lines)
    finding = (
        "has nothing to be measured against here"
        if curves["algorithm"].nunique() == 1 or not curves["hv"].any()
        else "is the quickest, alone or tied, on most of these instances"
        if 2 * first > total
        else "mostly gets near the best result, but others get there sooner"
        if 2 * arrives > total and 2 * (arrives - first) >= total
        else "is quick on some of these instances and not on others"
        if first
        else "often stays short of the best result, and is never the quickest"
    )
    return Prose(
        f"**{names([subject])} {finding}{budget}.** To get there is to bring the median HV within "
        f"{1 - NEAR:.0%} of the best final one. It does so on {arrives} of "
        f"{count(total, 'instance')}, and is first or joint first on {first}.\n\n"
        + "\n".join(lines)
    )


def curves_figure(curves: pd.DataFrame, title: str) -> Picture:
    """Median HV against evaluations: a panel for each instance."""
    parts, subject = _instances(sensitivity.medians(curves)), statistics.subjects(curves)[0]
    figure, axes = style.panels(len(parts), 2, 3.2)
    for ax, (name, part) in zip(axes, parts.items(), strict=True):
        for label, line in part.groupby("algorithm", sort=False):
            look, x, own = style.look(label), line["evaluations"] / 1000, label == subject
            pen = {"linewidth": 2.2 if own else 1, "zorder": 3 if own else 2, "markersize": 3.5}
            ax.plot(x, line["hv"], label=style.literal(label), **pen, **look)
            if own:
                ax.fill_between(x, line["low"], line["high"], color=look["color"], alpha=0.2, lw=0)
        best = part.groupby("algorithm")["hv"].last().max()
        ax.axhline(NEAR * best, color="0.5", linestyle=":", linewidth=1, zorder=0)
        ax.set(xlabel="thousands of evaluations", ylabel="median HV", xlim=(0, None))
        style.title(ax, style.literal(name))
    longest = curves["algorithm"].str.len().max()
    style.legend(figure, 5 if longest < 15 else 3 if longest < 30 else 2)
    caption = (
        f"Median HV of {count(curves['seed'].nunique(), 'run')}, each scored as it went. The band "
        f"holds the middle half of {shown(subject)}'s runs, and the dotted line is {NEAR:.0%} of "
        f"the best final median.{reading_note(curves)}"
    )
    return Picture(figure, title, caption)


def arrivals_table(curves: pd.DataFrame, title: str) -> Table:
    """The share of the budget that each algorithm needs, and where it ends."""
    data, rows = sensitivity.arrivals(curves), []
    data["first"] = data["share"] == data.groupby(INSTANCE)["share"].transform("min")
    for label, own in data.groupby("algorithm", sort=False):
        shares = ["never" if pd.isna(share) else f"{share:.0%}" for share in own["share"]]
        cells = zip(shares, own["final"], own["first"], strict=True)
        rows.append([shown(label), *(Entry(s, f"{hv:.4f}", best=first) for s, hv, first in cells)])
    caption = (
        f"The share of the evaluations after which the median HV is first seen within "
        f"{1 - NEAR:.0%} of the best final one, the least in bold; under it, the final median HV."
    )
    return Table(title, caption, ["", *_instances(data)], rows, data.drop(columns="first"))


def _setting(cell: Any) -> str:
    return f"F = {cell['F']:g}, CR = {cell['CR']:g}"


def influence(cells: pd.DataFrame, budget: str = "") -> Prose:
    """Which of F and CR matters more, and whether any setting beats the paper's.

    ``budget`` ends each finding, if the runs did not have the paper's.
    """
    others, spans = cells[cells["sign"] != ""], sensitivity.spans(cells)
    if others.empty:
        return Prose("There is no other setting to compare with.")
    total, lines = len(spans), []
    if cells["F"].nunique() > 1 and cells["CR"].nunique() > 1:
        wider = {"CR": (spans["CR"] > spans["F"]).sum(), "F": (spans["F"] > spans["CR"]).sum()}
        more, less = sorted(wider, key=wider.__getitem__, reverse=True)
        clear = 2 * wider[more] > total
        lines.append(
            f"**{f'{more} matters more than {less}' if clear else 'Neither matters more overall'}"
            f" on these instances{budget}.** With the other at the paper's value, {more} moves the "
            "mean HV "
            f"further than {less} on {wider[more]} of {count(total, 'instance')}: by up to "
            f"{spans[more].max():.3f}, against {spans[less].max():.3f}."
        )
    lines.append(_rivalry(others, total, budget))
    for word, row in (("gain", others["change"].idxmax()), ("loss", others["change"].idxmin())):
        cell = others.loc[row]
        if cell["change"] and (cell["change"] > 0) == (word == "gain"):
            lines.append(
                f"The largest {word} in mean HV is {abs(cell['change']):.3f}, with "
                f"{_setting(cell)} on {plain(_name(cell['problem'], cell['n_obj']))}."
            )
    return Prose("\n".join(f"- {line}" for line in lines))


def _rivalry(others: pd.DataFrame, total: int, budget: str) -> str:
    if (others["sign"] == statistics.NO_TEST).any():
        return "There are too few seeds to test so many settings against the paper's."
    signs = others.groupby(["F", "CR"])["sign"].agg(set)
    dominant = signs[["+" in found and "-" not in found for found in signs]].reset_index()
    beaten = len(others.loc[others["sign"] == "+", INSTANCE].drop_duplicates())
    finding = (
        "The paper's setting can be improved on with no significant loss"
        if len(dominant)
        else "The paper's setting is a fair compromise"
        if beaten
        else "No setting is significantly better than the paper's"
    )
    listed = "; ".join(map(_setting, dominant.to_dict("records")))
    return (
        f"**{finding} on these instances{budget}.** Another setting is significantly better on "
        f"{beaten} of {total}. Of {count(len(signs), 'other setting')}, {len(dominant)} won "
        f"somewhere and lost nowhere{f' ({listed})' * (0 < len(dominant) < 6)}."
    )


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
            ax.text(x, y, text, ha="center", va="center", color=ink, fontsize=8)
            if cell.algorithm == PAPERS.label:
                ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fill=False, linewidth=2))
        ax.set_xticks(range(grid.shape[1]), [f"{value:g}" for value in grid.columns])
        ax.set_yticks(range(grid.shape[0]), [f"{value:g}" for value in grid.index])
        ax.set(xlabel="CR", ylabel="F")
        style.title(ax, style.literal(name))
    key = figure.colorbar(image, ax=axes, location="bottom", shrink=0.6, aspect=40)
    ticks = -1, -0.1, -0.01, 0, 0.01, 0.1, 1
    key.set_ticks(ticks, labels=[str(tick).replace("-", "−") for tick in ticks])
    key.set_label("change in mean HV from the paper's setting")
    caption = (
        f"Mean HV of {PAPERS.label} over {count(runs['seed'].nunique(), 'run')}. The frame marks "
        f"the paper's setting; + is significantly better, − worse.{reading_note(runs)}"
    )
    return Picture(figure, title, caption)


def settings_table(cells: pd.DataFrame, title: str) -> Table:
    """The heat maps' numbers."""
    rows = []
    for _, part in cells.groupby(["F", "CR"]):
        own = part["algorithm"].iloc[0] == PAPERS.label
        texts = [f"{cell.hv:.4f}{_MARKS.get(cell.sign, '')}" for cell in part.itertuples()]
        rows.append([Entry(text, best=own) for text in (_setting(part.iloc[0]), *texts)])
    caption = "Mean HV, with the heat maps' signs. The paper's setting is in bold."
    return Table(title, caption, ["", *_instances(cells)], rows, cells)
