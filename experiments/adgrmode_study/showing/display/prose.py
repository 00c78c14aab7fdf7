"""Sentences computed from the data, as Markdown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

# The paper's letters name the rows of its Table 6, and a reading may run another problem in a row.
_DESIGNS = {
    "RCBD": "concrete beam",
    "PVD": "pressure vessel",
    "GTD": "gear train",
    "HCD": "hatch cover",
}


def in_words(problem: str, article: str = "") -> str:
    """What a design problem is of; any other problem's name."""
    words = _DESIGNS.get(problem.removesuffix("-unit"))
    if not words:
        return problem
    return f"{article}{words} in [0, 1]" if problem.endswith("-unit") else f"{article}{words}"


def plain(text: object) -> str:
    """Escape ``text`` so that Markdown shows it as it is."""
    return re.sub(
        r"[\\`*_{}\[\]<>#|$&!~:@]|^[-+]|\.(?=[A-Za-z])",
        lambda match: "\\" + match[0],
        " ".join(str(text).split()),
    )


def listing(items: Sequence[object], empty: str = "none") -> str:
    """``a, b and c``, escaped for Markdown."""
    *most, last = [plain(item) for item in items] or [empty]
    return f"{', '.join(most)} and {last}" if most else last


@dataclass(repr=False)
class Prose:
    """Markdown, for sentences computed from the data. Pass names through :func:`plain`."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text
