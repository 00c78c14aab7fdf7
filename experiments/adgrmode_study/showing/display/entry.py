"""A table's cell."""

from html import escape
from typing import NamedTuple

from adgrmode_study.showing.display import _tex_text
from adgrmode_study.showing.interactive.links import anchor

_MARKS = {True: " ✓", False: " ≠", None: ""}


class Entry(NamedTuple):
    """Our value over the paper's. A line that is ``Values`` has its numbers in full in the CSV."""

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

    def has_deviation(self) -> bool:
        return self.detail.startswith("(")

    def html(self, pinned: bool = False) -> str:
        text = anchor(self.view, self.ours) if self.view else escape(self.ours)
        text = f"<b>{text}</b>" if self.best else text
        if self.link:
            text += f' · <a href="{escape(self.link)}">details</a>'
        if self.detail:
            kind = "detail deviation" if self.has_deviation() else "detail"
            text += f'<small class="{kind}"> <br>{escape(self.detail)}</small>'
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
        lines = self.latex_lines()
        if len(lines) < 2:
            return "".join(lines)
        return r"\begin{tabular}[t]{@{}l@{}}" + r" \\ ".join(lines) + r"\end{tabular}"

    def latex_lines(self) -> list[str]:
        lines = [_tex_text.escape(line) for line in self.lines()]
        if self.best and lines:
            lines[0] = rf"\textbf{{{lines[0]}}}"
        if self.printed:
            lines[-1] = rf"\textcolor{{blue}}{{{lines[-1]}}}"
        return lines
