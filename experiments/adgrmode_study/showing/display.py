"""What a notebook shows: tables, figures and sentences. Text put into them stays text."""

import base64
import io
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adgrmode._files import write_atomically
from adgrmode_study.judging.statistics import LEAST_PAIRS
from adgrmode_study.labels import shown
from adgrmode_study.protocol import PROPOSED
from adgrmode_study.running.store import slug
from adgrmode_study.showing import _latex
from adgrmode_study.showing.interactive.inline import carry
from adgrmode_study.showing.interactive.links import anchor

_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%?")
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
_MARKS = {True: " ✓", False: " ≠", None: ""}
RECONSTRUCTION_NOTE = "† marks a reconstruction: the code that the paper ran is not available."
ZERO_HV = (
    "An HV of 0 is a result, not a failed run: every solution lay well beyond the true front's "
    "worst value in some objective, where nothing is scored."
)
LEGEND = "In blue, the paper's value: ✓ agrees, ≠ differs, n/c not comparable, n/a not printed."
TIE_NOTE = (
    "A tie (=) is no significant difference by the signed-rank test at 5%, which does not show "
    "that two are equal."
)
TOO_FEW = (
    f"With fewer than {LEAST_PAIRS} seeds the signed-rank test cannot reach 5%, however large a "
    "difference, so there are no signs, ties or verdicts."
)
_TIE = "A tie (=) is no significant difference, which does not show that two are equal."
# On a page, a note that many captions share shrinks to a few words that lead to the glossary.
_SHARED = {
    re.escape(RECONSTRUCTION_NOTE): ("† Reconstruction", "term-reconstruction"),
    re.escape(escape(ZERO_HV)): ("Why an HV is 0", "term-HV-of-0"),
    re.escape(escape(LEGEND)): ("✓ agrees, ≠ differs", "term-agreement"),
    re.escape(TIE_NOTE): ("What = means", "term-sign"),
    re.escape(_TIE): ("What = means", "term-sign"),
    r"Means agree within .*?\.(?= |$)": ("When means agree", "term-agreement"),
}
# The paper's letters name the rows of its Table 6, and a reading may run another problem in a row.
_DESIGNS = {
    "RCBD": "concrete beam",
    "PVD": "pressure vessel",
    "GTD": "gear train",
    "HCD": "hatch cover",
}


def number(value: float, metric: str) -> str:
    """HV to four decimals, anything else to three significant digits."""
    if pd.isna(value):
        return "–"
    return f"{value:.4f}" if metric == "hv" else f"{value:#.3g}".rstrip(".")


def reading_note(runs: pd.DataFrame) -> str:
    """For a caption: which reading filed runs show, if any."""
    names = [name for name in runs["reading"].unique() if name] if "reading" in runs else []
    if not names:
        return ""
    own = [shown(name) for name in runs["departs"].unique() if name]
    return f" {names[0].title()} reading" + (f", but {', '.join(own)} as named." if own else ".")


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


class Entry(NamedTuple):
    """A table cell: our value over the paper's."""

    ours: str
    detail: str = ""
    printed: str = ""
    agrees: bool | None = None
    best: bool = False
    link: str = ""
    view: str = ""
    """The query of the explorer's view that the entry leads to."""

    def lines(self) -> list[str]:
        printed = self.printed + _MARKS[self.agrees] if self.printed else ""
        return [line for line in (self.ours, self.detail, printed) if line]

    def html(self, pinned: bool = False) -> str:
        text = anchor(self.view, self.ours) if self.view else escape(self.ours)
        text = f"<b>{text}</b>" if self.best else text
        if self.link:
            text += f' · <a href="{escape(self.link)}">details</a>'
        if self.detail:
            text += f'<small class="detail"> <br>{escape(self.detail)}</small>'
        if self.printed:
            printed = escape(self.printed)
            if self.agrees is False:
                printed += _MARKS[False]
            text = f'<span class="ours">{text} <br></span><small class="printed">{printed}</small>'
        marks = ' class="differs"' if self.agrees is False else ""
        if pinned:
            marks += " data-pinned"
        return f"<td{marks}>{text}</td>\n"  # spaces part words for the search

    def latex(self) -> str:
        lines = self._latex_lines()
        if len(lines) < 2:
            return "".join(lines)
        return r"\begin{tabular}[t]{@{}l@{}}" + r" \\ ".join(lines) + r"\end{tabular}"

    def _latex_lines(self) -> list[str]:
        lines = [_latex.escape(line) for line in self.lines()]
        if self.best and lines:
            lines[0] = rf"\textbf{{{lines[0]}}}"
        if self.printed:
            lines[-1] = rf"\textcolor{{blue}}{{{lines[-1]}}}"
        return lines


