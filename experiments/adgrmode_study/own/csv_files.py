"""A file of numbers as a frame, however a tool or a spreadsheet wrote it.

This only finds the cells. What the columns mean is for the library's reader of tables to say.
"""

import codecs
import csv
import re
from pathlib import Path

import pandas as pd

from adgrmode._inputs.tables import plain

_Lines = dict[int, list[str]]
"""Cells, by the number of their line."""

_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|nan|inf(inity)?)")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SUMMARY = re.compile(r"(grand |sub)?(total|sum|mean|average|median|min|max|std|count)s?:?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z_/0]+[!?]|##+)")
_SEPARATORS = "\t", ";", "|", ",", " "


def read_csv(path: Path, least: int) -> pd.DataFrame:
    """The table in a file whose rows have ``least`` numbers or more. Its index is their lines."""
    text = _text(path)
    ways = [_split(text, separator, path) for separator in _SEPARATORS]
    lines = max(ways, key=lambda way: sum(_count(cells) >= least for cells in way.values()))
    if not any(_count(cells) >= least for cells in lines.values()):
        raise ValueError(f"{path} has no row of {least} numbers.")
    header, rows = _header_and_rows(lines, least, path)
    width = max(map(len, [header, *rows.values()]))
    padded = [cells + [""] * (width - len(cells)) for cells in _with_points(rows, path).values()]
    frame = pd.DataFrame(padded, index=list(rows), dtype=object)
    header += [""] * (width - len(header))
    frame = frame[[i for i in frame if header[i] or frame[i].astype(bool).any()]]
    if any(header):
        labels = [header[i] or f"Unnamed: {place}" for place, i in enumerate(frame)]
        frame.columns = pd.Index([int(label) if label.isdecimal() else label for label in labels])
    return frame


def _text(path: Path) -> str:
    if not path.is_file():
        raise ValueError(f"There is no file {path.resolve()}. Give a list of files, one a run.")
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content:
        raise ValueError(f"{path} is not a text file. Save it as CSV.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _split(text: str, separator: str, path: Path) -> _Lines:
    """The lines that hold anything, without their last empty cells."""
    lines = {}
    for number, line in enumerate(text.rstrip("\x1a").splitlines(), 1):
        try:
            if separator == " ":
                cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
            else:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error as error:
            raise ValueError(f"Line {number} of {path} cannot be read: {error}.") from None
        cells = [cell.strip() if plain(cell) else "" for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines[number] = cells
    return lines


def _is_comment(cells: list[str]) -> bool:
    is_error = len(cells) > 1 and _SPREADSHEET_ERROR.fullmatch(cells[0]) is not None
    return cells[0].startswith(("#", "%")) and not is_error


def _count(cells: list[str]) -> int:
    """How many of the cells are numbers. A comment has none."""
    if _is_comment(cells):
        return 0
    return sum(_NUMBER.fullmatch(plain(cell)) is not None for cell in cells)


def _header_and_rows(lines: _Lines, least: int, path: Path) -> tuple[list[str], _Lines]:
    """Part the rows from what is above them: titles, comments and any names of the columns."""
    start = next(n for n, cells in lines.items() if _is_row(cells, least))
    rows = {n: cells for n, cells in lines.items() if n >= start and not _is_comment(cells)}
    width = max(map(len, rows.values()))
    above = {n: _uncommented(cells) for n, cells in lines.items() if n < start}
    named = {
        n: cells
        for n, cells in above.items()
        if sum(map(bool, cells)) >= least and len(cells) <= width
    }
    uncommented = {n: cells for n, cells in named.items() if cells == lines[n]}
    headers = uncommented or {n: cells for n, cells in named.items() if len(cells) == width}
    if len(set(map(tuple, headers.values()))) > 1:
        raise ValueError(
            f"Lines {' and '.join(map(str, headers))} of {path} could each name the columns. "
            "Keep one."
        )
    header = next(iter(headers.values()), [])
    if not header and _numbers_its_columns(rows, path):
        header = rows.pop(start)
    for n, cells in rows.items():
        if any(_SUMMARY.fullmatch(plain(cell)) for cell in cells):
            raise ValueError(f"Line {n} of {path} is a summary, not a member. Delete it.")
    return list(header), rows


def _is_row(cells: list[str], least: int) -> bool:
    """Whether a line is a member, if a faulty one, and not a title or a header."""
    count = _count(cells)
    filled = sum(map(bool, cells))
    if count >= least or 0 < count == filled:
        return True
    return filled >= least and 2 * count >= filled


def _uncommented(cells: list[str]) -> list[str]:
    first = cells[0].lstrip("#% ")
    return [first, *cells[1:]] if first or not cells[0] else cells[1:]


def _numbers_its_columns(rows: _Lines, path: Path) -> bool:
    """Whether the first row is 0, 1, 2 and so on, as pandas heads the columns of an array."""
    line, first = next(iter(rows.items()))
    cells = [cell for cell in first if cell]
    if cells != [str(i) for i in range(len(cells))]:
        return False
    others = [cell for n, row in rows.items() if n != line for cell in row if cell]
    has_index = not first[0]
    if has_index or (len(cells) > 2 and not all(cell.isdecimal() for cell in others)):
        return True
    raise ValueError(
        f"Line {line} of {path}, {', '.join(cells)}, could be either a member or the names of the "
        "columns. Head the columns f1, f2 and so on."
    )


def _with_points(rows: _Lines, path: Path) -> _Lines:
    """Decimal commas as points, where nothing suggests that they part thousands."""
    numbers = [plain(c) for cells in rows.values() for c in cells if _NUMBER.fullmatch(plain(c))]
    commas = [number for number in numbers if "," in number]
    if not commas:
        return rows
    if any("." in number for number in numbers) or all(map(_MAYBE_THOUSANDS.fullmatch, commas)):
        raise ValueError(
            f"The comma of {commas[0]} in {path} could mark either decimals or thousands. Save the "
            "file with decimal points and no thousands marks."
        )
    return {
        n: [cell.replace(",", ".") if _NUMBER.fullmatch(plain(cell)) else cell for cell in cells]
        for n, cells in rows.items()
    }
