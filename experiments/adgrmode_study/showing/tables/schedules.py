"""The choices that the paper leaves open, such as where its schedule of divisions starts."""

import pandas as pd

from adgrmode_study.judging import claims, statistics
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.protocol import (
    OPEN_CHOICES,
    OPEN_N_OBJ,
    PROPOSED,
    RIVALS,
)
from adgrmode_study.running.campaign import run_grid
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Table, reading_note


def _flipped(runs: pd.DataFrame, choice: str = "first_divisions=1") -> pd.DataFrame:
    """These runs of adaptive settings with one open choice flipped, under the same names."""
    names = {f"{label} ({choice})": label for label in runs["algorithm"].unique()}
    sizes = runs["problem"].unique(), runs["n_obj"].unique()
    other = run_grid(list(names), *sizes, seeds=runs["seed"].unique())
    return other.merge(runs[INSTANCE].drop_duplicates()).replace({"algorithm": names})


def open_duels(compared: pd.DataFrame) -> pd.DataFrame:
    """ad-GrMODE1*'s ``verdict`` and ``counts`` for each testable ``claim`` and each ``choice``.

    ``turns`` says whether the verdict is another than with our own choices, which come first.
    """
    tried = compared[compared["n_obj"].isin(OPEN_N_OBJ)]
    rivals, own = (tried[tried["algorithm"].isin(each)] for each in (RIVALS, PROPOSED[:1]))
    versions = {"our choices": pd.concat([rivals, own])} | {
        name: pd.concat([rivals, _flipped(own, choice)]) for choice, name in OPEN_CHOICES.items()
    }
    rows = []
    for metric in ("hv", "igd"):
        poor = claims.unfit(compared, metric)
        for name, runs in versions.items():
            tests = statistics.compare(runs, metric)
            rows += [
                (
                    f"{shown(r)} on {METRIC_NAMES[metric]}",
                    name,
                    *claims.duel(tests, r, "sign", poor),
                )
                for r in RIVALS
                if r not in poor
            ]
    table = pd.DataFrame(rows, columns=["claim", "choice", "verdict", "counts"])
    ours = table.groupby("claim")["verdict"].transform("first")
    return table.assign(turns=table["verdict"] != ours)


def verdicts_table(compared: pd.DataFrame, title: str) -> Table:
    """The verdicts against each rival under each open choice, from the whole stated comparison."""
    data = open_duels(compared)
    rows = [
        [
            claim,
            *(
                Entry(d.verdict, d.counts, agrees=False if d.turns else None)
                for d in g.itertuples()
            ),
        ]
        for claim, g in data.groupby("claim", sort=False)
    ]
    caption = (
        f"Whether {PROPOSED[0]} beats each rival, with its tally on the instances with up to "
        f"{max(OPEN_N_OBJ)} objectives, in {compared['seed'].nunique()} runs."
        f"{reading_note(compared)} A tint marks a verdict that turns."
    )
    return Table(title, caption, ["against", *data["choice"].unique()], rows, data)
