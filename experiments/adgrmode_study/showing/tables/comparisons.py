"""The paper's comparison tables from our runs, each value over the printed one."""

from typing import Any

import pandas as pd

from adgrmode import checks
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import _fairness, paper, scores, statistics, tallies
from adgrmode_study.judging.paper import AGREEMENT_RULE, suite
from adgrmode_study.judging.statistics import LEAST_PAIRS, NO_TEST
from adgrmode_study.judging.tallies import PRINTED_SIGN
from adgrmode_study.labels import METRIC_NAMES, score, shown, span
from adgrmode_study.protocol import COMPARED, REAL_WORLD
from adgrmode_study.showing.display import (
    _TIE,
    LEGEND,
    TOO_FEW,
    ZERO_HV,
    Entry,
    Table,
    in_words,
    number,
    reading_note,
)
from adgrmode_study.showing.interactive import links
from adgrmode_study.showing.numbering import numbered

_WORDS = {"+": "better", "=": "no significant difference", "-": "worse", NO_TEST: "not testable"}


def _signs(signs: list[Any]) -> str:
    return "".join(sign for sign in signs if isinstance(sign, str)).replace("-", "−")


def _runs_each(cells: pd.DataFrame) -> str:
    """``1 run``, or ``29 to 30 runs``."""
    counts = span(cells["runs"])
    return "1 run" if counts == "1" else f"{counts} runs"


def _pairs(cells: pd.DataFrame, tests: pd.DataFrame) -> str:
    """For a caption: how many runs the tests rest on, unless that is all of them."""
    if not (tests["pairs"] < cells["runs"].max()).any():
        return ""
    return f" A test uses the seeds that both algorithms have: {span(tests['pairs'])}."


def _entry(cell: Any, metric: str, tested: list[str], best: bool, with_print: bool) -> Entry:
    ours = f"{number(cell['mean'], metric)} {_signs([cell.get(f'sign {s}') for s in tested])}"
    spread = "" if pd.isna(cell["std"]) else f"({cell['std']:.2g})"
    if not with_print:
        return Entry(ours.strip(), spread, best=best)
    agrees = None if pd.isna(cell["agrees"]) else bool(cell["agrees"])
    printed = number(cell["printed_mean"], metric)
    if pd.notna(cell["printed_note"]):
        printed = "misprint"
    elif pd.isna(cell["printed_mean"]):
        printed = "n/a"
    elif agrees is None:
        printed += " n/c"
    else:
        printed += " " + _signs([cell.get(PRINTED_SIGN.get(s)) for s in tested])
    return Entry(ours.strip(), spread, printed.strip(), agrees, best)


