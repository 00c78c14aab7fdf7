"""Effects in words, with their intervals, and as a table."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from adgrmode_study.judging import statistics
from adgrmode_study.judging.effects import Effect, Estimate
from adgrmode_study.showing.display import Entry, Table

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


def hv_gain(value: float) -> str:
    """``+0.012``."""
    return f"{value:+.3f}".replace("-", "−")


def _igd_gain(log_ratio: float) -> str:
    """How much larger the other's IGD is: ``+5.2%``."""
    return f"{np.expm1(log_ratio):+.1%}".replace("-", "−")


def _with_interval(estimate: Estimate, written: Callable[[float], str]) -> str:
    if np.isnan(estimate.value):
        return "–"
    if np.isnan(estimate.low):
        return written(estimate.value)
    return "{} ({} to {})".format(*map(written, estimate))


def size(effect: Effect) -> str:
    """The mean gain and its interval: ``−0.009 (−0.023 to +0.003)``."""
    return _with_interval(effect.mean, hv_gain if effect.metric == "hv" else _igd_gain)


def share(estimate: Estimate) -> str:
    """``75% (60% to 90%)``."""
    return _with_interval(estimate, lambda value: f"{value:.0%}".replace("-", "−"))


def chance(p: float) -> str:
    """A p-value."""
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def effects_table(
    found: dict[tuple[str, str], tuple[Effect, Effect]], title: str, caption: str
) -> Table:
    """A row for each comparison and reading, from its effects on HV and on IGD."""
    rows = []
    records = []
    for (name, reading), (on_hv, on_igd) in found.items():
        ends = f"{hv_gain(on_hv.by_instance.min())} to {hv_gain(on_hv.by_instance.max())}"
        row = [Entry(name, f"as {reading}"), _judged(on_hv), _judged(on_igd), Entry(ends)]
        rows.append([*row, _tests(on_hv), _tests(on_igd)])
        for effect in (on_hv, on_igd):
            records.append((name, reading, effect.metric, effect.sign, *effect.mean))
    header = ["", "on HV", "on IGD", "HV on single instances", "p on HV", "p on IGD"]
    columns = ["comparison", "reading", "metric", "sign", "mean gain", "low", "high"]
    caption += " The upper p is over instances, the lower over problems."
    return Table(title, caption, header, rows, pd.DataFrame(records, columns=columns))


def _judged(effect: Effect) -> Entry:
    return Entry(outcome(effect), size(effect), best=effect.sign in ("+", "-"))


def _tests(effect: Effect) -> Entry:
    by_instance = chance(statistics.p_value(effect.by_instance))
    by_problem = chance(statistics.p_value(effect.by_problem))
    return Entry(by_instance, by_problem)
