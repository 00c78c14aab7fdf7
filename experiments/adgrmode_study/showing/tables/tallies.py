"""Wins, ties and losses in tables: the paper's Table 4, and the last rows of its others."""

import pandas as pd

from adgrmode_study.judging import paper, scores, statistics, tallies
from adgrmode_study.judging.paper import suite
from adgrmode_study.judging.statistics import LEAST_PAIRS, NO_TEST
from adgrmode_study.labels import METRIC_NAMES, shown, span
from adgrmode_study.showing.display import LEGEND, TOO_FEW, Entry, Table, Values, run_notes
from adgrmode_study.showing.numbering import numbered

OUTCOMES = ("wins", "ties", "losses")


def tally_entry(tally: tallies.Tally, order: tuple[str, ...] = OUTCOMES) -> Entry:
    """Our counts over the printed ones, with how many instances could not be tested."""

    def written(counts: tuple[int, ...], prefix: str = "") -> str:
        named = dict(zip(OUTCOMES, counts, strict=True))
        return Values("{}/{}/{}", {prefix + name: named[name] for name in order})

    untested = Values("{} untested", {"untested": tally.untested}) if tally.untested else ""
    ours = Entry(written(tally.ours), untested)
    if tally.printed is None:
        return ours
    if tally.agrees is None:
        return ours._replace(printed="n/c")
    return ours._replace(printed=written(tally.printed, "printed_"), agrees=tally.agrees)


def pairs_note(cells: pd.DataFrame, tests: pd.DataFrame) -> str:
    """For a caption: how many runs the tests rest on, unless that is all of them."""
    if not (tests["pairs"] < cells["runs"].max()).any():
        return ""
    return f" A test uses the seeds that both algorithms have: {span(tests['pairs'])}."


def overall_table(runs: pd.DataFrame, title: str = "Table 4") -> Table:
    """Wins, ties and losses against each rival, by metric and suite.

    They are those of a reader's algorithms, or else of the paper's proposals.
    """
    runs = paper.as_printed(runs)
    scores.require(runs, "hv")
    title = numbered(title, runs)
    if not statistics.testable(runs):
        return Table(title, TOO_FEW, [""], [])
    tested, suites = statistics.featured(runs), list(runs["problem"].map(suite).unique())
    labels = list(runs["algorithm"].unique())
    rivals = [label for label in labels if label not in tested] or labels
    parts = {name: [name] for name in suites} | ({"overall": suites} if len(suites) > 1 else {})
    rows, uneven, untested, with_print = [], "", False, False
    for metric in ("hv", "igd"):
        both = paper.against_print(runs, metric), statistics._compare(runs, metric, tested)
        uneven = uneven or pairs_note(*both)
        untested |= bool((both[1]["sign"] == NO_TEST).any())
        for subject in tested:
            for part, names in parts.items():
                cells, tests = (t[t["problem"].map(suite).isin(names)] for t in both)
                found = tallies.against_print(cells, tests, metric, subject)
                with_print |= any(tally.printed for tally in found.values())
                place = {"metric": METRIC_NAMES[metric], "suite": part, "subject": shown(subject)}
                head = Entry(Values("{}, {}", place), Values("{}", {"subject": shown(subject)}))
                rows.append([head, *(tally_entry(found[r]) if r in found else "–" for r in rivals)])
    caption = "Wins/ties/losses of the row's algorithm against each rival, by the signed-rank test."
    caption += uneven
    if untested:
        caption += f" An instance is untested, and no tie, where under {LEAST_PAIRS} runs differ."
    caption += run_notes(runs, paired=True)
    if with_print:
        caption += (
            f" {LEGEND} Printed counts are from the signs of Tables A3 to A6, and agree if wins "
            "outnumber losses in both or in neither."
        )
    return Table(title, caption, ["", *map(shown, rivals)], rows, across="algorithm")
