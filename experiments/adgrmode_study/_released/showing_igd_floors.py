"""Released sentences on the printed IGD. Its chapter now has its own."""

import numpy as np
import pandas as pd

from adgrmode_study._released.judging_printed_igd import rescored
from adgrmode_study.judging import paper, printed_igd
from adgrmode_study.judging.printed_igd import FEWEST_YARDSTICKS, MARGIN, YARDSTICKS
from adgrmode_study.protocol import PROPOSED, RUNS
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Prose, Table, number
from adgrmode_study.showing.igd_floors import _instance
from adgrmode_study.showing.narrative import count, names

_WAYS = {
    "ours": "IGD on our reference points",
    "fourfold": "IGD on up to four times as many",
    "quarter": "IGD on up to a quarter as many",
    "population": "IGD on no more than the population's size",
    "normalised": "IGD with each objective scaled to the front's range",
    "formula": "the paper's formula: summed over solutions, divided by reference points",
    "gd": "the mean distance from a solution to the reference points (GD)",
}


_NOT_COMPARABLE = (
    f"No printed IGD is comparable with these runs. That takes {FEWEST_YARDSTICKS} of "
    f"{names(YARDSTICKS)} on one of the paper's instances, with its budget and {RUNS} seeds."
)


_NONE_BELOW = "No printed value was found below a floor here, so there is nothing to explain."


def finding(cells: pd.DataFrame) -> Prose:
    """The count of printed values below the floor, for the proposals and for the rivals."""
    if cells.empty:
        return Prose(_NOT_COMPARABLE)
    n = printed_igd.counts(cells)
    tested, printed = len(cells[INSTANCE].drop_duplicates()), len(paper.instances("DTLZ", "WFG"))
    lead = "no IGD printed for its own method is clearly below the floor"
    if n.proposals_below:
        lead = "some IGD values printed for its own method appear to be out of reach"
    where = f"the {tested} of the paper's {printed} instances that these runs can test"
    where = where if tested < printed else f"the paper's {printed} instances"
    text = (
        f"**On {where}, {lead}.** Of the {n.proposals} means printed for {names(PROPOSED)}, "
        f"{n.proposals_below} lie more than {MARGIN:.0%} below the floor. Of the {n.rivals} "
        f"printed for their rivals, {n.rivals_below or 'none'} do."
    )
    if n.proposals_below:
        low = printed_igd.flagged(cells)
        worst = low.loc[(low["mean"] / low["cautious"] / low["floor"]).idxmin()]
        rivals = cells[~cells["proposal"]].merge(low.loc[[worst.name], INSTANCE])["mean"]
        text += (
            f" The proposals' {n.proposals_below} fall on {count(n.instances, 'instance')}, and "
            f"{n.proven} of them are also below a proven bound. The widest gap is on "
            f"{_instance(worst)}: {names([worst['algorithm']])} is printed at "
            f"{number(worst['mean'], 'igd')}, the floor is "
            f"{number(worst['cautious'] * worst['floor'], 'igd')}, and the best rival is printed "
            f"at {number(rivals.min(), 'igd')}."
        )
        on_wfg = (low["problem"].map(paper.suite) == "WFG").sum()
        if on_wfg:
            text += (
                f" On WFG, which has {on_wfg} of the {n.proposals_below}, the floor assumes the "
                "bounds that we inferred from the printed HV."
            )
    if not (cells["problem"].map(paper.suite) == "WFG").any():
        text += (
            "\n\n**This says nothing of WFG.** Its floors need runs on WFG under the fitted "
            "reading, which has the bounds that we inferred."
        )
    return Prose(text)


def fit(runs: pd.DataFrame, cells: pd.DataFrame) -> Prose:
    """How well one factor an instance brings our means to the printed ones."""
    if cells.empty:
        return Prose("These runs give no factor.")
    table, lines = printed_igd.sides(runs, cells), []
    table = table[table["proposal"] | table["algorithm"].isin(YARDSTICKS)]
    for (suite, own), group in table.groupby([table["problem"].map(paper.suite), "proposal"]):
        n = group["side"].value_counts().reindex(["agrees", "lower", "higher"], fill_value=0)
        lines.append(
            f"- {suite}, {'the proposals' if own else 'those rivals'}: {n['agrees']} of "
            f"{len(group)} agree; print is lower in {n['lower']} and higher in {n['higher']}."
        )
    used = [rival for rival in YARDSTICKS if (table["algorithm"] == rival).any()]
    return Prose(
        f"The factor comes from {names(used)}. Once our means are multiplied by it, they "
        f"compare with print as follows (agreeing is being {paper.AGREEMENT_RULE['igd']}).\n\n"
        + "\n".join(lines)
    )


def convergence(runs: pd.DataFrame, floors: pd.DataFrame, cells: pd.DataFrame) -> Prose:
    """Whether our runs respect the floors, and how near the searches and the bound are."""
    if floors.empty:
        return Prose("These runs hold no DTLZ problem and no WFG problem searched in \\[0, 1\\].")
    table = printed_igd.against_runs(runs, floors)
    near = (table["best"] < 1.01 * table["floor"]).sum()
    text = (
        f"Of our own {count(int(table['runs'].sum()), 'run')}, {table['under'].sum()} score below "
        f"a floor. The best run is within 1% of it on {near} of {count(len(table), 'instance')}."
    )
    if table["under"].any():
        text += " **Such a floor is wrong for these runs**, so the counts use our best run instead."
    low = table.merge(printed_igd.flagged(cells)[INSTANCE].drop_duplicates())
    for suite, part in low.groupby(low["problem"].map(paper.suite)):
        gaps = (part["first"] - part["second"]).abs(), part["floor"] - part["bound"]
        apart, lower = (np.ceil(1000 * (gap / part["floor"]).max()) / 1000 for gap in gaps)
        text += (
            f" Where a printed {suite} value is below the floor, the two searches differ by at "
            f"most {apart:.1%}, and the proven bound is at most {lower:.1%} lower than the floor."
        )
    return Prose(text)


