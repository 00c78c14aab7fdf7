"""The choices that the paper leaves open, such as where its schedule of divisions starts."""

import pandas as pd

from adgrmode_study.protocol import OPEN_N_OBJ, PROPOSED
from adgrmode_study.showing.display import Entry, Table, reading_note


def choices_table(duels: pd.DataFrame, compared: pd.DataFrame, title: str) -> Table:
    """The ``claims.choice_duels`` of the runs ``compared``: a column for each choice."""
    rows = []
    for claim, group in duels.groupby("claim", sort=False):
        entries = [
            Entry(duel.verdict, duel.counts, agrees=False if duel.turns else None)
            for duel in group.itertuples()
        ]
        rows.append([claim, *entries])
    caption = (
        f"Whether {PROPOSED[0]} beats each rival, with its tally on the instances with up to "
        f"{max(OPEN_N_OBJ)} objectives, in {compared['seed'].nunique()} runs."
        f"{reading_note(compared)} A tint marks a verdict that turns."
    )
    return Table(title, caption, ["against", *duels["choice"].unique()], rows)