def results_table(
    runs: pd.DataFrame,
    metric: str = "hv",
    title: str = "Results",
    *,
    tested: list[str] | None = None,
    source: str | None = "comparison",
    test: str = "signed-rank",
    better: str | None = None,
) -> Table:
    """Mean (std) on each instance, with signs and count rows: Tables A1 to A6 and 6.

    The caption names the test, and any budgets that differ. The CSV also has the p-values.

    Args:
        runs: From :func:`run_grid` or :func:`score`, or several of those joined.
        metric: ``hv``, ``igd``, ``igd_plus``, or a column that you added.
        title: The table's name.
        tested: The algorithms that the signs speak for. By default the paper's proposals, or
            else the first algorithm.
        source: The file of printed values in ``data/paper``, or ``None`` to show none.
        test: ``signed-rank`` or ``ranksum``, as in :func:`compare`.
        better: ``higher`` or ``lower``, for a column that you added.
    """
    runs = paper.as_printed(runs)
    tests = statistics._compare(runs, metric, tested, test, better)
    for subject in tests["subject"].unique():
        checks.one_of(subject, "Each of tested", list(runs["algorithm"].unique()))
    paired = test == "signed-rank"
    too_few = len(tests) > 0 and paired and not statistics.testable(runs)
    if too_few:
        tests = tests[:0]
    tested = list(tests["subject"].unique())
    if metric not in METRIC_NAMES:
        source = None
    spent = _fairness.budgets(runs)
    data = paper.against_print(runs, metric, source or "comparison").merge(spent.reset_index())
    data = _with_tests(data, tests)
    with_print = bool(source and data["printed_mean"].notna().any())

    labels = list(runs["algorithm"].unique())
    views = links.views(runs, metric)
    rows: list[list[Any]] = []
    for _, group in data.groupby(INSTANCE, sort=False):
        merit = statistics.merit(group["mean"], metric, better)
        entries = {
            cell["algorithm"]: _entry(cell, metric, tested, best, with_print)
            for cell, best in zip(group.to_dict("records"), merit == merit.max(), strict=True)
        }
        rows.append([_row_head(group, views), *(entries.get(label, "–") for label in labels)])
        if group["evaluations"].nunique() > 1:
            had = group.set_index("algorithm")["evaluations"].dropna().map("{:,.0f}".format)
            rows.append([Entry("evaluations"), *(Entry(had.get(label, "–")) for label in labels)])
    for subject in tested:
        counts = _counts(data, tests, metric, subject)
        if not with_print:
            counts = {rival: Entry(entry.ours) for rival, entry in counts.items()}
        rows.append([Entry(subject, "+/=/−"), *(counts.get(label, "") for label in labels)])

    name = METRIC_NAMES.get(metric, f"{metric} ({better} is better)" if better else metric)
    caption = f"Mean (standard deviation) {name} of {_runs_each(data)}"
    caption += f", the best in bold.{reading_note(runs)}"
    if too_few:
        caption += f" {TOO_FEW}"
    if tested:
        caption += _signs_note(data, tests, test)
    caption += _fairness.caption_notes(runs, paired and len(tests) > 0)
    if metric == "hv" and (data["mean"] < 0.00005).any():
        caption += f" {ZERO_HV}"
    if with_print:
        spread = data["printed_std"].notna().any()
        rule = AGREEMENT_RULE[metric] if spread else AGREEMENT_RULE[metric].partition(" or ")[0]
        caption += f" {LEGEND} Means agree {rule}."
    elif source:
        caption += " The paper prints no values for these runs."

    data = data if with_print else data.filter(regex="^(?!printed|agrees)")
    signs = data.filter(regex="^(printed_)?sign")
    words = {column: signs[column].map(_WORDS) for column in signs}
    title = numbered(title, runs, metric)
    return Table(title, caption, ["", *map(shown, labels)], rows, data.assign(**words))


