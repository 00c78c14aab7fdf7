"""The paper's comparison tables from our runs, each value over the printed one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from adgrmode import checks
from adgrmode_study.judging import _fairness, paper, statistics, tallies
from adgrmode_study.judging.paper import AGREEMENT_RULE
from adgrmode_study.judging.statistics import ALPHA, NO_TEST
from adgrmode_study.judging.tallies import PRINTED_SIGN
from adgrmode_study.labels import METRIC_NAMES, in_words, reading_note, shown, span
from adgrmode_study.protocol import COMPARED, REAL_WORLD
from adgrmode_study.showing.display import (
    LEGEND,
    ZERO_HV,
    Entry,
    Table,
    Values,
    run_notes,
)
from adgrmode_study.showing.display.captions import TIE, metric_name, too_few
from adgrmode_study.showing.display.values import field
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.numbering import numbered
from adgrmode_study.showing.tables.tallies import OUTCOMES, pairs_note, tally_entry

# What the CSV has of a cell, beside what the page shows.
_FURTHER = ("std", "runs", "ran_algorithm", "ran_problem", "pop_size", "evaluations")


class _Convention(NamedTuple):
    """How a table writes the outcome of testing a subject against a column."""

    marks: dict[str, str]
    """The sign to write for a subject's, where that is another."""
    column: str
    """The name of a sign in the CSV."""
    order: tuple[str, ...]
    """The subject's outcomes, as a tally lists them."""
    heading: str
    meaning: str


_CONVENTIONS = {
    "paper": _Convention(
        {}, "sign", OUTCOMES, "+/=/−", "whether {} is better (+) or worse (−) than the column"
    ),
    "platemo": _Convention(
        {"+": "-", "-": "+"},
        "sign against",
        ("losses", "wins", "ties"),
        "+/−/= against it",
        "whether the column is better (+) or worse (−) than {}",
    ),
}


def results_table(
    runs: pd.DataFrame,
    metric: str = "hv",
    title: str = "Results",
    *,
    tested: list[str] | None = None,
    source: str | None = "comparison",
    test: str = "signed-rank",
    better: str | None = None,
    signs: str = "paper",
    alpha: float = ALPHA,
) -> Table:
    """Mean (std) on each instance, with signs and count rows: Tables A1 to A6 and 6.

    The caption names the test, and any budgets that differ. The CSV has a line for each instance
    and algorithm, with the p-values.

    Args:
        runs: From :func:`run_grid` or :func:`score`, or several of those joined.
        metric: ``hv``, ``igd``, ``igd_plus``, or a column that you added.
        title: The table's name.
        tested: The algorithms that the others are tested against. By default your own, or else
            the paper's proposals, or else the first algorithm.
        source: The file of printed values in ``data/paper``, or ``None`` to show none.
        test: ``signed-rank`` or ``ranksum``, as in :func:`compare`.
        better: ``higher`` or ``lower``, for a column that you added.
        signs: With ``paper``, + means that the tested algorithm beats the column, and a tally is
            +/=/−. With ``platemo``, + means that the column wins, and a tally is +/−/=.
        alpha: The level of significance.
    """
    checks.one_of(signs, "signs", _CONVENTIONS)
    convention = _CONVENTIONS[signs]
    runs = paper.as_printed(runs)
    tests = statistics._compare(runs, metric, tested, test, better, alpha)
    paired = test == "signed-rank"
    untestable = len(tests) > 0 and paired and not statistics.testable(runs, alpha)
    if untestable:
        tests = tests[:0]
    if metric not in METRIC_NAMES:
        source = None
    spent = _fairness.budgets(runs)
    cells = paper.against_print(runs, metric, source or "comparison").merge(spent.reset_index())
    with_print = bool(source and cells["printed_mean"].notna().any())

    labels = list(runs["algorithm"].unique())
    subjects = _subjects(tests)
    writer = _Writer(metric, tests, convention, with_print)
    rows = writer.rows(cells, labels, better, links.views(runs, metric))
    for subject in subjects:
        found = tallies.against_print(cells, tests, metric, subject)
        counts = {rival: tally_entry(tally, convention.order) for rival, tally in found.items()}
        if not with_print:
            counts = {rival: Entry(entry.ours, entry.detail) for rival, entry in counts.items()}
        head = Entry(shown(subject), convention.heading)
        rows.append([head, *(counts.get(label, "") for label in labels)])

    caption = f"Mean (standard deviation) {metric_name(metric, better)} of {_runs_each(cells)}"
    caption += f", the best in bold.{run_notes(runs, paired and len(tests) > 0)}"
    if untestable:
        caption += f" {too_few(alpha)}"
    if subjects:
        caption += _signs_note(cells, tests, convention, alpha)
    if metric == "hv" and (cells["mean"] == 0).any():
        caption += f" {ZERO_HV}"
    if with_print:
        spread = cells["printed_std"].notna().any()
        rule = AGREEMENT_RULE[metric] if spread else AGREEMENT_RULE[metric].partition(" or ")[0]
        caption += f" {LEGEND} Means agree {rule}."
    elif source:
        caption += " The paper prints no values for these runs."
    title = numbered(title, runs, metric)
    return Table(title, caption, ["", *map(shown, labels)], rows, across="algorithm")


