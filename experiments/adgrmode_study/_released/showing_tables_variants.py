"""The ablation's released tables against print. The chapter now works these out itself."""

from typing import Any

import pandas as pd

from adgrmode_study import parameters
from adgrmode_study._released.judging_variants import fit_to_print
from adgrmode_study.judging import paper
from adgrmode_study.labels import shown
from adgrmode_study.protocol import DTLZ
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.showing.display import Entry, Prose, Table, number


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
    stated = stated[stated["n_obj"] == 3]
    if stated.empty:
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
