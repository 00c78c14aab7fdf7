"""The paper's comparison tables from our runs, each value over the printed one."""

from typing import Any

import pandas as pd

from adgrmode_study.judging import paper, scores, statistics, tallies
from adgrmode_study.judging.paper import AGREEMENT_RULE, suite
from adgrmode_study.judging.statistics import LEAST_PAIRS, NO_TEST
from adgrmode_study.judging.tallies import PRINTED_SIGN
from adgrmode_study.labels import METRIC_NAMES, score, shown, span
from adgrmode_study.protocol import COMPARED, REAL_WORLD
from adgrmode_study.running.store import INSTANCE
from adgrmode_study.showing.display import (
    LEGEND,
    TIE_NOTE,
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
TOO_FEW = (
    f"With fewer than {LEAST_PAIRS} seeds the signed-rank test cannot reach 5%, however large a "
    "difference, so there are no signs, ties or verdicts."
)


def _signs(signs: list[Any]) -> str:
    return "".join(sign for sign in signs if isinstance(sign, str)).replace("-", "−")


def _pairs(cells: pd.DataFrame, tests: pd.DataFrame) -> str:
    """For a caption: how many runs the tests rest on, unless that is all of them."""
    note = f" A test uses the seeds that both algorithms have: {span(tests['pairs'])}."
    return note * bool((tests["pairs"] < cells["runs"].max()).any())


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
) -> Table:
    """Mean (std) on each instance, with signs and count rows: Tables A1 to A6 and 6.

    Args:
        runs: From :func:`run_grid`.
        metric: ``hv``, ``igd`` or ``igd_plus``.
        title: The table's name.
        tested: The algorithms that the signs speak for; by default the paper's proposals.
        source: The file of printed values in ``data/paper``, or ``None`` to show none.
    """
    data = paper.against_print(runs := paper.as_printed(runs), metric, source or "comparison")
    tested = statistics.subjects(runs) if tested is None else tested
    too_few = tested and runs["algorithm"].nunique() > 1 and not statistics.testable(runs)
    tested = [] if too_few else tested
    tests = statistics.compare(runs, metric, tested)
    for subject in tested:
        signs = tests.loc[tests["subject"] == subject, [*INSTANCE, "algorithm", "sign"]]
        data = data.merge(signs.rename(columns={"sign": f"sign {subject}"}), how="left")
    labels = list(runs["algorithm"].unique())
    with_print = bool(source and data["printed_mean"].notna().any())
    rows: list[list[Any]] = []
    views = links.views(runs, metric)
    for (problem, m), group in data.groupby(INSTANCE, sort=False):
        merit = statistics.merit(group["mean"], metric)
        cells = zip(group.to_dict("records"), merit == merit.max(), strict=True)
        entries = [_entry(cell, metric, tested, best, with_print) for cell, best in cells]
        name, detail = problem, f"M = {m}"
        if "ran_problem" in group and problem in REAL_WORLD:
            name, detail = f"{problem} row", in_words(group["ran_problem"].mode()[0])
        found = [views.get((problem, m, label), "") for label in group["algorithm"]]
        entry = dict(zip(group["algorithm"], entries, strict=True))
        head = Entry(name, detail, view=found[0] * all(found))
        rows.append([head, *(entry.get(label, "–") for label in labels)])
    for subject in tested if len(tests) else []:
        counts = _counts(data, tests, metric, subject)
        if not with_print:
            counts = {rival: Entry(entry.ours) for rival, entry in counts.items()}
        rows.append([Entry(subject, "+/=/−"), *(counts.get(label, "") for label in labels)])

    caption = f"Mean (standard deviation) {METRIC_NAMES[metric]} of {span(data['runs'])} runs, "
    caption += f"the best in bold.{reading_note(runs)}"
    if too_few:
        caption += f" {TOO_FEW}"
    if len(tests):
        caption += (
            f" The signs say whether {' (first) or '.join(map(shown, tested))} "
            "is better (+) or worse (−) than the column."
            f"{_pairs(data, tests)} {TIE_NOTE}"
        )
    if (tests["sign"] == NO_TEST).any():
        caption += f" Where under {LEAST_PAIRS} runs differ, nothing can be tested (?) or counted."
    if metric == "hv" and (data["mean"] < 0.00005).any():
        caption += f" {ZERO_HV}"
    if with_print:
        spread = data["printed_std"].notna().any()
        rule = AGREEMENT_RULE[metric] if spread else AGREEMENT_RULE[metric].partition(" or ")[0]
        caption += f" {LEGEND} Means agree {rule}."
    elif source:
        caption += " The paper prints no values for these runs."
    data = data if with_print else data.filter(regex="^(?!printed|agrees)")
    words = {name: data[name].map(_WORDS) for name in data if "sign" in name}
    title = numbered(title, runs, metric)
    return Table(title, caption, ["", *map(shown, labels)], rows, data.assign(**words))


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
    scores.require(runs := paper.as_printed(runs), "hv")
    title = numbered(title, runs)
    if not statistics.testable(runs):
        return Table(title, TOO_FEW, [""], [])
    tested, suites = statistics.subjects(runs), list(runs["problem"].map(suite).unique())
    rivals = [label for label in runs["algorithm"].unique() if label not in tested]
    parts = {name: [name] for name in suites} | ({"overall": suites} if len(suites) > 1 else {})
    rows, uneven, untested = [], "", False
    for metric in ("hv", "igd"):
        both = paper.against_print(runs, metric), statistics.compare(runs, metric)
        uneven = uneven or _pairs(*both)
        untested |= bool((both[1]["sign"] == NO_TEST).any())
        for subject in tested:
            for part, names in parts.items():
                data, tests = (t[t["problem"].map(suite).isin(names)] for t in both)
                counts = _counts(data, tests, metric, subject)
                head = Entry(f"{METRIC_NAMES[metric]}, {part}", subject)
                rows.append([head, *(counts.get(rival, "–") for rival in rivals)])
    uneven += f" Instances where under {LEAST_PAIRS} runs differ are not counted." * untested
    caption = (
        f"Wins/ties/losses of the row's algorithm against each rival.{uneven}{reading_note(runs)} "
        f"{LEGEND} Printed counts are from the signs of Tables A3 to A6, and agree if wins "
        "outnumber losses in both or in neither."
    )
    return Table(title, caption, ["", *map(shown, rivals)], rows)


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
