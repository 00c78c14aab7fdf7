"""What a notebook shows: tables, figures and sentences. Text put into them stays text."""

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adgrmode_study.labels import shown
from adgrmode_study.protocol import PROPOSED
from adgrmode_study.running.store import slug
from adgrmode_study.showing.interactive.inline import carry
from adgrmode_study.showing.interactive.links import anchor

_LATEX = {c: rf"\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
    "−": "$-$",
    "–": "--",
    "†": r"\dag{}",
    "✓": r"$\surd$",
    "≠": r"$\neq$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
_HEADER_EVERY = 12  # rows; a table longer than a screen repeats its header
# Hidden until the style that makes it work is there.
_SWITCH = (
    '<form class="switch" hidden><fieldset><legend>Show</legend>'
    '<label><input type="radio" name="show" value="ours"> ours</label>'
    '<label><input type="radio" name="show" value="printed"> printed</label>'
    '<label><input type="radio" name="show" value="both" checked> both</label>'
    "{}</fieldset></form>"
)
_DEVIATIONS = '<label><input type="checkbox" name="deviations"> standard deviations</label>'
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
# On a page, a note that many captions share shrinks to a few words that lead to the glossary.
_SHARED = {
    re.escape(RECONSTRUCTION_NOTE): ("† Reconstruction", "term-reconstruction"),
    re.escape(escape(ZERO_HV)): ("Why an HV is 0", "term-HV-of-0"),
    re.escape(escape(LEGEND)): ("✓ agrees, ≠ differs", "term-agreement"),
    re.escape(TIE_NOTE): ("What = means", "term-sign"),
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
    if "reading" not in runs or not (names := [name for name in runs["reading"].unique() if name]):
        return ""
    own = [shown(name) for name in runs["departs"].unique() if name]
    return f" {names[0].title()} reading" + (f", but {', '.join(own)} as named." if own else ".")


def in_words(problem: str, article: str = "") -> str:
    """What a design problem is of; any other problem's name."""
    words = _DESIGNS.get(problem.removesuffix("-unit"))
    return f"{article}{words}{' in [0, 1]' * problem.endswith('-unit')}" if words else problem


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
            printed = escape(self.printed) + _MARKS[False] * (self.agrees is False)
            text = f'<span class="ours">{text} <br></span><small class="printed">{printed}</small>'
        kind = ' class="differs"' * (self.agrees is False)
        return (
            f"<td{kind}{' data-pinned' * pinned}>{text}</td>\n"  # spaces part words for the search
        )

    def latex(self) -> str:
        lines = [_latex(line) for line in self.lines()]
        if self.best:
            lines[0] = rf"\textbf{{{lines[0]}}}"
        if self.printed:
            lines[-1] = rf"\textcolor{{blue}}{{{lines[-1]}}}"
        if len(lines) < 2:
            return "".join(lines)
        return r"\begin{tabular}[t]{@{}l@{}}" + r" \\ ".join(lines) + r"\end{tabular}"


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _caption(title: str, caption: str, body: str = "") -> str:
    note = f" {RECONSTRUCTION_NOTE}" if "†" in caption + body else ""
    text = escape(caption + note)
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
    """A titled table. The first column heads the rows; ``data`` is what the CSV holds."""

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

    def to_csv(self) -> str:
        """The numbers in full. A text that a spreadsheet would run gets a leading quote."""

        def inert(value: Any) -> Any:
            runs = isinstance(value, str) and re.match(r"\s*([=@].|[+-][^\d.]|[+-].*[(|!])", value)
            return f"'{value}" if runs else value

        data = pd.DataFrame(self._texts(), columns=self.header) if self.data is None else self.data
        if "algorithm" in data:
            data = data.assign(reconstruction=[shown(a) != a for a in data["algorithm"]])
        return str(data.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n"))

    def to_latex(self) -> str:
        """A ``longtable`` with ``booktabs`` rules."""
        column = f"p{{{0.85 / len(self.header):.2f}\\linewidth}}" if self.wrap else "l"
        note = f" {RECONSTRUCTION_NOTE}" if "†" in repr(self) else ""
        wide = len(self.header) > 7
        lines = [
            r"% Needs \usepackage{booktabs,longtable,xcolor}" + ", and a landscape page" * wide,
            r"\begingroup" + r"\footnotesize \setlength{\tabcolsep}{3pt}" * wide,
            rf"\begin{{longtable}}{{{column * len(self.header)}}}",
            rf"\caption*{{{_latex(f'{self.title}. {self.caption}{note}')}}} \\ \toprule",
            " & ".join(map(_latex, self.header)) + r" \\ \midrule \endhead",
            *(" & ".join(map(Entry.latex, row)) + r" \\ \addlinespace" for row in self._entries()),
            r"\bottomrule \end{longtable} \endgroup",
        ]
        return "\n".join(lines) + "\n"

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
        return _SWITCH.format(_DEVIATIONS * spread) if both and not self.wrap else ""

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
        return key and f'<p class="key">{key}</p>'

    def _repr_html_(self) -> str:
        name, kind, pinned = slug(self.title), "words" if self.wrap else "numbers", self._pinned()
        head = "".join(
            f'<th scope="col"{" data-pinned" * (i == pinned)}>{escape(text)}</th>\n'
            for i, text in enumerate(self.header)
        )
        rows = ["".join(e.html(i == pinned) for i, e in enumerate(row)) for row in self._entries()]
        if len(rows) > 2 * _HEADER_EVERY:
            for place in reversed(range(_HEADER_EVERY, len(rows), _HEADER_EVERY)):
                rows.insert(place, head)
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        files = _download(f"{name}.csv", "CSV", self.to_csv())
        files += " · " + _download(f"{name}.tex", "LaTeX", self.to_latex())
        caption = _caption(self.title, self.caption.replace(f" {LEGEND}", ""), head + body)
        return (
            f'<div class="exhibit mathjax_ignore" id="{_anchor(self.title)}">'
            f'<p>{caption} <span class="files">{files}</span></p>{self._key()}{self._switch()}'
            f'<div class="scroll" tabindex="0"><table class="{kind}">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div></div>"
        ) + carry("exhibit.css")


class Picture:
    """A titled figure."""

    def __init__(self, figure: Figure, title: str, caption: str) -> None:
        self.figure, self.title, self.caption = figure, title, caption
        plt.close(figure)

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
