"""Numbers as text that remembers them, so that a page and its CSV have one source."""

from collections.abc import Mapping
from string import Formatter
from typing import Any, Self

import pandas as pd

from adgrmode_study.judging.statistics import NO_TEST

_SIGN_WORDS = {
    "+": "better",
    "=": "no significant difference",
    "-": "worse",
    NO_TEST: "not testable",
}
_SMALL_HV = 0.001  # below it, four decimals hold one digit or none


class Values(str):
    """Text written from named values. In a table's CSV each gets a column, with all its digits.

    ``Values("{:+.1%} ({:.3f})", {"gain": 0.0512, "p": 0.04})`` is ``+5.1% (0.040)``. The fields of
    the template take the values in order, and any further values are for the CSV alone. The name
    of a lone value can be empty.

    Beside Python's formats there are ``hv`` and ``score``, as in :func:`number`, and ``sign`` for a
    test's, which the CSV gives in words. A percentage is one in the CSV too.
    """

    columns: dict[str, Any]

    def __new__(cls, template: str, values: Mapping[str, Any] | None = None) -> Self:
        left = dict(values or {})
        text = ""
        columns: dict[str, Any] = {}
        for literal, field, spec, _ in Formatter().parse(template):
            text += literal
            if field is not None:
                name = next(iter(left))
                value = left.pop(name)
                text += _written(value, spec or "")
                columns |= _column(name, value, spec or "")
        made = super().__new__(cls, text.strip())
        made.columns = columns | left
        return made

    def __getnewargs__(self) -> tuple[str]:
        return (self.replace("{", "{{").replace("}", "}}"),)


def _written(value: Any, spec: str) -> str:
    if spec == "sign":
        return "" if pd.isna(value) else value.replace("-", "−")
    if pd.isna(value):
        return "–"
    if spec == "hv":
        return format(value, ".3g" if 0 < abs(value) < _SMALL_HV else ".4f")
    if spec == "score":
        return format(value, "#.3g").rstrip(".")
    text = format(value, spec)
    return "−" + text[1:] if spec and text.startswith("-") else text


def _column(name: str, value: Any, spec: str) -> dict[str, Any]:
    if spec == "sign":
        return {name: _SIGN_WORDS.get(value)}
    if spec.endswith("%"):
        return {f"{name} (%)".strip(): None if pd.isna(value) else 100 * value}
    return {name: value}


def field(metric: str) -> str:
    """A template's field for a value of ``metric``."""
    return "{:hv}" if metric == "hv" else "{:score}"


def number(value: float, metric: str) -> str:
    """HV to four decimals. A small HV, and anything else, to three significant digits."""
    return Values(field(metric), {"": value})