def same_problem(runs: pd.DataFrame, cells: pd.DataFrame) -> Prose:
    """Whether the printed HV agrees with ours where the printed IGD is below the floor."""
    low = printed_igd.flagged(cells)[[*INSTANCE, "algorithm"]]
    hv = paper.against_print(runs, "hv").merge(low).dropna(subset="agrees")
    if hv.empty:
        return Prose("There is no HV to compare where a printed IGD is below the floor.")
    return Prose(
        f"In {hv['agrees'].sum()} of the {len(hv)} cells whose printed IGD is below the floor, the "
        "printed HV agrees with ours. The median difference is "
        f"{(hv['mean'] - hv['printed_mean']).abs().median():.4f}, on a scale from 0 to 1."
    )


def rescoring_table(cells: pd.DataFrame, title: str) -> Table | Prose:
    """Whether another way of scoring gives the printed values that are below the floor."""
    low = printed_igd.flagged(cells)
    if low.empty:
        return Prose(_NONE_BELOW)
    ways = rescored(low).groupby("way")
    fits, ratios = ways["fits"].sum(), ways["ratio"].agg(["min", "median", "max"])
    rows = [
        [words, f"{fits[way]} of {len(low)}", *(number(v, "igd") for v in ratios.loc[way])]
        for way, words in _WAYS.items()
    ]
    caption = (
        f"One run of {PROPOSED[0]}, as stated, on each instance with a value below the floor. "
        f"A fit is within {MARGIN:.0%}; the last columns are the score over the printed value."
    )
    return Table(title, caption, ["scored by", "fits", "least", "median", "most"], rows, wrap=True)


def other_points(cells: pd.DataFrame) -> Prose:
    """What print itself says on whether the proposals had reference points of their own."""
    parts, shared = [], printed_igd.shared_factor(cells)
    if len(shared):
        parts.append(
            f"Take the proposals' {len(shared)} WFG cells where the rivals' factor is more than "
            f"{2 * MARGIN:.0%} from 1. In {shared.sum()} of them the proposal has that factor too, "
            f"to {MARGIN:.0%}, which separate reference points would give only by chance."
        )
    pairs = printed_igd.flagged(cells).dropna(subset="ours").groupby(INSTANCE)
    gaps = (pairs[["mean", "ours"]].max() / pairs[["mean", "ours"]].min() - 1).reset_index()
    gaps = gaps[gaps["mean"] > gaps["ours"] + 2 * MARGIN]
    if gaps.size:
        widest = gaps.loc[gaps["mean"].idxmax()]
        parts.append(
            f"On {_instance(widest)} the two proposals are printed {widest['mean']:.0%} apart, and "
            f"are {widest['ours']:.2%} apart here. A set of points that both shared would be "
            "unlikely to part them so."
        )
    return Prose(" ".join(parts) or "These runs give no further evidence on that.")


def conclusion(cells: pd.DataFrame, duels: pd.DataFrame) -> Prose:
    """What the floors show about the claims on IGD, and what they leave open."""
    if duels.empty:
        return Prose("So this page concludes nothing about those claims.")
    n, failed = printed_igd.counts(cells), printed_igd.behind(duels, "sign")
    text = "The paper says that its method beats every rival on IGD. In our runs "
    text += (
        f"neither proposal wins more instances than it loses against any of {names(failed)}."
        if failed
        else "a proposal wins more instances than it loses against each rival tested."
    )
    if not n.proposals_below or n.rivals_below * n.proposals >= n.proposals_below * n.rivals / 2:
        return Prose(f"{text} The floors do not set the proposals' printed values apart.")
    wins = duels[duels["printed"] == "+"]
    rest = duels[~duels["aside"]]
    ahead = [rival for rival in failed if rival not in printed_igd.behind(rest, "printed")]
    disputed = [rival for rival in printed_igd.behind(rest, "sign") if rival in ahead]
    text += (
        f"\n\n**What the floors show.** On {count(n.instances, 'instance')} the gap between print "
        "and our runs cannot be put down to our code for the method. If the proposals were run and "
        "scored as their rivals were, no algorithm would reach the printed values, as far as the "
        f"bound proves it ({count(n.proven, 'value')}) or the searches can tell "
        f"({n.proposals_below - n.proven} more). If they were not, or the values were misprinted, "
        "the columns cannot be compared. In neither case do these cells support the claims. "
        f"Their instances hold {wins['aside'].sum()} of the {len(wins)} wins that the paper prints "
        "against the rivals above."
        "\n\n**What they cannot show.** They do not tell how the values arose. Nor do they test a "
        "value above the floor, which a better program than ours might reach."
    )
    if disputed:
        text += (
            " With those instances set aside, print still has a proposal ahead of "
            f"{names(disputed)}, and our runs still do not. So the "
            "floors account for only a part of the disagreement, and for the rest they cannot say "
            "whether print or our code is the odd one."
        )
    return Prose(text)
