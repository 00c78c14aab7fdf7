"""Tables for the chapters that take an algorithm apart."""

from typing import Any

import pandas as pd

from adgrmode_study import parameters
from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.variants import fit_to_print, hv_changes, losses
from adgrmode_study.labels import METRIC_NAMES, score, shown
from adgrmode_study.protocol import DTLZ
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Prose, Table, number
from adgrmode_study.showing.tables.comparisons import TOO_FEW


def changes_table(runs: pd.DataFrame, base: str, names: dict[str, str], title: str) -> Table:
    """What each variant does to HV and IGD+, against the algorithm ``base``."""
    change, metrics = hv_changes(runs, base), ["hv", "igd_plus"] * statistics.testable(runs)
    tests = [statistics.compare(runs, metric, [base]) for metric in metrics]
    rows = [
        [
            names.get(label, shown(label)),
            *(f"{v:+.4f}" for v in change[label].agg(["mean", "min", "max"])),
            *(score(statistics.tally(t.loc[t["algorithm"] == label, "sign"])[::-1]) for t in tests),
        ]
        for label in change
    ]
    caption = f"The change in mean HV from {shown(base)} over {len(change)} instance"
    caption += "s. " if len(change) != 1 else ". "
    caption += (
        "Counts are the variant's wins/ties/losses, where enough runs differ for a test."
        if metrics
        else TOO_FEW
    )
    header = ["", "mean change", "worst", "best", *(f"{METRIC_NAMES[m]} +/=/−" for m in metrics)]
    return Table(title, caption, header, rows)


def fit_table(runs: pd.DataFrame, names: dict[str, str], title: str) -> Table | Prose:
    """How near each variant comes to the HV printed for ad-GrMODE1*."""
    rows = [
        [names.get(label, shown(label)), f"{agree} of {judged}", f"{error:.4f}"]
        for label, agree, judged, error in fit_to_print(runs).itertuples(index=False)
    ]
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
    if not statistics.testable(runs):
        return Prose(TOO_FEW)
    if (best := losses(runs, subject)).empty:
        return Prose("No other algorithm has a significantly better HV on any of these instances.")
    tried = runs.loc[runs["algorithm"] == subject, INSTANCE].drop_duplicates()
    rows = [
        [Entry(r.problem, f"M = {r.n_obj}"), f"{r.own:.4f}", shown(r.algorithm), f"{r.mean:.4f}"]
        for r in best[:most].itertuples()
    ]
    caption = (
        f"The widest gaps of the {len(best)} instances, out of {len(tried)}, where another beats "
        f"{shown(subject)} on HV. The test goes by ranks, so the winner's mean can be the lower."
    )
    return Table(title, caption, ["", "its HV", "best other", "that one's HV"], rows, best)
