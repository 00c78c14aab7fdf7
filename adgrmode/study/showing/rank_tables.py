"""Friedman ranks as tables: the paper's Table 3, and the same for any comparison."""

import pandas as pd

from adgrmode.study.judging import paper, statistics
from adgrmode.study.judging.paper import INSTANCE, suite
from adgrmode.study.protocol import GRID_SETTINGS
from adgrmode.study.showing.display import Entry, Table, shown
from adgrmode.study.showing.tables import LEGEND, METRIC_NAMES

RANK_TOLERANCE = 0.5


def suite_ranks(table: pd.DataFrame, column: str = "hv") -> pd.DataFrame:
    """Friedman ranks on HV, a column for each suite."""
    groups = table.groupby(table["problem"].map(suite), sort=False)
    return pd.DataFrame({name: statistics.mean_ranks(g, "hv", column) for name, g in groups})


def friedman_comparable(runs: pd.DataFrame, name: str) -> bool:
    """Whether the suite ``name`` was ranked over just the settings and instances of Table 3."""
    group, wanted = runs[runs["problem"].map(suite) == name], paper.instances(name)
    cells = len(group[[*INSTANCE, "algorithm"]].drop_duplicates())
    exact = name in ("DTLZ", "WFG") and cells == len(GRID_SETTINGS) * len(wanted)
    return exact and paper.covers(group, GRID_SETTINGS, wanted)


def friedman_table(runs: pd.DataFrame, title: str = "Table 3") -> Table:
    """Friedman ranks of the grid settings."""
    ranks = suite_ranks(runs)
    theirs = paper.printed("friedman_ranks").set_index(["algorithm", "suite"])["mean_rank"]
    whole = {name: friedman_comparable(runs, name) for name in ranks}

    def entry(label: str, name: str) -> Entry:
        rank, printed = ranks.loc[label, name], theirs.get((label, name))
        ours = Entry(f"{rank:.2f}", best=rank == ranks[name].min())
        if printed is None or not whole[name]:
            return ours._replace(printed="n/a" if printed is None else f"{printed:.2f} n/c")
        close = bool(abs(rank - printed) <= RANK_TOLERANCE)
        return ours._replace(printed=f"{printed:.2f}", agrees=close)

    rows = [[shown(label), *(entry(label, name) for name in ranks)] for label in ranks.index]
    caption = f"Mean rank on HV; 1 is best. {LEGEND} Ranks agree within {RANK_TOLERANCE}."
    return Table(title, caption, ["", *ranks], rows, ranks.rename_axis("algorithm").reset_index())


def ranks_table(runs: pd.DataFrame, metrics: list[str], title: str) -> Table:
    """Friedman ranks by metric, over all instances and for each suite."""
    parts = {"all": runs} | dict(list(runs.groupby(runs["problem"].map(suite), sort=False)))
    parts = parts if len(parts) > 2 else {"all": runs}
    ranks = pd.DataFrame(
        {
            f"{METRIC_NAMES[metric]}, {name}": statistics.mean_ranks(part, metric)
            for metric in metrics
            for name, part in parts.items()
        }
    )
    ranks = ranks.sort_values(ranks.columns[0], kind="stable")
    rows = [
        [shown(label), *(Entry(f"{v:.2f}", best=v == ranks[c].min()) for c, v in row.items())]
        for label, row in ranks.iterrows()
    ]
    data = ranks.rename_axis("algorithm").reset_index()
    return Table(title, "Mean rank over the instances; 1 is best.", ["", *ranks], rows, data)
