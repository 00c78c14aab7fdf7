"""A table as LaTeX floats that fit an article of one column or two."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from adgrmode_study.showing.display._tex_text import escape

# The article class in two columns, at the size of a table's text.
_COLUMN_LETTERS = 50
_PAGE_LETTERS = 105
_PAGE_LINES = 52


class Typeset(NamedTuple):
    """A table's cell: its LaTeX, and its lines as plain text, by which it is measured."""

    latex: str
    lines: Sequence[str]


def floats(
    caption: str, label: str, header: Sequence[str], rows: Sequence[Sequence[Typeset]], wrap: bool
) -> str:
    """One float, across both columns if it is wide. A table longer than a page is continued."""
    head = [Typeset(escape(text), [text]) for text in header]
    columns = zip(head, *rows, strict=False)
    widths = [max(_width(cell) for cell in column) + 2 for column in columns]
    kind = "table" if sum(widths) <= _COLUMN_LETTERS else "table*"
    layout = "l" * len(header)
    if wrap and sum(widths) > _PAGE_LETTERS:
        shares = [math.sqrt(width) for width in widths]
        shares = [share / sum(shares) for share in shares]
        widths = [max(1, int(share * _PAGE_LETTERS) - 2) for share in shares]
        layout = "".join(rf"p{{\dimexpr {share:.3f}\linewidth - 2\tabcolsep}}" for share in shares)
    room = _PAGE_LINES - 1.3 * len(caption) / (
        _COLUMN_LETTERS if kind == "table" else _PAGE_LETTERS
    )
    lines = [r"% Needs \usepackage{booktabs,graphicx,xcolor}"]
    heading = rf"\caption{{{escape(caption)}}} \label{{{label}}}"
    for page in _pages(rows, widths, room):
        lines += [
            rf"\begin{{{kind}}}[tp]",
            heading,
            r"\centering \footnotesize \setlength{\tabcolsep}{4pt} \smallskip",
            r"\providecommand{\textcolor}[2]{#2} \providecommand{\resizebox}[3]{#3}",
            rf"\sbox0{{\begin{{tabular}}{{{layout}}}",
            r"\toprule",
            _row(head) + r" \midrule",
            " \\addlinespace\n".join(map(_row, page)),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\ifdim\wd0>\linewidth \resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi",
            rf"\end{{{kind}}}",
        ]
        heading = r"\addtocounter{table}{-1} \caption[]{Continued.}"
    return "\n".join(filter(None, lines)) + "\n"


def _row(cells: Sequence[Typeset]) -> str:
    return " & ".join(cell.latex for cell in cells) + r" \\"


def _width(cell: Typeset) -> int:
    return max(map(len, cell.lines), default=0)


def _pages(
    rows: Sequence[Sequence[Typeset]], widths: Sequence[int], room: float
) -> list[list[Sequence[Typeset]]]:
    """The rows, in parts that take up to ``room`` lines."""
    pages: list[list[Sequence[Typeset]]] = [[]]
    used = 0.0
    for row in rows:
        heights = [
            sum(math.ceil(len(line) / width) for line in cell.lines)
            for cell, width in zip(row, widths, strict=False)
        ]
        height = max(heights, default=1) + 0.6  # with the space between rows
        if pages[-1] and used + height > room:
            pages.append([])
            used = 0
        pages[-1].append(row)
        used += height
    return pages
