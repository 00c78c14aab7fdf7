"""Oddities in the printed tables, each put to a computation."""

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper
from adgrmode_study.judging.claims import Claim
from adgrmode_study.judging.tallies import printed_tally
from adgrmode_study.labels import score
from adgrmode_study.protocol import PROPOSED, RUNS

OURS = PROPOSED[0]


def oddity(text: str, confirmed: bool, evidence: str, link: str = "") -> Claim:
    """A finding about the printed tables, as a row like a claim's."""
    return Claim(text, "confirmed" if confirmed else "not confirmed", evidence, link)


def identical_ties() -> Claim:
    """Confirmed if over 90% of printed ties have ad-GrMODE1*'s mean to every digit."""
    table = paper.printed("comparison")
    own = table.loc[table["algorithm"] == OURS, ["metric", *INSTANCE, "mean"]]
    ties = table[table["sign_1star"] == "="].merge(own, on=["metric", *INSTANCE])
    same = ties["mean_x"] == ties["mean_y"]
    return oddity(
        "Printed ties nearly all have identical means",
        same.mean() > 0.9,
        f"of {len(ties)} cells marked = against {OURS}, {same.sum()} have its mean to every "
        f"printed digit ({(same & (ties['mean_x'] > 0)).sum()} without the zeros)",
    )


def thirty_runs() -> Claim:
    """Confirmed if the two printed HV cells that reveal a number of runs both give 30."""
    table = paper.printed("comparison").query("metric == 'hv' and mean > 0 and note.isna()")
    implied = (table["std"] / table["mean"]) ** 2
    smallest = table["mean"].min()
    return oddity(
        "The number of runs is not stated; 30 fits",
        round(implied.max()) == round(1e-6 / smallest) == RUNS,
        "n runs give (std / mean)² = n at most, when one alone is not zero; the largest printed "
        f"ratio is {implied.max():.1f}. The smallest mean, {smallest:.3g}, is one hit of a million "
        f"samples in {1e-6 / smallest:.0f} runs",
    )


def miscounts() -> pd.DataFrame:
    """The entries of Table 4 that differ from the signs printed in Tables A3 to A6."""
    table = paper.printed("overall_counts")
    table["printed"] = [score(tuple(c)) for c in table[["better", "similar", "worse"]].to_numpy()]
    table["by the signs"] = [
        score(printed_tally(row.metric, row.subject, row.algorithm, row.suite))
        for row in table.itertuples()
    ]
    table = table.drop(columns=["better", "similar", "worse"])
    return table[table["printed"] != table["by the signs"]]


def misprints() -> Claim:
    """Confirmed if any cell is marked, or any count differs from its signs."""
    cells, counts = paper.printed("comparison")["note"].notna().sum(), len(miscounts())
    return oddity(
        "The tables have misprints",
        cells + counts > 0,
        f"{cells} cells are malformed or doubtful, and {counts} counts differ from their signs",
    )


def all_oddities() -> list[Claim]:
    """Every oddity that the printed tables show by themselves."""
    return [identical_ties(), thirty_runs(), misprints()]
