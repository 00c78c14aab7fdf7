"""Friedman ranks as tables: the paper's Table 3, and the same for any comparison."""

import pandas as pd

from adgrmode_study.judging.ranks import (
    RANK_TOLERANCE,
    left_out,
    overall_ranks,
    ranks_against_print,
    suite_ranks,
)
from adgrmode_study.judging.scores import filled
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.showing.display import LEGEND, Entry, Table, reading_note
from adgrmode_study.showing.numbering import numbered


def friedman_table(runs: pd.DataFrame, title: str = "Table 3") -> Table:
    """Friedman ranks of the grid settings."""
    runs = filled(runs)
    ranks = suite_ranks(runs)
    both = ranks_against_print(runs)

    def entry(label: str, name: str) -> Entry:
        rank, printed, agrees = both.loc[name, label]
        ours = Entry(f"{rank:.2f}", best=rank == ranks[name].min())
        if pd.isna(agrees):
            return ours._replace(printed="n/a" if pd.isna(printed) else f"{printed:.2f} n/c")
        return ours._replace(printed=f"{printed:.2f}", agrees=bool(agrees))

    rows = [[shown(label), *(entry(label, name) for name in ranks)] for label in ranks.index]
    caption = f"Mean rank on HV; 1 is best.{left_out(runs, 'hv')}{reading_note(runs)} {LEGEND}"
    caption += f" Ranks agree within {RANK_TOLERANCE}."
    data = both.rename(columns={"printed": "printed_rank"}).reset_index()
    return Table(numbered(title, runs), caption, ["", *ranks], rows, data)


def ranks_table(runs: pd.DataFrame, metrics: list[str], title: str) -> Table:
    """Friedman ranks by metric, over all instances and for each suite."""
    ranks = pd.DataFrame(
        {
            f"{METRIC_NAMES[metric]}, {name}": part
            for metric in metrics
            for name, part in overall_ranks(runs, metric).items()
        }
    )
    ranks = ranks.sort_values(ranks.columns[0], kind="stable")
    rows = [
        [shown(label), *(Entry(f"{v:.2f}", best=v == ranks[c].min()) for c, v in row.items())]
        for label, row in ranks.iterrows()
    ]
    data = ranks.rename_axis("algorithm").reset_index()
    caption = f"Mean rank over the instances; 1 is best.{left_out(runs, *metrics)}"
    return Table(title, caption, ["", *ranks], rows, data)
