"""What a reader's change to F, CR, div or Ns does: the changed algorithm against the unchanged."""

from typing import Any

import pandas as pd

from adgrmode_study import parameters
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.scores import filled
from adgrmode_study.labels import METRIC_NAMES, in_words, shown
from adgrmode_study.showing.display import (
    TIE_NOTE,
    TOO_FEW,
    Entry,
    Prose,
    Table,
    Values,
    plain,
    run_notes,
)
from adgrmode_study.showing.display.values import field
from adgrmode_study.showing.narrative import count, problems_run
from adgrmode_study.showing.tables.comparisons import _runs_each

_Pairs = dict[tuple[str, str], str]


def tweak_report(
    runs: pd.DataFrame, algorithms: Any, metrics: tuple[str, ...] = ("hv", "igd")
) -> list[Prose | Table]:
    """Which is better, and both on each instance. Empty if ``algorithms`` changes no symbol."""
    asked = {
        pair: ", ".join(f"{symbol} = {value}" for symbol, value in symbols.items())
        for pair, symbols in parameters.tweaks(algorithms).items()
    }
    pairs = {(base, changed): text for (base, changed), text in asked.items() if base != changed}
    if not pairs:
        settings = "; ".join(dict.fromkeys(asked.values()))
        return [Prose(f"**Nothing changes:** {settings} is set already.")] if asked else []
    lines = []
    for (base, changed), setting in pairs.items():
        outcomes = [_outcome(_signs(runs, metric, base, changed), metric) for metric in metrics]
        lines.append(
            f"- **{plain(shown(base))} with {setting}** runs here as {plain(shown(changed))}. "
            + " ".join(outcomes if statistics.testable(runs) else [TOO_FEW])
        )
    return [Prose("\n".join(lines)), _table(runs, pairs, metrics[0])]


def _signs(runs: pd.DataFrame, metric: str, base: str, changed: str) -> pd.Series:
    both = runs[runs["algorithm"].isin([base, changed])]
    return statistics.compare(both, metric, [changed]).set_index(INSTANCE)["sign"]


def _outcome(signs: pd.Series, metric: str) -> str:
    wins, ties, losses = statistics.tally(signs)
    tested = wins + ties + losses
    if not tested:
        return f"On {METRIC_NAMES[metric]}, too few runs differ for a test."
    if wins == losses:
        finding = "helps as often as it hurts" if wins else "makes no significant difference"
    elif wins and losses:
        finding = f"helps {'more' if wins > losses else 'less'} often than it hurts"
    else:
        finding = "is better" if wins else "is worse"
        if ties:
            finding += " where it makes a difference"
    text = f"On {METRIC_NAMES[metric]} **the change {finding}"
    counts = f"it wins on {wins} and loses on {losses} of {count(tested, 'instance')}"
    if tested == len(signs):
        return f"{text}**: {counts}."
    rest = len(signs) - tested
    return f"{text}, as far as it could be tested**: {counts}. On {rest} more, too few runs differ."


def _table(runs: pd.DataFrame, pairs: _Pairs, metric: str) -> Table:
    runs = filled(runs[runs["algorithm"].isin([label for pair in pairs for label in pair])])
    data = paper.summarize(runs, metric)
    cells = data.set_index([*INSTANCE, "algorithm"]).to_dict("index")
    signs = {pair: _signs(runs, metric, *pair) for pair in pairs if statistics.testable(runs)}

    def entry(cell: dict[str, float] | None, sign: str = "") -> Entry:
        if cell is None:
            return Entry("–")
        spread = "" if pd.isna(cell["std"]) else Values("({:.2g})", {"std": cell["std"]})
        values = {"mean": cell["mean"]} | ({"sign": sign} if sign else {})
        return Entry(Values(field(metric) + (" {:sign}" if sign else ""), values), spread)

    ran, rows = problems_run(runs), []
    for problem, m in data[INSTANCE].drop_duplicates().itertuples(index=False):
        row = [Entry(in_words(ran[problem]), Values("M = {}", {"n_obj": m}))]
        for base, changed in pairs:
            sign = signs[base, changed].get((problem, m), "") if signs else ""
            old, new = (cells.get((problem, m, label)) for label in (base, changed))
            row += [entry(old), entry(new, sign)]
        rows.append(row)
    header = [text for (base, _), new in pairs.items() for text in (shown(base), f"with {new}")]
    caption = (
        f"Mean (standard deviation) {METRIC_NAMES[metric]} of {_runs_each(data)}."
        f"{run_notes(runs)} No other algorithm on this page is changed."
    )
    if signs:
        caption += f" The change is better (+), worse (−) or cannot be tested (?). {TIE_NOTE}"
    return Table("Your change", caption, ["", *header], rows)
