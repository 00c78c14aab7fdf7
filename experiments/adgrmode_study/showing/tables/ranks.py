"""Friedman ranks as tables: the paper's Table 3, and the same for any comparison."""

from collections.abc import Sequence

import pandas as pd

from adgrmode_study.judging.ranks import (
    RANK_TOLERANCE,
    left_out,
    overall_ranks,
    ranks_against_print,
    suite_ranks,
)
from adgrmode_study.judging.scores import filled
from adgrmode_study.labels import shown
from adgrmode_study.showing.display import LEGEND, Entry, Table, Values, run_notes
from adgrmode_study.showing.display.captions import metric_name
from adgrmode_study.showing.numbering import numbered


def friedman_table(runs: pd.DataFrame, title: str = "Table 3") -> Table:
    """Friedman ranks of the grid settings, or :func:`ranks_table` if the paper ranks other runs."""
    runs = filled(runs)
    both = ranks_against_print(runs)
    if both["printed"].isna().any():
        return ranks_table(runs, "hv", "Mean ranks" if title == "Table 3" else title)
    ranks = suite_ranks(runs)

    def entry(label: str, name: str) -> Entry:
        rank, printed, agrees = both.loc[name, label]
        ours = Entry(_rank(rank), best=rank == ranks[name].min())
        if pd.isna(agrees):
            return ours._replace(printed=Values("{:.2f} n/c", {"printed_rank": printed}))
        return ours._replace(
            printed=Values("{:.2f}", {"printed_rank": printed}), agrees=bool(agrees)
        )

    rows = [[_name(label), *(entry(label, name) for name in ranks)] for label in ranks.index]
    caption = f"Mean rank on HV; 1 is best.{left_out(runs, 'hv')}{run_notes(runs)} {LEGEND}"
    caption += f" Ranks agree within {RANK_TOLERANCE}."
    return Table(numbered(title, runs), caption, ["", *ranks], rows, across="suite")


def ranks_table(
    runs: pd.DataFrame,
    metrics: str | Sequence[str] = "hv",
    title: str = "Mean ranks",
    *,
    better: str | None = None,
) -> Table:
    """Friedman ranks by metric, over all instances and for each suite."""
    runs = filled(runs)
    metrics = [metrics] if isinstance(metrics, str) else metrics
    ranks = pd.DataFrame(
        {
            f"{metric_name(metric, better)}, {name}": part
            for metric in metrics
            for name, part in overall_ranks(runs, metric, better).items()
        }
    )
    ranks = ranks.sort_values(ranks.columns[0], kind="stable")
    best = ranks.min()
    rows = [
        [_name(label), *(Entry(_rank(v, ""), best=v == best[c]) for c, v in row.items())]
        for label, row in ranks.iterrows()
    ]
    caption = f"Mean rank over the instances; 1 is best.{left_out(runs, *metrics)}{run_notes(runs)}"
    return Table(title, caption, ["", *ranks], rows)


def _name(label: str) -> str:
    return Values("{}", {"algorithm": shown(label)})


def _rank(rank: float, name: str = "rank") -> str:
    return Values("{:.2f}", {name: rank})
