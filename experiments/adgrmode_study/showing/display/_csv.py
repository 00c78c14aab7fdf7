"""A table as CSV. It is written from the entries that the page shows, and from nothing else."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from adgrmode_study.showing.display.entry import Entry
from adgrmode_study.showing.display.values import Values

Rows = Sequence[Sequence[Entry]]
Column = tuple[str, list[Any]]

_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%?")
_TALLY = re.compile(r"(\d+)/(\d+)/(\d+)")
_FORMULA = re.compile(r"\s*[-+=@].", re.DOTALL)
_DATE_OR_TIME = re.compile(r"\s*\d+(\s*[-/:]\s*\d+)+\s*")


def by_row(header: Sequence[str], rows: Rows) -> list[Column]:
    """A line for each row. Each of the table's columns gives as many as its entries have values."""
    columns = []
    for i, title in enumerate(header):
        cells = [_cell(row[i], is_name=i == 0) if i < len(row) else {} for row in rows]
        for name, values in _columns(cells) or [("", [None] * len(rows))]:
            columns.append((" ".join(filter(None, [title, name])) or "row", values))
    return columns


def by_entry(header: Sequence[str], rows: Rows, across: str) -> list[Column]:
    """A line for each entry: the values of its row's name, its column's name, and its own values.

    Rows whose names have the same values share their lines. A row whose name is only text, such
    as one of totals, adds each entry's values to all the lines of its column, under that name.
    """
    lines: dict[tuple[Any, ...], dict[str, Any]] = {}
    for head, *entries in rows:
        for title, entry in zip(header[1:], entries, strict=True):
            cell = _cell(entry)
            if not isinstance(head.ours, Values):
                totals = {f"{head.ours} {name}".strip(): value for name, value in cell.items()}
                for line in lines.values():
                    if line[across] == title:
                        line.update(totals)
            elif cell:
                place = _cell(head, is_name=True) | {across: title}
                lines.setdefault((*head.ours.columns.values(), title), place).update(cell)
    return _columns(list(lines.values()))


def _cell(entry: Entry, is_name: bool = False) -> dict[str, Any]:
    """What an entry shows, by the name of each part."""
    texts = {"": entry.ours, "detail": entry.detail, "printed": entry.printed}
    cell: dict[str, Any] = {}
    for line, text in texts.items():
        if isinstance(text, Values):
            for name, value in text.columns.items():
                is_taken = name in cell and cell[name] != value
                cell[f"{line} {name}".strip() if is_taken or not name else name] = value
        elif is_name:
            cell |= {line: text} if text else {}
        else:
            cell |= _typed(line, text)
    if entry.printed and entry.agrees is not None:
        cell["agrees"] = entry.agrees
    return cell


def _typed(line: str, text: str) -> dict[str, Any]:
    """A line of plain text, without its marks. A tally is three numbers."""
    if line == "detail":
        text = re.sub(r"^\(([^()]*)\)$", r"\1", text)
    if line == "printed":
        text = re.sub(r"^n/a$| ?n/c$", "", text)
    tally = _TALLY.fullmatch(text)
    if tally:
        names = (f"{line} {name}".strip() for name in ("wins", "ties", "losses"))
        return dict(zip(names, map(int, tally.groups()), strict=True))
    return {} if text in ("", "–") else {line: text}


def _columns(cells: Sequence[dict[str, Any]]) -> list[Column]:
    """Each name that any of the cells has, with its value in all of them."""
    names = dict.fromkeys(name for cell in cells for name in cell)
    return [(name, [cell.get(name) for cell in cells]) for name in names]


def written(columns: Sequence[Column], caption: str) -> str:
    """The file's text. The caption is a last column, which is filled in the first line."""
    names = [name for name, _ in columns]
    lines = [list(line) for line in zip(*(values for _, values in columns), strict=True)]
    if caption:
        names.append("caption")
        lines = lines or [[None] * len(columns)]
        lines = [[*line, None if i else caption] for i, line in enumerate(lines)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, line) for line in [names, *lines])
    return text.getvalue()


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run, or take for a date or a time, gets a leading quote."""
    if not isinstance(value, str):
        return None if pd.isna(value) else value
    if _NUMBER.fullmatch(value):
        return value.replace("−", "-")
    return f"'{value}" if _FORMULA.match(value) or _DATE_OR_TIME.fullmatch(value) else value
