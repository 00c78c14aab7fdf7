"""Released tables of the grid's schedules that no page shows."""

import pandas as pd

from adgrmode_study.judging import claims, paper
from adgrmode_study.protocol import COMPARED, DTLZ, FROM_ONE, OPEN_CHOICES, OPEN_N_OBJ, PROPOSED
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Prose, Table
from adgrmode_study.showing.tables.schedules import choices_table

HEADER = ["", "from 2 (Table 2)", "from 1 (the formula)"]


def _flipped(runs: pd.DataFrame, choice: str = "first_divisions=1") -> pd.DataFrame:
    """These runs of adaptive settings with one open choice flipped, under the same names."""
    names = {f"{label} ({choice})": label for label in runs["algorithm"].unique()}
    sizes = runs["problem"].unique(), runs["n_obj"].unique()
    other = run_grid(list(names), *sizes, seeds=runs["seed"].unique())
    return other.merge(runs[INSTANCE].drop_duplicates()).replace({"algorithm": names})


def open_duels(compared: pd.DataFrame) -> pd.DataFrame:
    """``claims.choice_duels``, with the other choices run here."""
    own = compared[compared["n_obj"].isin(OPEN_N_OBJ) & (compared["algorithm"] == PROPOSED[0])]
    others = {name: _flipped(own, choice) for choice, name in OPEN_CHOICES.items()}
    return claims.choice_duels(compared, others)


def verdicts_table(compared: pd.DataFrame, title: str) -> Table:
    """The verdicts against each rival under each open choice, from the whole stated comparison."""
    return choices_table(open_duels(compared), compared, title)


def with_formula(runs: pd.DataFrame) -> pd.DataFrame:
    """The paper's whole DTLZ and WFG comparison, with both proposals starting at 1."""
    compared = claims.on_protocol(runs, COMPARED, "DTLZ", "WFG")
    proposed = compared["algorithm"].isin(PROPOSED)
    return pd.concat([compared[~proposed], _flipped(compared[proposed])], ignore_index=True)


def fit_table(runs: pd.DataFrame, title: str) -> Table | Prose:
    """The adaptive settings on DTLZ against Table A1, with divisions from 2 and from 1."""
    chosen = runs[runs["algorithm"].isin(FROM_ONE) & runs["problem"].isin(DTLZ)]
    rows, nearer = [], []
    judged = paper.against_print(chosen, "hv", "grid_settings_hv").dropna(subset="agrees")
    for label, stated in judged.groupby("algorithm", sort=False):
        other = _flipped(chosen[chosen["algorithm"] == label].merge(stated[INSTANCE]))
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