def _csv_columns(name: str, entries: Sequence[Entry]) -> list[pd.Series]:
    """A column of a table, with each line of its entries in a column of its own."""
    parts: dict[str, list[Any]] = {
        "detail": [re.sub(r"^\(([^()]*)\)$", r"\1", entry.detail) for entry in entries],
        "printed": [re.sub(r"^n/a$| ?n/c$", "", entry.printed) for entry in entries],
        "agrees": [entry.agrees if entry.printed else None for entry in entries],
    }
    columns = [pd.Series([entry.ours for entry in entries], name=name, dtype=object)]
    for part, values in parts.items():
        if any(value not in ("", None) for value in values):
            columns.append(pd.Series(values, name=f"{name} {part}".strip(), dtype=object))
    return columns


def _inert(value: Any) -> Any:
    """A value for a CSV file. Text that a spreadsheet would run gets a leading quote."""
    if not isinstance(value, str):
        return value
    if _NUMBER.fullmatch(value):
        return value.replace("−", "-")
    return f"'{value}" if re.match(r"\s*[-+=@].", value, re.DOTALL) else value


def _suffix(path: str | os.PathLike[str], thing: str, known: Sequence[str]) -> str:
    """The kind of file that ``path`` asks for."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        kinds = f"{', '.join(known[:-1])} or {known[-1]}"
        raise ValueError(f"A {thing} is saved as {kinds}, and {os.fspath(path)!r} is none of them.")
    return suffix


def _noted(caption: str, body: str) -> str:
    """``caption``, with what the dagger means if there is one."""
    return f"{caption} {RECONSTRUCTION_NOTE}" if "†" in caption + body else caption


def _caption(title: str, caption: str, body: str = "") -> str:
    text = escape(_noted(caption, body))
    for sentence, (words, term) in _SHARED.items():
        link = rf'<a data-page="glossary.html#{term}" title="\g<0>">{words}</a>.'
        text = re.sub(sentence, link, text)
    text = re.sub(r"(?<=[ >][†✓≠]) ", "&nbsp;", text)  # a mark stays by its meaning
    return f"<b>{escape(title)}.</b> {text}"


def _anchor(title: str) -> str:
    """What is only like one of the paper's tables keeps its place, for other pages' links."""
    return slug(re.sub(r"^(Like|Part of) (?=Table |Figure )", "", title))


def _download(name: str, kind: str, text: str) -> str:
    data = base64.b64encode(text.encode()).decode()
    address = f"data:text/plain;charset=utf-8;base64,{data}"
    return f'<a download="{name}" href="{address}">{kind}</a>'


@dataclass(repr=False)
class Table:
    """A titled table. The first column heads the rows.

    ``data`` is what the CSV holds. Without it, each line of the entries gets a column.
    """

    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    data: pd.DataFrame | None = None
    wrap: bool = False

    def _entries(self) -> list[list[Entry]]:
        return [[c if isinstance(c, Entry) else Entry(str(c)) for c in row] for row in self.rows]

    def _texts(self) -> list[list[str]]:
        return [[" ".join(entry.lines()) for entry in row] for row in self._entries()]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table as ``.tex``, ``.csv`` or ``.html``, whichever ``path`` ends in.

        The LaTeX of ``hv.tex`` has the label ``tab:hv``.
        """
        suffix = _suffix(path, "table", (".tex", ".csv", ".html"))
        if suffix == ".tex":
            text = self.to_latex(f"tab:{slug(Path(path).stem)}")
        elif suffix == ".csv":
            text = self.to_csv()
        else:
            text = self._document()
        write_atomically(Path(path).expanduser(), text.encode())

    def to_csv(self) -> str:
        """The numbers in full. A text that a spreadsheet would run gets a leading quote."""
        data = self.data
        if data is None:
            rows = self._entries()
            columns = []
            for i, name in enumerate(self.header):
                entries = [row[i] if i < len(row) else Entry("") for row in rows]
                columns += _csv_columns(name, entries)
            data = pd.concat(columns, axis=1) if columns else pd.DataFrame()
        if "algorithm" in data:
            data = data.assign(reconstruction=[shown(a) != a for a in data["algorithm"]])
        data = data.map(_inert).rename(columns=_inert)
        return str(data.to_csv(index=False, lineterminator="\n"))

    def to_latex(self, label: str | None = None) -> str:
        """A float with ``booktabs`` rules, which fits an article of one column or two."""
        rows = []
        for row in self._entries():
            cells = [" ".join(e._latex_lines()) if self.wrap else e.latex() for e in row]
            lines = [[" ".join(e.lines())] if self.wrap else e.lines() for e in row]
            rows.append(list(map(_latex.Typeset, cells, lines)))
        label = label or f"tab:{slug(self.title)}"
        return _latex.floats(self._whole_caption(), label, self.header, rows, self.wrap)

    def _whole_caption(self) -> str:
        return _noted(f"{self.title}. {self.caption}".strip(), repr(self))

    def __repr__(self) -> str:
        rows = [" | ".join(row) for row in [list(self.header), *self._texts()]]
        return "\n".join([f"{self.title}. {self.caption}", *rows])

    def _pinned(self) -> int | None:
        """The column that stays in view: the paper's algorithm, or else a variant of it."""
        found = [i for i, text in enumerate(self.header) if i and text.startswith("ad-GrMODE")]
        found.sort(key=lambda i: self.header[i] != PROPOSED[0])
        return found[0] if found and not self.wrap else None

    def _switch(self) -> str:
        """The choice of ours, printed or both, if every column of values has printed ones."""
        _, *columns = [*zip(*self._entries(), strict=False)] or [()]
        both = columns and all(any(entry.printed for entry in column) for column in columns)
        spread = any(entry.detail.startswith("(") for column in columns for entry in column)
        if not both or self.wrap:
            return ""
        return _SWITCH.format(_DEVIATIONS if spread else "")

    def _key(self) -> str:
        """On a page, this stands for ``LEGEND``: a sample of each look that the cells have."""
        entries = [entry for row in self._entries() for entry in row if entry.printed]
        parts = {
            'Upper line: ours. <span class="printed">Lower line: the paper\'s.</span>': entries,
            '<span class="tint">≠ they differ</span>': any(e.agrees is False for e in entries),
            "n/c not comparable": any(e.printed.endswith("n/c") for e in entries),
            "n/a not printed": any(e.printed == "n/a" for e in entries),
            '<a data-page="primer.html#how-to-read-a-cell">How to read a cell</a>': entries,
        }
        key = " ".join(f"<span>{part}</span>" for part, used in parts.items() if used)
        return f'<p class="key">{key}</p>' if key else ""

    def _grid(self) -> str:
        """The ``table`` element."""
        pinned = self._pinned()
        head = ""
        for i, text in enumerate(self.header):
            mark = " data-pinned" if i == pinned else ""
            head += f'<th scope="col"{mark}>{escape(text)}</th>\n'
        rows = ["".join(e.html(i == pinned) for i, e in enumerate(row)) for row in self._entries()]
        if len(rows) > 2 * _HEADER_EVERY:
            for place in reversed(range(_HEADER_EVERY, len(rows), _HEADER_EVERY)):
                rows.insert(place, head)
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        kind = "words" if self.wrap else "numbers"
        return (
            f'<div class="scroll" tabindex="0"><table class="{kind}">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )

    def _document(self) -> str:
        """A page of its own. There is no glossary to lead to, so its caption is whole."""
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            f"<title>{escape(self.title)}</title>{carry('exhibit.css')}</head>\n"
            f'<body><div class="exhibit"><p>{escape(self._whole_caption())}</p>{self._grid()}</div>'
            "</body></html>\n"
        )

    def _repr_html_(self) -> str:
        name, grid = slug(self.title), self._grid()
        files = _download(f"{name}.csv", "CSV", self.to_csv())
        files += " · " + _download(f"{name}.tex", "LaTeX", self.to_latex())
        caption = _caption(self.title, self.caption.replace(f" {LEGEND}", ""), grid)
        return (
            f'<div class="exhibit mathjax_ignore" id="{_anchor(self.title)}">'
            f'<p>{caption} <span class="files">{files}</span></p>{self._key()}{self._switch()}'
            f"{grid}</div>"
        ) + carry("exhibit.css")


