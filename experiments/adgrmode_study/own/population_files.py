"""A text file of populations, as tables of its lines. What the columns mean is said elsewhere."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise, zip_longest
from pathlib import Path

import charset_normalizer
import numpy as np

from adgrmode._evaluations import Column, objects
from adgrmode._inputs.tables import Columns, plain
from adgrmode._warn import warn

_Lines = dict[int, list[str]]
"""Cells, by the number of their line."""

_DIGITS = r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_NUMBER = re.compile(rf"{_DIGITS}|[+-]?(nan|inf|infinity)")
_BETWEEN_NUMBERS = re.compile(rf'(?<![\w.:/-]){_DIGITS}"?(\s*[,;|]\s*|\s+)(?="?[+-]?\.?\d)')
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z_/0]+[!?]|##+[,;\t]))")  # not a spreadsheet's error
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SUMMARY = re.compile(r"(grand |sub)?(total|sum|mean|average|median|min|max|std|count)s?:?")


def read_file(
    path: Path, m: int, names: Collection[str]
) -> tuple[Columns, list[int], list[int], dict[int, str]]:
    """The members in a file of ``m`` objectives, whose columns may have these plain ``names``.

    Returns:
        The table, whose rows are called by their lines; the rows before which a blank line, a
        comment or the header again parts it; those of them where that could be mere padding; and
        the comments, by their lines.
    """
    if not path.is_file():
        raise ValueError(f"There is no file {path.resolve()}. Give a file, or a list of files.")
    text = str(charset_normalizer.from_path(path).best())
    lines = text.rstrip("\x1a").replace("\r\r\n", "\n").splitlines()
    comments = {n: line for n, line in enumerate(lines, 1) if _COMMENT.match(line)}
    content = ["" if n in comments else line for n, line in enumerate(lines, 1)]
    separator = _separator(content)
    cells = _cells(content, separator, path)
    start = next((n for n, row in cells.items() if _is_member(row, m)), None)
    if start is None:
        words = re.split(r'[\s,;|"]+', plain(" ".join(content)))
        if cells and (len(cells) > 1 or sum(word in names for word in words) < m):
            raise ValueError(f"{path} has no row of {m} numbers. It must be text, such as CSV.")
        warn(f"{path} has no member, so it counts as a run that found nothing.", UserWarning)
        return Columns(str(path), [], [], [], "frame"), [], [], comments

    header = _header(cells, start, separator, m, path)
    rows = {n: row for n, row in cells.items() if n >= start and row != header}
    if not header and _numbers_its_columns(rows, path):
        header = cells[start]
        rows = {n: row for n, row in rows.items() if row != header}
    if not header and len(cells.get(start - 1, ())) == len(cells[start]) - 1 == m - 1:
        counted = all(row[0] == str(i) for i, row in enumerate(rows.values(), 1))
        if counted:  # as R's write.table heads and numbers them
            raise ValueError(f"{path} has {m - 1} columns beside its row numbers, and not {m}.")
    remarks = [line.lstrip("#% \t") for n, line in comments.items() if n < start]
    header = header or _commented_header(remarks, separator, len(cells[start]), m, names)
    table = _table(header, rows, separator, path)

    gaps = {i: range(a + 1, b) for i, (a, b) in enumerate(pairwise(rows), 1) if b > a + 1}
    blank = [i for i, gap in gaps.items() if not any(n in comments or n in cells for n in gap)]
    has_cells = separator != " " and any(separator in lines[n - 1] for i in blank for n in gaps[i])
    is_sheet = separator != " " and (bool(header) or (separator != "\t" and len(blank) == 1))
    is_double_spaced = len(blank) == len(rows) - 1
    return table, list(gaps), blank if has_cells or is_sheet or is_double_spaced else [], comments


def _separator(lines: list[str]) -> str:
    """The mark that most often stands between two numbers, in the last lines."""
    last = [line for line in lines if line.strip(" \t,;|")][-3:]
    found = [mark for line in last for mark in _BETWEEN_NUMBERS.findall(line)]
    marks = Counter(mark if mark == "\t" else mark.strip() or " " for mark in found)
    return max(marks, key=marks.__getitem__, default=",")


def _cells(lines: list[str], separator: str, path: Path) -> _Lines:
    """The lines that hold anything, without their last empty cells."""
    if separator == " ":
        lines = [line.replace("\t", " ") for line in lines]
    reader = csv.reader(
        (line.rstrip() for line in lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    found, number = {}, 1
    try:
        for row in reader:
            while row and not row[-1].strip():
                row.pop()
            if row:
                found[number] = row
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Line {number} of {path} cannot be read: {error}. It must be text, such as CSV."
        ) from None
    return found


def _numbers(cells: Sequence[str]) -> list[str]:
    return [cell for cell in map(plain, cells) if _NUMBER.fullmatch(cell)]


def _is_member(cells: list[str], m: int) -> bool:
    """Whether a line is a member, if a faulty one, and not a title or a header."""
    numbers, filled = _numbers(cells), sum(map(bool, cells))
    if len(numbers) >= min(m, filled):
        return True
    return filled >= m and (2 * len(numbers) >= filled or not all(map(str.isdecimal, numbers)))


def _header(cells: _Lines, start: int, separator: str, m: int, path: Path) -> list[str]:
    """The line above the first member that names the columns, if one does."""
    width = max(map(len, (row for n, row in cells.items() if n >= start)))
    above = {n: row for n, row in cells.items() if n < start and sum(map(bool, row)) >= m}
    headers = {n: row for n, row in above.items() if separator != " " or len(row) <= width}
    if len(headers) > 1:
        lines = " and ".join(map(str, headers))
        raise ValueError(f"Lines {lines} of {path} could each name the columns. Keep one.")
    return next(iter(headers.values()), [])


def _commented_header(
    remarks: list[str], separator: str, width: int, m: int, names: Collection[str]
) -> list[str]:
    """The last comment above the members that names their columns, as ``np.savetxt`` writes it."""
    for remark in reversed(remarks):
        words = remark.split(
            separator if separator in remark.strip() and separator != " " else None
        )
        is_needed = width > m or any(plain(word) in names for word in words)
        if is_needed and len(words) == width and not _numbers(words):
            return words
    return []


def _numbers_its_columns(rows: _Lines, path: Path) -> bool:
    """Whether the first row is 0, 1, 2 and so on, as pandas heads the columns of an array."""
    line, first = next(iter(rows.items()))
    cells = [cell for cell in first if cell]
    if cells != [str(i) for i in range(len(cells))]:
        return False
    others = (cell for n, row in rows.items() if n != line for cell in row if cell)
    has_index = not first[0]
    if has_index or (len(cells) > 2 and not all(map(str.isdecimal, others))):
        return True
    raise ValueError(
        f"Line {line} of {path}, {', '.join(cells)}, could be either a member or the names of the "
        "columns. Head the columns f1, f2 and so on."
    )


def _table(header: list[str], rows: _Lines, separator: str, path: Path) -> Columns:
    cells = list(zip_longest(*rows.values(), fillvalue=""))
    if separator == " ":  # a cell that is left out would shift the others
        for n, row in rows.items():
            if len(row) < len(cells):
                raise ValueError(f"Row {n} of {path} lacks a value: others have {len(cells)}.")
    if 0 < len(header) == len(cells) - 1 and header[0] and any(cells[-1]):
        if not all(map(str.isdecimal, _numbers(cells[0]))) or not all(cells[-1]):
            raise ValueError(f"{path} has {len(header)} names for {len(cells)} columns.")
        header = ["", *header]  # R's write.table gives the names of the rows no heading
    named = [
        (name.strip(), column)
        for name, column in zip_longest(header, cells, fillvalue="")
        if name or any(column)
    ]
    labels = [
        (int(name) if name.isdecimal() else name or f"Unnamed: {i}") if header else i
        for i, (name, _) in enumerate(named)
    ]
    columns = [_column(column or [""] * len(rows)) for _, column in named]
    table = Columns(str(path), labels, columns, list(rows), "frame")
    _refuse_summaries(table)
    _mend_decimal_commas(table, [column for _, column in named])
    return table


def _column(cells: Sequence[str]) -> Column:
    try:
        return np.array(cells, float)
    except ValueError:
        return objects(cells)


def _refuse_summaries(table: Columns) -> None:
    for column in table.columns:
        if column.dtype != object:
            continue
        for n, cell in zip(table.rows, column, strict=True):
            if _SUMMARY.fullmatch(plain(cell)):
                raise ValueError(f"Line {n} of {table.what} is a summary, not a member. Delete it.")


def _mend_decimal_commas(table: Columns, cells: list[Sequence[str]]) -> None:
    """Read commas in numbers as points, where nothing suggests that they part thousands."""
    texts = [i for i, column in enumerate(table.columns) if column.dtype == object]
    commas = _numbers([cell for i in texts for cell in cells[i] if "," in cell])
    if not commas:
        return
    has_points = _numbers([cell for column in cells for cell in column if "." in cell])
    if has_points or all(map(_MAYBE_THOUSANDS.fullmatch, commas)):
        raise ValueError(
            f"The comma of {commas[0]} in {table.what} could mark either decimals or thousands. "
            "Save the file with decimal points and no thousands marks."
        )
    for i in texts:
        table.columns[i] = _column([cell.replace(",", ".") for cell in table.columns[i]])
