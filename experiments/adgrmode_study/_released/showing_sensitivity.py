"""The released findings on convergence, F and CR. Their chapter now works these out itself."""

import pandas as pd

from adgrmode_study.judging import sensitivity, statistics
from adgrmode_study.judging.sensitivity import NEAR
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Prose, plain
from adgrmode_study.showing.figures.curves import curves_figure
from adgrmode_study.showing.narrative import count, names
from adgrmode_study.showing.sensitivity import _instances, _name, _setting

__all__ = ["curves_figure", "influence", "pace"]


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
    listed = f" ({listed})" if 0 < len(dominant) < 6 else ""
    return (
        f"**{finding} on these instances{budget}.** Another setting is significantly better on "
        f"{beaten} of {total}. Of {count(len(signs), 'other setting')}, {len(dominant)} won "
        f"somewhere and lost nowhere{listed}."
    )
