"""The paper's two schedules of divisions: from 2 (its Table 2) and from 1 (its formula)."""

import pandas as pd

from adgrmode.study.judging import claims, paper, statistics
from adgrmode.study.labels import METRIC_NAMES, shown
from adgrmode.study.protocol import COMPARED, DTLZ, FROM_ONE, PROPOSED, RIVALS
from adgrmode.study.running.campaign import run_grid
from adgrmode.study.running.store import INSTANCE
from adgrmode.study.showing.display import Entry, Prose, Table, reading_note

HEADER = ["", "from 2 (Table 2)", "from 1 (the formula)"]


def _from_one(runs: pd.DataFrame) -> pd.DataFrame:
    """These runs of adaptive settings with divisions from 1, under the same names."""
    names = {FROM_ONE[label]: label for label in runs["algorithm"].unique()}
    sizes = runs["problem"].unique(), runs["n_obj"].unique()
    other = run_grid(list(names), *sizes, seeds=runs["seed"].unique())
    return other.merge(runs[INSTANCE].drop_duplicates()).replace({"algorithm": names})


def with_formula(runs: pd.DataFrame) -> pd.DataFrame:
    """The paper's whole DTLZ and WFG comparison, with both proposals starting at 1."""
    compared = claims.on_protocol(runs, COMPARED, "DTLZ", "WFG")
    proposed = compared["algorithm"].isin(PROPOSED)
    return pd.concat([compared[~proposed], _from_one(compared[proposed])], ignore_index=True)


def fit_table(runs: pd.DataFrame, title: str) -> Table | Prose:
    """The adaptive settings on DTLZ against Table A1, with divisions from 2 and from 1."""
    chosen = runs[runs["algorithm"].isin(FROM_ONE) & runs["problem"].isin(DTLZ)]
    rows, nearer = [], []
    judged = paper.against_print(chosen, "hv", "grid_settings_hv").dropna(subset="agrees")
    for label, stated in judged.groupby("algorithm", sort=False):
        other = _from_one(chosen[chosen["algorithm"] == label].merge(stated[INSTANCE]))
        readings = stated, paper.against_print(other, "hv", "grid_settings_hv")
        errors = [paper.errors(cells).mean() for cells in readings]
        entries = [
            Entry(f"{error:.4f}", f"{c['agrees'].sum()} of {len(c)}", best=error == min(errors))
            for error, c in zip(errors, readings, strict=True)
        ]
        rows.append([label, *entries])
        nearer += [str(label)] if errors[1] < errors[0] else []
    if not rows:
        return Prose("These runs hold no adaptive setting on DTLZ that is comparable with print.")
    caption = (
        "The mean distance between our HV and Table A1's, the smaller in bold. Below it, the "
        f"instances that agree. Starting at 1 is nearer to print for {', '.join(nearer) or 'none'}."
    )
    return Table(title, caption, HEADER, rows)


def verdicts_table(compared: pd.DataFrame, title: str) -> Table:
    """The verdicts against each rival under both schedules, from the paper's whole comparison."""
    readings, rows, changed = (compared, with_formula(compared)), [], []
    for metric in ("hv", "igd"):
        tests = [statistics.compare(runs, metric) for runs in readings]
        for rival in RIVALS:
            stated, other = (Entry(*claims.duel(each, rival)) for each in tests)
            if other.ours != stated.ours:
                other = other._replace(agrees=False)
                changed.append(f"{shown(rival)} on {METRIC_NAMES[metric]}")
            rows.append([f"{shown(rival)}, {METRIC_NAMES[metric]}", stated, other])
    caption = (
        "Whether both proposals beat each rival, with their wins, ties and losses."
        f"{reading_note(compared)} The verdicts that depend on the schedule are tinted: "
        f"{', '.join(changed) or 'none'}."
    )
    return Table(title, caption, HEADER, rows)
