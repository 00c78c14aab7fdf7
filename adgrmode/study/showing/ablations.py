"""Tables for the chapters that take an algorithm apart."""

from typing import Any

import pandas as pd

from adgrmode.study import parameters
from adgrmode.study.judging import paper, statistics
from adgrmode.study.judging.paper import INSTANCE
from adgrmode.study.protocol import DTLZ, PROPOSED
from adgrmode.study.running.campaign import run_grid
from adgrmode.study.showing.display import Entry, Prose, Table, shown
from adgrmode.study.showing.tables import number, score


def changes_table(runs: pd.DataFrame, base: str, names: dict[str, str], title: str) -> Table:
    """What each variant does to HV and IGD+, against the algorithm ``base``."""
    means = runs.groupby([*INSTANCE, "algorithm"])["hv"].mean().unstack()
    change = means.sub(means[base], axis=0)
    tests = [statistics.compare(runs, metric, [base]) for metric in ("hv", "igd_plus")]
    rows = [
        [
            names.get(label, shown(label)),
            *(f"{v:+.4f}" for v in change[label].agg(["mean", "min", "max"])),
            *(score(statistics.tally(t.loc[t["algorithm"] == label, "sign"])[::-1]) for t in tests),
        ]
        for label in runs["algorithm"].unique()
        if label != base
    ]
    caption = (
        f"The change in mean HV from {shown(base)} over {len(means)} instances, and on how many "
        "the variant is better, similar and worse by the signed-rank test."
    )
    header = ["", "mean change", "worst", "best", "HV +/=/−", "IGD+ +/=/−"]
    return Table(title, caption, header, rows)


def fit_table(runs: pd.DataFrame, names: dict[str, str], title: str) -> Table | Prose:
    """How near each variant comes to the HV printed for ad-GrMODE1*."""
    rows = []
    for label, group in runs.groupby("algorithm", sort=False):
        cells = paper.against_print(group.assign(algorithm=PROPOSED[0]), "hv")
        if len(cells := cells.dropna(subset="agrees")):
            errors = (cells["mean"] - cells["printed_mean"]).abs()
            agreeing = f"{cells['agrees'].sum()} of {len(cells)}"
            rows.append(
                [names.get(str(label), shown(str(label))), agreeing, f"{errors.median():.4f}"]
            )
    if not rows:
        return Prose("The paper prints nothing comparable with these runs.")
    caption = "Mean HV against Table A3, on the instances of this page that it covers."
    return Table(title, caption, ["", "agree", "median error"], rows)


def population_table(runs: pd.DataFrame, algorithms: Any, size: Any, title: str) -> Table | Prose:
    """The first algorithm on three-objective DTLZ, with its own population and with ``size``."""
    base = parameters.algorithm_list(algorithms)[0]
    stated = runs[(runs["algorithm"] == base.label) & runs["problem"].isin(DTLZ)]
    if (stated := stated[stated["n_obj"] == 3]).empty:
        return Prose("These runs hold no DTLZ problem with three objectives.")
    seeds, rows = stated["seed"].unique(), []
    for cell in paper.against_print(stated, "hv").itertuples():
        budget = stated.loc[stated["problem"] == cell.problem, "generations"].iloc[0]
        other = run_grid(base, cell.problem, 3, seeds=seeds, pop_size=size, generations=budget)
        means, judged = [cell.mean, other["hv"].mean()], pd.notna(cell.agrees)
        nearest = min(means, key=lambda mean: abs(mean - cell.printed_mean)) if judged else None
        printed = number(cell.printed_mean, "hv") if judged else "n/c"
        rows.append([cell.problem, *(Entry(f"{v:.4f}", best=v == nearest) for v in means), printed])
    header = ["", f"N = {stated['pop_size'].iloc[0]}", f"N = {size}", "printed"]
    caption = f"Mean HV of {shown(base.label)} at M = 3. The value nearer to print is in bold."
    return Table(title, caption, header, rows)


def losses_table(runs: pd.DataFrame, subject: str, title: str, most: int = 10) -> Table | Prose:
    """The instances where another algorithm has a significantly better HV, widest gap first."""
    means, tests = paper.summarize(runs, "hv"), statistics.compare(runs, "hv", [subject])
    if (lost := tests[tests["sign"] == "-"]).empty:
        return Prose("No other algorithm has a significantly better HV on any of these instances.")
    best = (
        lost.merge(means).sort_values("mean", kind="stable").drop_duplicates(INSTANCE, keep="last")
    )
    own = means.loc[means["algorithm"] == subject, [*INSTANCE, "mean"]]
    best = best.merge(own.rename(columns={"mean": "own"}))
    best = best.assign(gap=best["mean"] - best["own"]).nlargest(len(best), "gap")
    rows = [
        [Entry(r.problem, f"M = {r.n_obj}"), f"{r.own:.4f}", shown(r.algorithm), f"{r.mean:.4f}"]
        for r in best[:most].itertuples()
    ]
    caption = (
        f"On {len(best)} of {len(own)} instances some algorithm has a significantly better HV than "
        f"{shown(subject)}. These are the widest gaps; the CSV has all."
    )
    data = best[[*INSTANCE, "own", "algorithm", "mean"]]
    return Table(title, caption, ["", "its HV", "best other", "that one's HV"], rows, data)
