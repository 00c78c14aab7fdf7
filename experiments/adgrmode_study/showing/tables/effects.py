"""Effects in words, with their intervals, and as a table."""

from collections.abc import Iterable, Sequence

import numpy as np

from adgrmode_study.judging import statistics
from adgrmode_study.judging.effects import Effect, Estimate
from adgrmode_study.showing.display import Entry, Table, Values

_OUTCOMES = {
    "+": "better",
    "-": "worse",
    "=": "no clear difference",
    statistics.NO_TEST: "too few to test",
}


def outcome(effect: Effect) -> str:
    """What the tests find of the subject, in weaker words where the mean's interval disagrees."""
    low, high = effect.mean.low, effect.mean.high
    if effect.sign in ("+", "-") and low < 0 < high:
        return f"leans {_OUTCOMES[effect.sign]}"
    if effect.sign == "=" and (low > 0 or high < 0):
        return "not consistent"
    return _OUTCOMES[effect.sign]


def whether(effects: Iterable[Effect]) -> str:
    """The answer to "does it help?", from one effect for each reading."""
    signs = {each.sign for each in effects}
    if statistics.NO_TEST in signs:
        return "These runs are too few to tell."
    if signs == {"+"}:
        return "Yes."
    if signs == {"-"}:
        return "No, it is worse."
    return "Under one reading only." if "+" in signs else "We find no sign of it."


def extent(shares: Sequence[Estimate]) -> str:
    """How much of a loss is explained, from the share recovered under each reading."""
    least = min(each.low for each in shares)
    if least <= 0:
        return "no clear part"
    if least > 0.5:
        return "most"
    return "much" if min(each.value for each in shares) > 0.5 else "part"


def _with_interval(estimate: Sequence[float], field: str) -> Values:
    values = dict(zip(("gain", "low", "high"), estimate, strict=True))
    if np.isnan(values["low"]):
        return Values(field, {"gain": values["gain"]})
    return Values(f"{field} ({field} to {field})", values)


def size(effect: Effect) -> Values:
    """The mean gain and its interval: ``−0.009 (−0.023 to +0.003)``, or on IGD a percentage."""
    if effect.metric == "hv":
        return _with_interval(effect.mean, "{:+.3f}")
    return _with_interval(np.expm1(effect.mean).tolist(), "{:+.1%}")


def share(estimate: Estimate) -> str:
    """``75% (60% to 90%)``."""
    return _with_interval(estimate, "{:.0%}")


def chance(p: float, name: str = "") -> Values:
    """A p-value."""
    return Values("<0.001" if p < 0.001 else "{:.3f}", {name: p})


def effects_table(
    found: dict[tuple[str, str], tuple[Effect, Effect]], title: str, caption: str
) -> Table:
    """A row for each comparison and reading, from its effects on HV and on IGD."""
    rows = [
        [Entry(name, f"as {reading}"), *map(_judged, effects), *map(_tests, effects)]
        for (name, reading), effects in found.items()
    ]
    header = ["", "on HV", "on IGD", "p on HV", "p on IGD"]
    caption += " The upper p is over instances, the lower over problems."
    return Table(title, caption, header, rows)


def _judged(effect: Effect) -> Entry:
    return Entry(outcome(effect), size(effect), best=effect.sign in ("+", "-"))


def _tests(effect: Effect) -> Entry:
    """The p of each test. One that could not have found anything has none."""
    lines = []
    for name, gains in (("instances", effect.by_instance), ("problems", effect.by_problem)):
        tested = statistics.sign_of(gains) != statistics.NO_TEST
        lines.append(chance(statistics.p_value(gains) if tested else np.nan, f"over {name}"))
    return Entry(lines[0], lines[1])
