"""A table as HTML: its grid, its key, and the switch between our values and the paper's."""

import base64
from collections.abc import Sequence
from html import escape

from adgrmode_study.protocol import PROPOSED
from adgrmode_study.showing.display.entry import Entry

Rows = Sequence[Sequence[Entry]]

_HEADER_EVERY = 12  # rows; a table longer than a screen repeats its header
# Hidden until the style that makes it work is there.
_SWITCH = (
    '<form class="switch" hidden><fieldset><legend>Show</legend>'
    '<label><input type="radio" name="show" value="ours"> ours</label>'
    '<label><input type="radio" name="show" value="printed"> printed</label>'
    '<label><input type="radio" name="show" value="both" checked> both</label>'
    "{}</fieldset></form>"
)
_DEVIATIONS = (
    '<label><input type="checkbox" name="deviations"> standard deviations</label>'
    '<span class="why">Only our deviations are shown. Any that the paper prints are in the CSV.'
    "</span>"
)
_LINES = 'Upper line: ours. <span class="printed">Lower line: the paper\'s.</span>'


def download(name: str, kind: str, content: bytes) -> str:
    """A link that holds its file."""
    address = f"data:text/plain;charset=utf-8;base64,{base64.b64encode(content).decode()}"
    return f'<a download="{name}" href="{address}">{kind}</a>'


def switch(rows: Rows) -> str:
    """The choice of ours, printed or both, if every column of values has printed ones."""
    _, *columns = [*zip(*rows, strict=False)] or [()]
    both = columns and all(any(entry.printed for entry in column) for column in columns)
    spread = any(entry.has_deviation() for column in columns for entry in column)
    return _SWITCH.format(_DEVIATIONS if spread else "") if both else ""


def key(rows: Rows) -> str:
    """On a page, this stands for ``LEGEND``: a sample of each look that the cells have."""
    entries = [entry for row in rows for entry in row if entry.printed]
    parts = {
        f'<span class="lines">{_LINES}</span>': entries,
        '<span class="tint">≠ they differ</span>': any(e.agrees is False for e in entries),
        '<span class="mark">n/c not comparable</span>': any(
            e.printed.endswith("n/c") for e in entries
        ),
        '<span class="mark">n/a not printed</span>': any(e.printed == "n/a" for e in entries),
        '<a data-page="primer.html#how-to-read-a-cell">How to read a cell</a>': entries,
    }
    shown = " ".join(part for part, used in parts.items() if used)
    return f'<p class="key">{shown}</p>' if shown else ""


def _pinned(header: Sequence[str]) -> int | None:
    """The column that stays in view: the paper's algorithm, or else a variant of it."""
    found = [i for i, text in enumerate(header) if i and text.startswith("ad-GrMODE")]
    return min(found, key=lambda i: header[i] != PROPOSED[0], default=None)


def grid(header: Sequence[str], rows: Rows, wrap: bool) -> str:
    """The ``table`` element."""
    pinned = None if wrap else _pinned(header)
    head = ""
    for i, text in enumerate(header):
        mark = " data-pinned" if i == pinned else ""
        head += f'<th scope="col"{mark}>{escape(text)}</th>\n'
    lines = ["".join(entry.html(i == pinned) for i, entry in enumerate(row)) for row in rows]
    if len(lines) > 2 * _HEADER_EVERY:
        for place in reversed(range(_HEADER_EVERY, len(lines), _HEADER_EVERY)):
            lines.insert(place, head)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    kind = "words" if wrap else "numbers"
    return (
        f'<div class="scroll" tabindex="0"><table class="{kind}">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )
