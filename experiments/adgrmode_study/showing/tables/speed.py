"""Running times: the paper's Table 5."""

from typing import Any

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging.scores import filled
from adgrmode_study.judging.speed import runtime_order
from adgrmode_study.labels import shown, span
from adgrmode_study.showing.display import LEGEND, Entry, Table, reading_note
from adgrmode_study.showing.numbering import numbered


def runtime_table(timed: pd.DataFrame, title: str = "Table 5") -> Table:
    """Seconds a run."""
    timed = filled(timed)
    data = runtime_order(timed)
    labels = timed["algorithm"].unique()
    machines = list(data["machine"].unique())
    rows = []
    for (problem, m, machine), group in data.groupby([*INSTANCE, "machine"], sort=False):
        fastest = group["mean"].min()
        entries = {cell.algorithm: _entry(cell, fastest) for cell in group.itertuples()}
        where = f"M = {m}"
        if len(machines) > 1:
            where += f", machine {machines.index(machine) + 1}"
        rows.append([Entry(problem, where), *(entries.get(label, "") for label in labels)])
    noun = "run" if data["runs"].max() == 1 else "runs"
    caption = (
        f"Mean (standard deviation) seconds of {span(data['runs'])} {noun}."
        f"{reading_note(timed)} {LEGEND} A rival agrees if it is faster than ad-GrMODE1* in both, "
        "or slower in both. "
    )
    if len(machines) > 1:
        named = "; ".join(f"{n} is {machine}" for n, machine in enumerate(machines, 1))
        caption += f"Compare times within a row only: machine {named}. FRESH=1 times all on yours."
    else:
        caption += f"Timed on {machines[0]}."
    title = numbered(title, timed, "seconds")
    return Table(title, caption, ["", *map(shown, labels)], rows, data)


def _entry(cell: Any, fastest: float) -> Entry:
    spread = "" if pd.isna(cell.std) else f"({cell.std:.3f})"
    if pd.isna(cell.printed_mean):
        printed = "n/a"
    elif cell.protocol:
        printed = f"{cell.printed_mean:.4g}"
    else:
        printed = f"{cell.printed_mean:.4g} n/c"
    agrees = None if pd.isna(cell.agrees) else bool(cell.agrees)
    return Entry(f"{cell.mean:.3f}", spread, printed, agrees, best=cell.mean == fastest)