class Picture:
    """A titled figure."""

    def __init__(self, figure: Figure, title: str, caption: str) -> None:
        self.figure, self.title, self.caption = figure, title, caption
        plt.close(figure)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as ``.pdf``, ``.svg`` or ``.png``, whichever ``path`` ends in.

        A PDF embeds TrueType fonts, since publishers refuse Type 3. The caption is not drawn.
        """
        suffix = _suffix(path, "picture", (".pdf", ".svg", ".png"))
        content = io.BytesIO()
        with plt.rc_context({"pdf.fonttype": 42, "pdf.use14corefonts": False}):
            self.figure.savefig(content, format=suffix[1:], dpi=300, facecolor="white")
        write_atomically(Path(path).expanduser(), content.getvalue())

    def png(self) -> bytes:
        """The figure as a PNG file."""
        content = io.BytesIO()
        figure = self.figure
        before = {"dpi": figure.dpi, "facecolor": figure.get_facecolor(), "canvas": figure.canvas}
        try:  # savefig would draw it twice
            figure.set(dpi=150, facecolor="white")
            FigureCanvasAgg(figure).print_png(content)
        finally:
            figure.set(**before)
        return content.getvalue()

    def __repr__(self) -> str:
        return f"{self.title}. {self.caption}"

    def _image(self) -> str:
        data = base64.b64encode(self.png()).decode()
        return (
            f'<div class="still"><img class="dark-light" alt="{escape(Picture.__repr__(self))}" '
            f'src="data:image/png;base64,{data}"></div>'
        )

    def _repr_html_(self) -> str:
        image = self._image()
        texts = "".join(text.get_text() for text in self.figure.findobj(plt.Text))
        return (
            f'<div class="exhibit mathjax_ignore" id="{_anchor(self.title)}">{image}'
            f"<p>{_caption(self.title, self.caption, texts)}</p></div>"
        ) + carry("exhibit.css")


@dataclass(repr=False)
class Prose:
    """Markdown, for sentences computed from the data. Pass names through :func:`plain`."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text
