"""Released parts of the chapter on the readings, which now says these things itself."""

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.judging import fit, paper
from adgrmode_study.judging.fit import DESIGNS
from adgrmode_study.labels import shown
from adgrmode_study.readings import CHANGES, SMALLER_POPULATION
from adgrmode_study.running.steps import Path
from adgrmode_study.showing.display import Entry, Prose, Table, listing
from adgrmode_study.showing.tables.readings import NOTHING


def left_out_table(path: Path, title: str) -> Table | Prose:
    """What the smaller population does on each suite, on top of the fitted reading."""
    step = path.steps.get(SMALLER_POPULATION.name)
    if step is None:
        return NOTHING
    before, after = (fit.hv_rates(runs) for runs in step)
    rows = []
    for name, old in before.groupby(before["problem"].map(paper.suite), sort=False):
        new = after[after["problem"].map(paper.suite) == name]
        counts = [
            f"{old[c].sum()} → {new[c].sum()} of {old[c].count()}" for c in ("agrees", "strict")
        ]
        rows.append(
            [name, *counts, f"{paper.errors(old).median():.4f} → {paper.errors(new).median():.4f}"]
        )
    caption = (
        f"Printed HV means at M = 3, with a population of {SMALLER_POPULATION.stated} → "
        f"{SMALLER_POPULATION.fitted}. The next section explains the strict test."
    )
    return (
        Table(title, caption, ["", "agree", "pass the strict test", "median error"], rows)
        if rows
        else NOTHING
    )


def fit_summary(path: Path) -> Prose:
    """The rates of all printed HV means, in words."""
    fitted = fit.hv_rates(path.fitted)
    if fitted.empty:
        return NOTHING
    stated, first = fit.printed_cells(path.stated).query("metric == 'hv'"), CHANGES[0].name
    lead = {
        (True, True): "Most come out again, under either reading",
        (False, True): "Most come out again, but only under the fitted reading",
        (True, False): "Most come out again, but only under the stated reading",
        (False, False): "No more than half come out again, under either reading",
    }[stated["agrees"].mean() > 0.5, fitted["agrees"].mean() > 0.5]
    text = (
        f"**These runs cover {len(fitted):,} of the printed HV means. {lead}:** "
        f"{fitted['agrees'].sum():,} agree as fitted ({fitted['agrees'].mean():.0%}), and "
        f"{stated['agrees'].sum():,} as stated ({stated['agrees'].mean():.0%})."
    )
    if first in path.steps:
        old, new = (
            fit.printed_cells(r).query("metric == 'hv'")["agrees"] for r in path.steps[first]
        )
        share = (stated["agrees"].sum() - old.sum() + new.sum()) / len(stated)
        text += f" Changing only {first}, which the paper does not state, gives {share:.0%}."
    wrong = fit.mistaken(fitted)
    if pd.notna(wrong):
        text += (
            "\n\nThe rule for agreeing is generous: in Tables A3 and A4 it also accepts another "
            f"algorithm's runs {wrong:.0%} of the time."
        )
    tested = fitted.dropna(subset="strict")
    if len(tested):
        text += (
            f" A two-sample test is stricter. Of the {len(tested)} means printed with a deviation, "
            f"{tested['strict'].mean():.0%} pass it as fitted, where two samples of our own runs "
            f"would pass in {tested['strict_ceiling'].mean():.0%}."
        )
        if tested["strict"].mean() < tested["strict_ceiling"].mean() - 0.05:
            text += (
                " So the fitted reading is close to what made the printed numbers, but is not the "
                "same."
            )
    return Prose(text)


def unexplained_table(path: Path, title: str) -> Table | Prose:
    """The printed HV means that the fitted reading still misses, by algorithm."""
    cells = fit.printed_cells(path.fitted).query("metric == 'hv'")
    if cells.empty:
        return NOTHING
    off = cells[~cells["agrees"]]
    if off.empty:
        return Prose("Every comparable HV mean agrees with the fitted reading.")
    rows, row_names = [], {name: f"the {name} row" for name in protocol.REAL_WORLD}
    named = off.replace({"problem": row_names})
    for (tables, label), group in named.groupby(["tables", "algorithm"], sort=False):
        sizes = group.groupby("problem", sort=False)["n_obj"].agg(lambda m: ", ".join(map(str, m)))
        where = "; ".join(p if tables == DESIGNS else f"{p} ({m})" for p, m in sizes.items())
        gaps = group["mean"] - group["printed_mean"]
        rows.append(
            [Entry(shown(str(label)), str(tables)), where, f"{gaps[gaps.abs().idxmax()]:+.3f}"]
        )
    most = named["problem"].value_counts().nlargest(3, keep="all")
    caption = (
        f"The {len(off)} printed HV means that differ from the fitted reading's. The most are on "
        f"{listing([f'{p} ({n})' for p, n in most.items()])}."
    )
    header = ["", "problem (numbers of objectives)", "widest gap, ours less printed"]
    return Table(title, caption, header, rows, off, wrap=True)
