"""Finding the choice that a cell holds, also after a file has turned it into text or a number."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from adgrmode._inputs.tables import Columns, is_blank, plain
from adgrmode._inputs.values import is_missing, rounding
from adgrmode.kernels.jit import Flags, Floats

# What pandas reads from a file as an empty cell.
EMPTY = ("", "None", "NA", "N/A", "n/a", "#N/A", "#NA", "<NA>", "NaN", "nan", "NULL", "null")
Key = Callable[[Any], Hashable]


def label(choice: Any) -> str:
    """What to call a choice in a file: the same text in every process."""
    if hasattr(choice, "__name__"):
        return str(choice.__name__)
    return type(choice).__name__ if " at 0x" in str(choice) else str(choice)


def positions(table: Columns, column: int, choices: list[Any], skipped: Flags) -> Floats:
    """Which choice each cell of a column holds; NaN in the ``skipped`` rows."""
    values = table.columns[column].tolist()
    distinct = {_identity(cell): cell for cell in table.columns[column][~skipped].tolist()}
    # A frame's column of only numbers, or only text, may have lost the choices' types in a file.
    only_text = all(isinstance(cell, (str, float)) for cell in distinct.values())
    only_text &= not any(isinstance(cell, float) and cell == cell for cell in distinct.values())
    typed = table.columns[column].dtype == object and not (table.kind == "frame" and only_text)
    matcher = _Matcher(choices, list(distinct.values()), typed)
    found = {key: next(filter(None, matcher.readings(cell)), []) for key, cell in distinct.items()}
    out = np.full(len(values), np.nan)
    for row in np.flatnonzero(~skipped).tolist():
        places = found[_identity(values[row])]
        if len(places) == 1:
            out[row] = places[0]
            continue
        where = f"Row {table.rows[row]} of {table.what} gives {table.labels[column]!r} the value"
        if not places:
            raise ValueError(
                f"{where} {values[row]!r:.40}, which is not among {choices[:20]!s:.200}."
            )
        raise ValueError(
            f"{where} {values[row]!r:.40}, which could be either {choices[places[0]]!r:.40} or "
            f"{choices[places[1]]!r:.40}. Read a file with dtype=str and keep_default_na=False, "
            "or give the choices names that a file keeps apart."
        )
    return out


class _Matcher:
    """The choices of one variable, indexed in each way that a cell may match them."""

    def __init__(self, choices: list[Any], entries: list[Any], typed: bool) -> None:
        self.choices, self.entries, self.typed = choices, entries, typed
        self.index = cache(self._index)
        self.slack = cache(self._slack)

    def readings(self, cell: Any) -> Iterator[list[int]]:
        """The choices that ``cell`` could be, from the strictest way of matching to the loosest."""
        if self.typed:
            yield self.index(_identity).get(_identity(cell), [])
        if isinstance(cell, str):
            yield self.index(_written).get(cell, [])
        if is_blank(cell):
            yield [i for text in EMPTY for i in self.index(_written).get(text, [])]
            yield [i for text in set(map(plain, EMPTY)) for i in self.index(_meant).get(text, [])]
            return
        meant = _meant(cell)
        yield self.index(_meant).get(meant, [])
        if not isinstance(meant, str):
            numbers, slack = self.slack()
            close = np.abs(numbers - meant) <= slack[meant]
            yield [i for number in numbers[close].tolist() for i in self.index(_number)[number]]

    def _index(self, key: Key) -> dict[Hashable, list[int]]:
        """Positions by ``key``. Of choices that are listed twice, only the first counts."""
        first = {_identity(choice): i for i, choice in reversed(list(enumerate(self.choices)))}
        found = defaultdict(list)
        for i in sorted(first.values()):
            found[key(self.choices[i])].append(i)
        return dict(found)

    def _slack(self) -> tuple[Floats, dict[Any, float]]:
        """The choices that are numbers, and how far rounding may have moved each such cell."""
        numbers = np.array([key for key in self.index(_number) if key is not None], float)
        given = [meant for meant in map(_meant, self.entries) if not isinstance(meant, str)]
        values = np.array(given, float)
        most = 0.01 * np.abs(values) + 1e-12 * np.abs(numbers).max(initial=0)
        return numbers, dict(zip(given, np.minimum(rounding(values, 4, 3), most), strict=True))


def _identity(value: Any) -> Any:
    """Equal for the same choice, and different for 1, 1.0 and True."""
    value = value.item() if isinstance(value, np.number | np.str_ | np.bool_) else value
    if isinstance(value, float):
        return float, repr(value)
    if type(value) is tuple:
        return tuple(map(_identity, value))
    try:
        return type(value), value, hash(value)
    except TypeError:
        return id(value)


def _written(value: Any) -> str:
    """The text that pandas writes for it."""
    return "" if is_missing(value) else str(value)


def _meant(value: Any) -> str | float:
    """What is left of it after a spreadsheet: a number, or text in any case and padding."""
    text = plain(label(value))
    if text.startswith("<function "):
        return text.split()[1].rpartition(".")[2]
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text) if np.isfinite(float(text)) else text
    return text


def _number(value: Any) -> float | None:
    meant = value if isinstance(value, bool) else _meant(value)
    return None if isinstance(meant, str) else float(meant)
