"""The verdicts on the paper's claims, and its misprints, as tables."""

import pandas as pd

from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.claims import FAILS, TESTS, Claim, chances, duel, unfit
from adgrmode_study.judging.oddities import miscounts
from adgrmode_study.judging.scores import filled
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import Entry, Table, reading_note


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


def verdicts_table(by_reading: dict[str, list[Claim]], title: str, counts: bool = True) -> Table:
    """Each claim's verdict under each reading, linked to its evidence, with or without counts."""

    def entry(name: str, claim: Claim) -> Entry:
        parts = filter(None, [claim.evidence * counts, claim.caveat])
        detail = f"As {name}: " * counts + "; ".join(parts)
        agrees = False if claim.verdict == FAILS else None
        return Entry(claim.verdict, detail, agrees=agrees, best=counts, link=claim.link)

    rows = [
        [claims[0].text, *map(entry, by_reading, claims)]
        for claims in zip(*by_reading.values(), strict=True)
    ]
    caption = "The paper's claims, with our controls. A tint marks one that does not hold."
    return Table(title, caption, ["claim", *(f"as {name}" for name in by_reading)], rows, wrap=True)


def robustness_table(runs: pd.DataFrame, title: str) -> Table:
    """The verdicts against each rival under stricter tests."""
    rows, changed, runs = [], 0, filled(runs)
    for metric in ("hv", "igd"):
        tests, poor = statistics.compare(runs, metric), unfit(runs, metric)
        for rival, group in tests[~tests["algorithm"].isin(list(poor))].groupby(
            "algorithm", sort=False
        ):
            duels = [duel(tests, str(rival), test, poor) for test in TESTS]
            entries = [Entry(*d, agrees=None if d[0] == duels[0][0] else False) for d in duels]
            changed += any(entry.agrees is False for entry in entries)
            name = f"{shown(str(rival))}, {METRIC_NAMES[metric]}"
            p = ", ".join(
                f"{p:.1g}" if p < 0.01 else f"{p:.3f}" for p in chances(tests, str(rival))
            )
            rows.append([name, *entries, f"{group['a12'].median():.2f}", p])
    caption = (
        f"Verdicts, with the tallies of {' and '.join(statistics.subjects(runs))}."
        f"{reading_note(runs)} The stricter tests change {changed} of the {len(rows)}"
        f"{', which are tinted' * bool(changed)}."
    )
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
