"""The verdicts on the paper's claims, and its misprints, as tables."""

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.claims import (
    FAILS,
    TESTS,
    UNTESTABLE,
    Claim,
    Duel,
    chances,
    duel,
    unfit,
)
from adgrmode_study.judging.oddities import miscounts
from adgrmode_study.judging.scores import filled
from adgrmode_study.labels import METRIC_NAMES, score, shown
from adgrmode_study.protocol import PROPOSED, RIVALS
from adgrmode_study.showing.display import Entry, Table, reading_note
from adgrmode_study.showing.tables.effects import chance, outcome, size


def claims_table(claims: list[Claim], title: str, caption: str) -> Table:
    """Claims, one a row; those that do not hold are tinted."""
    rows = [
        [
            claim.text,
            Entry(claim.verdict, best=True, agrees=False if claim.verdict == FAILS else None),
            Entry(claim.evidence, link=claim.link),
        ]
        for claim in claims
    ]
    return Table(title, caption, ["claim", "verdict", "evidence"], rows, wrap=True)


def _verdict_entry(verdict: str, detail: str, link: str = "") -> Entry:
    """A bold verdict, which makes the page stack a row's cells on a phone."""
    return Entry(verdict, detail, agrees=False if verdict == FAILS else None, best=True, link=link)


def verdicts_table(by_reading: dict[str, list[Claim]], title: str, counts: bool = True) -> Table:
    """Each claim's verdict under each reading, with or without its evidence."""

    def entry(name: str, claim: Claim) -> Entry:
        parts = [claim.evidence, claim.caveat] if counts else [claim.caveat]
        reasons = "; ".join(filter(None, parts))
        detail = f"As {name}: {reasons}" if reasons else f"As {name}"
        return _verdict_entry(claim.verdict, detail, claim.link)

    rows = [
        [claims[0].text, *map(entry, by_reading, claims)]
        for claims in zip(*by_reading.values(), strict=True)
    ]
    caption = "A tint marks a claim that does not hold."
    return Table(title, caption, ["claim", *(f"as {name}" for name in by_reading)], rows, wrap=True)


def duels_table(by_reading: dict[str, dict[str, Duel]], title: str) -> Table:
    """Each rival under each reading, by the paper's tallies and by the controls' rule."""
    rows = []
    for rival in RIVALS:
        for name, duels in by_reading.items():
            found = duels[rival]
            gains = [Entry(outcome(each), size(each)) for each in found.effects]
            if found.by_effect == UNTESTABLE:
                gains = [Entry("")] * len(gains)
            tallies = Entry(score(found.tallies[0]), score(found.tallies[1]))
            verdict = _verdict_entry(found.by_tally.verdict, found.by_tally.caveat)
            rows.append([Entry(shown(rival), f"as {name}"), verdict, tallies, *gains])
    caption = (
        f"Whether both {' and '.join(PROPOSED)} beat the rival. The upper wins/ties/losses are the "
        "first's. The last columns give each one's mean gain, judged by our rule. A tint marks a "
        "claim that does not hold."
    )
    header = ["against", "by the paper's rule", "tallies", "gain of 1*", "gain of 2*"]
    return Table(title, caption, header, rows)


def robustness_table(runs: pd.DataFrame, title: str) -> Table:
    """The verdicts against each rival under stricter tests."""
    runs = filled(runs)
    rows = []
    changed = 0
    for metric in ("hv", "igd"):
        tests = statistics.compare(runs, metric, statistics.subjects(runs))
        poor = unfit(runs, metric)
        testable = tests[~tests["algorithm"].isin(list(poor))]
        for rival, group in testable.groupby("algorithm", sort=False):
            duels = [duel(tests, str(rival), test, poor) for test in TESTS]
            entries = [Entry(*d, agrees=None if d[0] == duels[0][0] else False) for d in duels]
            changed += any(entry.agrees is False for entry in entries)
            name = f"{shown(str(rival))}, {METRIC_NAMES[metric]}"
            coin = ", ".join(map(chance, chances(tests, str(rival))))
            rows.append([name, *entries, f"{group['a12'].median():.2f}", coin])
    caption = (
        f"Verdicts, with the tallies of {' and '.join(statistics.subjects(runs))}."
        f"{reading_note(runs)} The stricter tests change {changed} of the {len(rows)}"
    )
    caption += ", which are tinted." if changed else "."
    return Table(title, caption, ["against", *TESTS.values(), "median A12", "sign test's p"], rows)


def misprint_tables() -> list[Table]:
    """The doubtful cells, and the counts that differ from their signs."""
    cells = paper.printed("comparison").dropna(subset="note")
    cells = cells[["table", *INSTANCE, "algorithm", "note"]].rename(columns={"n_obj": "M"})
    cells["problem"] = cells["problem"].str.removesuffix("-unit")
    cells["note"] = cells["note"].str.replace(r"× 10(−?\d)", r"× 10^\1", regex=True)
    counts = miscounts().replace({"metric": METRIC_NAMES}).rename(columns={"algorithm": "rival"})
    parts = {
        "Misprinted cells": (cells, "These are left out of the agreement rates."),
        "Misprinted counts": (counts, "Entries of Table 4 that its own signs do not give."),
    }
    return [
        Table(title, caption, list(data), data.to_numpy().tolist(), wrap=True)
        for title, (data, caption) in parts.items()
    ]