class _Writer:
    """Writes the rows of a table of results."""

    def __init__(
        self, metric: str, tests: pd.DataFrame, convention: _Convention, with_print: bool
    ) -> None:
        self.metric, self.convention, self.with_print = metric, convention, with_print
        self.subjects = _subjects(tests)
        self.tests = {(t.problem, t.n_obj, t.algorithm, t.subject): t for t in tests.itertuples()}

    def rows(
        self,
        cells: pd.DataFrame,
        labels: list[str],
        better: str | None,
        views: dict[tuple[str, int, str], str],
    ) -> list[list[Any]]:
        """A row for each instance, and under it one of the evaluations if they differ."""
        merits = statistics.merit(cells["mean"], self.metric, better)
        instances: dict[tuple[str, int], list[dict[str, Any]]] = {}
        for cell in cells.assign(merit=merits).to_dict("records"):
            instances.setdefault((cell["problem"], cell["n_obj"]), []).append(cell)
        rows = []
        for (problem, m), group in instances.items():
            (level,) = statistics.levelled(np.array([[cell["merit"] for cell in group]]))
            best = level == np.fmax.reduce(level)
            entries = {c["algorithm"]: self._entry(c, b) for c, b in zip(group, best, strict=True)}
            rows.append([_row_head(group, views), *(entries.get(label, "–") for label in labels)])
            spent = {c["algorithm"]: c["evaluations"] for c in group if pd.notna(c["evaluations"])}
            if len(set(spent.values())) > 1:
                had = [Values("{:,.0f}", {"evaluations": spent.get(label)}) for label in labels]
                head = Values("evaluations", {"problem": problem, "n_obj": m})
                rows.append([Entry(head), *(Entry(text) if text != "–" else "–" for text in had)])
        return rows

    def _entry(self, cell: dict[str, Any], best: bool) -> Entry:
        key = cell["problem"], cell["n_obj"], cell["algorithm"]
        tests = {s: self.tests[*key, s] for s in self.subjects if (*key, s) in self.tests}
        further = {name: cell[name] for name in _FURTHER if name in cell}
        for subject, test in tests.items():
            whose = f" {subject}" if len(self.subjects) > 1 else ""
            further |= {"test": test.test, f"p{whose}": test.p, f"p_holm{whose}": test.p_holm}
        signs = {subject: test.sign for subject, test in tests.items()}
        mean = self._signed("", cell["mean"], signs, further)
        spread = "" if pd.isna(cell["std"]) else Values("({:.2g})", {"std": cell["std"]})
        ours = Entry(mean, spread, best=bool(best))
        if not self.with_print:
            return ours
        agrees = None if pd.isna(cell["agrees"]) else bool(cell["agrees"])
        return ours._replace(printed=self._printed(cell), agrees=agrees)

    def _printed(self, cell: dict[str, Any]) -> str:
        values = {name: cell[name] for name in ("printed_mean", "printed_std")}
        if pd.notna(cell["printed_note"]):
            return Values("misprint", values | {"printed_note": cell["printed_note"]})
        if pd.isna(cell["printed_mean"]):
            return "n/a"
        if pd.isna(cell["agrees"]):
            return Values(f"{field(self.metric)} n/c", values)
        signs = {s: cell[PRINTED_SIGN[s]] for s in self.subjects if s in PRINTED_SIGN}
        signs = {subject: sign for subject, sign in signs.items() if pd.notna(sign)}
        return self._signed("printed_", values.pop("printed_mean"), signs, values)

    def _signed(
        self, prefix: str, mean: float, signs: dict[str, str], further: dict[str, Any]
    ) -> str:
        """A mean and the sign of each subject. A dot keeps the place of one that has none."""
        marks, column = self.convention.marks, prefix + self.convention.column
        places = "".join("{:sign}" if s in signs else "·" for s in self.subjects if signs)
        named = {f"{column} {subject}": marks.get(sign, sign) for subject, sign in signs.items()}
        return Values(f"{field(self.metric)} {places}", {f"{prefix}mean": mean} | named | further)


