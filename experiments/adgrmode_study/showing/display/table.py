"""A table with its title and caption, on a page or in a file."""

import os
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from html import escape
from pathlib import Path
from typing import Any

from adgrmode._files import write_atomically
from adgrmode_study.running.store import slug
from adgrmode_study.showing.display import _csv, _html, _latex
from adgrmode_study.showing.display._paths import suffix_of
from adgrmode_study.showing.display.captions import LEGEND, caption_html, element_id, noted
from adgrmode_study.showing.display.entry import Entry
from adgrmode_study.showing.interactive.inline import carry

_CSV_ENCODING = "utf-8-sig"  # without its mark, Excel takes the file for the system's own encoding


@dataclass(repr=False)
class Table:
    """A titled table. The first column heads the rows.

    The page, the LaTeX and the CSV are all written from ``rows``.
    """

    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    _: KW_ONLY
    wrap: bool = False
    """Whether the entries are sentences, which may take several lines."""
    more: Sequence[Sequence[Any]] = ()
    """Further rows, which only the CSV has."""
    across: str = ""
    """What the columns are of, such as ``algorithm``. The CSV then has a line for each entry."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as ``.tex``, ``.csv`` or ``.html``, whichever ``path`` ends in.

        The LaTeX of ``hv.tex`` has the label ``tab:hv``. The CSV has the numbers with all their
        digits, a tally as three columns, and the caption in its last column.
        """
        suffix = suffix_of(path, "table", (".tex", ".csv", ".html"))
        if suffix == ".tex":
            content = self.to_latex(f"tab:{slug(Path(path).stem)}").encode()
        elif suffix == ".csv":
            content = self.to_csv().encode(_CSV_ENCODING)
        else:
            content = self._document().encode()
        write_atomically(Path(path).expanduser(), content)

    def to_csv(self) -> str:
        """The entries' values. A text that a spreadsheet would alter gets a leading quote."""
        rows = _entries([*self.rows, *self.more])
        if self.across:
            columns = _csv.by_entry(self.header, rows, self.across)
        else:
            columns = _csv.by_row(self.header, rows)
        caption = self.caption.replace(f" {LEGEND}", "")
        return _csv.written(columns, caption and noted(caption, repr(self)))

    def to_latex(self, label: str | None = None) -> str:
        """A float with ``booktabs`` rules, which fits an article of one column or two."""
        rows = []
        for row in _entries(self.rows):
            cells = [" ".join(e.latex_lines()) if self.wrap else e.latex() for e in row]
            lines = [[" ".join(e.lines())] if self.wrap else e.lines() for e in row]
            rows.append(list(map(_latex.Typeset, cells, lines)))
        label = label or f"tab:{slug(self.title)}"
        return _latex.floats(self._whole_caption(), label, self.header, rows, self.wrap)

    def _whole_caption(self) -> str:
        return noted(f"{self.title}. {self.caption}".strip(), repr(self))

    def __repr__(self) -> str:
        texts = [[" ".join(entry.lines()) for entry in row] for row in _entries(self.rows)]
        rows = [" | ".join(row) for row in [list(self.header), *texts]]
        return "\n".join([f"{self.title}. {self.caption}", *rows])

    def _document(self) -> str:
        """A page of its own. There is no glossary to lead to, so its caption is whole."""
        grid = _html.grid(self.header, _entries(self.rows), self.wrap)
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            f"<title>{escape(self.title)}</title>{carry('exhibit.css')}</head>\n"
            f'<body><div class="exhibit"><p>{escape(self._whole_caption())}</p>{grid}</div>'
            "</body></html>\n"
        )

    def _repr_html_(self) -> str:
        name, rows = slug(self.title), _entries(self.rows)
        grid = _html.grid(self.header, rows, self.wrap)
        files = _html.download(f"{name}.csv", "CSV", self.to_csv().encode(_CSV_ENCODING))
        files += " · " + _html.download(f"{name}.tex", "LaTeX", self.to_latex().encode())
        caption = caption_html(self.title, self.caption.replace(f" {LEGEND}", ""), grid)
        switch = "" if self.wrap else _html.switch(rows)
        return (
            f'<div class="exhibit mathjax_ignore" id="{element_id(self.title)}">'
            f'<p>{caption} <span class="files">{files}</span></p>{_html.key(rows)}{switch}'
            f"{grid}</div>"
        ) + carry("exhibit.css")


def _entries(rows: Sequence[Sequence[Any]]) -> list[list[Entry]]:
    return [list(map(_entry, row)) for row in rows]


def _entry(cell: Any) -> Entry:
    if isinstance(cell, Entry):
        return cell
    return Entry(cell if isinstance(cell, str) else str(cell))
