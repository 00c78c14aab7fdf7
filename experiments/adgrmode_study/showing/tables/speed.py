"""Running times: the paper's Table 5."""

from typing import Any

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging.scores import filled, require
from adgrmode_study.judging.speed import runtime_order
from adgrmode_study.labels import shown, span
from adgrmode_study.showing.display import LEGEND, Entry, Table, Values, run_notes
from adgrmode_study.showing.numbering import numbered


def runtime_table(timed: pd.DataFrame, title: str = "Table 5") -> Table:
    """Seconds a run, over the paper's if it has times for all these algorithms."""
    timed = filled(timed)
    require(timed, "seconds")
    data = runtime_order(timed)
    labels = timed["algorithm"].unique()
    machines = list(data["machine"].unique())
    with_print = data.groupby("algorithm")["printed_mean"].count().all()
    rows = []
    for (problem, m, machine), group in data.groupby([*INSTANCE, "machine"], sort=False):
        fastest = group["mean"].min()
        entries = {c.algorithm: _entry(c, fastest, with_print) for c in group.itertuples()}
        place = {"problem": problem, "n_obj": m, "machine": machine}
        where = f"M = {{}}, machine {machines.index(machine) + 1}" if machines[1:] else "M = {}"
        head = Entry(Values("{}", place), Values(where, {"n_obj": m}))
        rows.append([head, *(entries.get(label, "") for label in labels)])
    noun = "run" if data["runs"].max() == 1 else "runs"
    caption = (
        f"Mean (standard deviation) seconds of {span(data['runs'])} {noun}.{run_notes(timed)} "
    )
    if with_print:
        caption += (
            f"{LEGEND} A rival agrees if it is faster than ad-GrMODE1* in both, or slower in both. "
        )
        title = numbered(title, timed, "seconds")
    elif title == "Table 5":
        title = "Running times"
    if len(machines) > 1:
        named = "; ".join(f"{n} is {machine}" for n, machine in enumerate(machines, 1))
        caption += f"Compare times within a row only: machine {named}. FRESH=1 times all on yours."
    else:
        caption += f"Timed on {machines[0]}."
    return Table(title, caption, ["", *map(shown, labels)], rows, across="algorithm")


def _entry(cell: Any, fastest: float, with_print: bool) -> Entry:
    mean = Values(
        "{:.3f}" if cell.mean >= 0.01 else "{:.2g}", {"mean": cell.mean, "runs": cell.runs}
    )
    spread = "" if pd.isna(cell.std) else Values("({:.2g})", {"std": cell.std})
    ours = Entry(mean, spread, best=cell.mean == fastest)
    if not with_print:
        return ours
    if pd.isna(cell.printed_mean):
        return ours._replace(printed="n/a")
    theirs = {"printed_mean": cell.printed_mean, "printed_std": cell.printed_std}
    printed = Values("{:.4g}" if cell.protocol else "{:.4g} n/c", theirs)
    return ours._replace(
        printed=printed, agrees=None if pd.isna(cell.agrees) else bool(cell.agrees)
    )