def _subjects(tests: pd.DataFrame) -> list[str]:
    """Who was tested, in the order of the signs."""
    return list(tests["subject"].unique())


def _runs_each(cells: pd.DataFrame) -> str:
    """``1 run``, or ``29 to 30 runs``."""
    counts = span(cells["runs"])
    return "1 run" if counts == "1" else f"{counts} runs"


def _row_head(cells: Sequence[dict[str, Any]], views: dict[tuple[str, int, str], str]) -> Entry:
    """The name of the instance of ``cells``. It leads to the explorer if that shows them all."""
    problem, m = cells[0]["problem"], cells[0]["n_obj"]
    place = {"problem": problem, "n_obj": m}
    name: str = Values("{}", place)
    detail: str = Values("M = {}", {"n_obj": m})
    if "ran_problem" in cells[0] and problem in REAL_WORLD:
        ran = pd.Series([cell["ran_problem"] for cell in cells]).mode()[0]
        name, detail = Values("{} row", place), in_words(ran)
    found = [views.get((problem, m, cell["algorithm"]), "") for cell in cells]
    return Entry(name, detail, view=found[0] if all(found) else "")


def _signs_note(
    cells: pd.DataFrame, tests: pd.DataFrame, convention: _Convention, alpha: float
) -> str:
    """For a caption: what the signs mean, and which test gave them."""
    first, *others = map(shown, _subjects(tests))
    whom = " or ".join([f"{first} (first)", *others]) if others else first
    test = tests["test"].iloc[0]
    note = (
        f" The signs say {convention.meaning.format(whom)}, by Wilcoxon's "
        f"{statistics._TESTS[test]} test at {100 * alpha:g}%, uncorrected."
    )
    if test == "signed-rank":
        note += pairs_note(cells, tests)
    note += f" {TIE}"
    if (tests["sign"] == NO_TEST).any():
        few = f"under {statistics.least_pairs(alpha)} runs differ"
        few = "there are too few runs" if test == "ranksum" else few
        note += f" Where {few}, nothing can be tested (?) or counted."
    return note


def agreement_table(runs: pd.DataFrame, title: str = "Agreement by algorithm") -> Table:
    """How many of each algorithm's means agree with the printed ones."""
    runs, parts = paper.as_printed(runs), {}
    for metric in AGREEMENT_RULE:
        counts = paper.agreement_counts(runs[runs["algorithm"].isin(COMPARED)], metric)
        for name, group in counts.groupby("suite"):
            texts = {
                label: Values("{} of {}", {"agree": good, "judged": size})
                for (_, label), good, size in group.itertuples()
            }
            parts[f"{METRIC_NAMES[metric]}, {name}"] = texts
    labels = [label for label in runs["algorithm"].unique() if label in COMPARED]
    rows = [[shown(label), *(p.get(label, "n/c") for p in parts.values())] for label in labels]
    caption = f"Instances on which our mean agrees with the printed one.{reading_note(runs)} "
    caption += (
        "Misprints are left out." if parts else "None of these runs is comparable with print."
    )
    return Table(title, caption, ["", *parts], rows)
