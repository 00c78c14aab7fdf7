"""Wins, ties and losses over instances: ours, and those that the paper prints."""

from functools import cache
from typing import NamedTuple

import pandas as pd

from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.paper import suite
from adgrmode_study.protocol import PROPOSED

PRINTED_SIGN = dict(zip(PROPOSED, ("printed_sign_1star", "printed_sign_2star"), strict=True))


class Tally(NamedTuple):
    """Wins, ties and losses against one rival."""

    ours: tuple[int, ...]
    untested: int
    printed: tuple[int, ...] | None = None
    agrees: bool | None = None
    """Whether the same side leads in both; ``None`` if they are not comparable."""


@cache
def printed_tally(metric: str, subject: str, rival: str, name: str) -> tuple[int, ...]:
    """Wins, ties and losses on the suite ``name``, by the signs printed in Tables A3 to A6."""
    table = paper.printed("comparison").add_prefix("printed_")
    chosen = (table["printed_metric"] == metric) & (table["printed_algorithm"] == rival)
    table = table[chosen]
    return statistics.tally(
        table.loc[table["printed_problem"].map(suite) == name, PRINTED_SIGN[subject]]
    )


def against_print(
    cells: pd.DataFrame, tests: pd.DataFrame, metric: str, subject: str
) -> dict[str, Tally]:
    """The subject's tally against each rival, from ``paper.against_print`` and ``compare``."""
    found, suites = {}, set(cells["problem"].map(suite))
    known = cells[cells["printed_sign_1star"].notna() | (cells["algorithm"] == subject)]
    comparable = known.groupby("algorithm")["protocol"].sum()
    for rival, signs in tests[tests["subject"] == subject].groupby("algorithm")["sign"]:
        ours, theirs, agrees = statistics.tally(signs), None, None
        if subject in PROPOSED and rival in comparable:
            parts = [printed_tally(metric, subject, rival, name) for name in suites]
            theirs = tuple(map(sum, zip(*parts, strict=True)))
            if sum(theirs) == len(signs) == comparable[rival] == comparable[subject]:
                agrees = (ours[0] > ours[2]) == (theirs[0] > theirs[2])
        found[str(rival)] = Tally(ours, len(signs) - sum(ours), theirs, agrees)
    return found


def against_each(runs: pd.DataFrame, metric: str, subject: str) -> dict[str, tuple[int, ...]]:
    """The subject's wins, ties and losses against each rival."""
    tested = statistics.featured(runs)
    tests = statistics.compare(runs, metric, tested if subject in tested else [subject])
    rivals = tests[tests["subject"] == subject].groupby("algorithm", sort=False)["sign"]
    return {str(rival): statistics.tally(signs) for rival, signs in rivals}