def _with_tests(cells: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """``cells`` with each subject's sign and p-values. The latter name it if there are several."""
    for subject, own in tests.groupby("subject", sort=False):
        names = {"sign": f"sign {subject}"}
        if tests["subject"].nunique() > 1:
            names |= {"p": f"p {subject}", "p_holm": f"p_holm {subject}"}
        own = own[[*INSTANCE, "algorithm", "test", "sign", "p", "p_holm"]]
        cells = cells.merge(own.rename(columns=names), how="left")
    return cells


def _row_head(cells: pd.DataFrame, views: dict[tuple[str, int, str], str]) -> Entry:
    """The name of the instance of ``cells``. It leads to the explorer if that shows them all."""
    problem, m = cells[INSTANCE].iloc[0]
    name, detail = problem, f"M = {m}"
    if "ran_problem" in cells and problem in REAL_WORLD:
        name, detail = f"{problem} row", in_words(cells["ran_problem"].mode()[0])
    found = [views.get((problem, m, label), "") for label in cells["algorithm"]]
    return Entry(name, detail, view=found[0] if all(found) else "")


def _signs_note(cells: pd.DataFrame, tests: pd.DataFrame, test: str) -> str:
    """For a caption: what the signs mean, and which test gave them."""
    note = (
        f" The signs say whether {' (first) or '.join(map(shown, tests['subject'].unique()))} "
        f"is better (+) or worse (−) than the column, by Wilcoxon's {statistics._TESTS[test]} "
        "test at 5%, uncorrected."
    )
    if test == "signed-rank":
        note += _pairs(cells, tests)
    note += f" {_TIE}"
    if (tests["sign"] == NO_TEST).any():
        few = "there are too few runs" if test == "ranksum" else f"under {LEAST_PAIRS} runs differ"
        note += f" Where {few}, nothing can be tested (?) or counted."
    return note


def _counts(data: pd.DataFrame, tests: pd.DataFrame, metric: str, subject: str) -> dict[str, Entry]:
    """For each rival, our wins, ties and losses over the printed ones."""
    entries = {}
    for rival, tally in tallies.against_print(data, tests, metric, subject).items():
        ours, theirs, agrees = tally
        printed = "" if theirs is None else "n/c" if agrees is None else score(theirs)
        entries[rival] = Entry(score(ours), printed=printed, agrees=agrees)
    return entries


def overall_table(runs: pd.DataFrame, title: str = "Table 4") -> Table:
    """Wins, ties and losses against each rival, by metric and suite."""
    runs = paper.as_printed(runs)
    scores.require(runs, "hv")
    title = numbered(title, runs)
    if not statistics.testable(runs):
        return Table(title, TOO_FEW, [""], [])
    tested, suites = statistics.subjects(runs), list(runs["problem"].map(suite).unique())
    rivals = [label for label in runs["algorithm"].unique() if label not in tested]
    parts = {name: [name] for name in suites} | ({"overall": suites} if len(suites) > 1 else {})
    rows, numbers, uneven, untested = [], [], "", False
    for metric in ("hv", "igd"):
        both = paper.against_print(runs, metric), statistics._compare(runs, metric)
        uneven = uneven or _pairs(*both)
        untested |= bool((both[1]["sign"] == NO_TEST).any())
        for subject in tested:
            for part, names in parts.items():
                data, tests = (t[t["problem"].map(suite).isin(names)] for t in both)
                counts = _counts(data, tests, metric, subject)
                head = Entry(f"{METRIC_NAMES[metric]}, {part}", subject)
                rows.append([head, *(counts.get(rival, "–") for rival in rivals)])
                for rival, tally in tallies.against_print(data, tests, metric, subject).items():
                    printed = [None] * 3 if tally.agrees is None else tally.printed or ()
                    numbers.append(
                        [metric, part, subject, rival, *tally.ours, *printed, tally.agrees]
                    )
    if untested:
        uneven += f" Instances where under {LEAST_PAIRS} runs differ are not counted."
    caption = (
        "Wins/ties/losses of the row's algorithm against each rival, by the signed-rank test."
        f"{uneven}{reading_note(runs)}{_fairness.caption_notes(runs, paired=True)} {LEGEND} "
        "Printed counts are from the signs of Tables A3 to A6, and agree if wins outnumber losses "
        "in both or in neither."
    )
    columns = ["metric", "suite", "subject", "algorithm", "wins", "ties", "losses"]
    columns += ["printed_wins", "printed_ties", "printed_losses", "agrees"]
    data = pd.DataFrame(numbers, columns=columns).convert_dtypes()
    return Table(title, caption, ["", *map(shown, rivals)], rows, data)


def agreement_table(runs: pd.DataFrame, title: str = "Agreement by algorithm") -> Table:
    """How many of each algorithm's means agree with the printed ones."""
    runs, parts = paper.as_printed(runs), {}
    for metric in AGREEMENT_RULE:
        counts = paper.agreement_counts(runs[runs["algorithm"].isin(COMPARED)], metric)
        for name, group in counts.groupby("suite"):
            texts = {label: f"{good} of {size}" for (_, label), good, size in group.itertuples()}
            parts[f"{METRIC_NAMES[metric]}, {name}"] = texts
    labels = [label for label in runs["algorithm"].unique() if label in COMPARED]
    rows = [[shown(label), *(p.get(label, "n/c") for p in parts.values())] for label in labels]
    caption = f"Instances on which our mean agrees with the printed one.{reading_note(runs)} "
    caption += (
        "Misprints are left out." if parts else "None of these runs is comparable with print."
    )
    return Table(title, caption, ["", *parts], rows)
