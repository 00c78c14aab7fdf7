"""Sentences computed from the data, as Markdown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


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
