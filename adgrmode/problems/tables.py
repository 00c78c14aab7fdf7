"""Reading anything with named columns: a frame, a dict, a series, or a list of dicts."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adgrmode.kernels.jit import Floats
from adgrmode.problems.values import TRUTH, flat, holds_truth, is_missing, matrix, stack

Cells = NDArray[Any]


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without what typing and spreadsheets vary: case, padding and invisible marks."""
    seen = (c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf")
    return " ".join("".join(seen).casefold().split())


def position(name: Any, labels: Sequence[Any], others: Collection[Any] = ()) -> int | None:
    """Where ``name`` is among ``labels``. One that is exactly another name is never taken."""
    found = [i for i, label in enumerate(labels) if label == name] or [
        i
        for i, label in enumerate(labels)
        if plain(str(label)) == plain(str(name)) and label not in others
    ]
    if len(found) > 1:
        raise ValueError(f"{name!r} could be any of {[labels[i] for i in found]}: keep one.")
    return found[0] if found else None


def numbered(letter: str, count: int) -> list[str]:
    """The names of things that were given none: x1, x2 and so on."""
    return [f"{letter}{i + 1}" for i in range(count)]


def distinct(names: Iterable[Any]) -> list[Any]:
    """The names, with .1, .2 and so on after those that repeat, as pandas reads them."""
    kept: dict[Any, None] = {}
    for name in names:
        label, repeat = name, 0
        while label in kept:
            repeat += 1
            label = f"{name}.{repeat}"
        kept[label] = None
    return list(kept)


def cells(values: Iterable[Any]) -> Cells:
    """An array with one value a cell, whatever the values are."""
    return np.fromiter(values, object)


def record_of(data: Any) -> Mapping[Any, Any] | None:
    """One point's values by name, from a dict, a labelled series or a named tuple."""
    if isinstance(data, Mapping):
        return data
    if hasattr(data, "_asdict"):
        return data._asdict()
    is_series = hasattr(data, "to_dict") and getattr(data, "ndim", 0) == 1
    if is_series and any(isinstance(label, str) for label in getattr(data, "index", ())):
        return data.to_dict()
    return None


def is_column(value: Any) -> bool:
    """Whether ``value`` holds several cells rather than being one."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


@dataclass
class Table:
    """Labelled columns, with errors that name the column and the row."""

    what: str
    labels: list[Any]
    columns: list[Cells]
    rows: Sequence[Any]
    """What to call each row."""
    single: bool = False
    """Whether it was given as one point."""
    keyed: bool = False
    """Whether it was given as dicts, whose order says little."""

    @classmethod
    def of(cls, data: Any, what: str, n: int | None = None) -> "Table | None":
        """``data`` as a table, or None if it has no labels. A dict's columns have ``n`` rows."""
        if hasattr(data, "columns"):
            labels = list(data.columns)
            if hasattr(data, "iloc"):
                columns = [_column(data.iloc[:, i]) for i in range(len(labels))]
                return cls(what, labels, columns, data.index)
            return cls(what, labels, [_column(data[k]) for k in labels], range(len(data)))
        if isinstance(data, np.ndarray) and data.dtype.names:
            data = {name: np.atleast_1d(data[name]) for name in data.dtype.names}
        if (record := record_of(data)) is not None:
            labels, values = list(record), list(record.values())
            if n is None and not all(map(is_column, values)):
                return cls(what, labels, [cells([value]) for value in values], range(1), True)
            size = max(map(len, values), default=0) if n is None else n
            columns = [_column(v) if is_column(v) else cells([v] * size) for v in values]
            return cls(what, labels, columns, range(size), keyed=record is data)
        rows = data if isinstance(data, list | tuple) else ()
        if record_of(next((row for row in rows if not is_missing(row)), None)) is not None:
            records = [{} if is_missing(row) else record_of(row) for row in rows]
            if None in records:
                raise ValueError(f"Some points of {what} have names and some do not.")
            labels = list({label: None for record in records for label in record or ()})
            columns = [cells((record or {}).get(k) for record in records) for k in labels]
            return cls(what, labels, columns, range(len(data)), keyed=dict in map(type, rows))
        return None

    def without_blank_rows(self) -> "Table":
        """The rows that hold anything."""
        blank = np.arange(len(self.rows))
        for column in self.columns:
            if len(column) != len(self.rows):
                raise ValueError(f"The columns of {self.what} differ in length.")
            if column.dtype.kind == "f" and column.ndim == 1:
                blank = blank[np.isnan(column[blank])]
            else:
                blank = blank[np.array([is_blank(cell) for cell in column[blank]], bool)]
        if not len(blank):
            return self
        kept = np.delete(np.arange(len(self.rows)), blank)
        rows = [self.rows[int(i)] for i in kept]
        return replace(self, columns=[column[kept] for column in self.columns], rows=rows)

    def find(self, name: Any, others: Collection[Any] = ()) -> int | None:
        """The column called ``name``, in any letter case or padding."""
        return position(name, self.labels, others)

    def run(self, pattern: str, first: int = 1) -> list[int]:
        """The columns numbered from ``first`` on, such as g1, g2 for the pattern ``g{}``."""
        found: list[int] = []
        while (i := self.find(pattern.replace("{}", str(first + len(found))))) is not None:
            found.append(i)
        return found

    def pick(self, names: Sequence[Any], letter: str, others: Collection[Any] = ()) -> list[int]:
        """The column of each name. Only where one side has no names does their order count."""
        if self.labels == list(names):
            return list(range(len(names)))
        found = [self.find(name, {*names, *others}) for name in names]
        if all(i is None for i in found):
            if len(run := self.run(letter + "{}")) == len(names):
                return run
            unnamed = names == numbered(letter, len(names)) or not self.named
            if unnamed and len(self.labels) == len(names):
                return list(range(len(names)))
        if None in found:
            raise self.lacks(names[found.index(None)])
        return [i for i in found if i is not None]

    @property
    def named(self) -> bool:
        """Whether any label is a name rather than a position."""
        return any(isinstance(label, str) for label in self.labels)

    def lacks(self, name: Any) -> ValueError:
        """The error for a missing column."""
        message = f"{self.what} has no column {name!r}. It has {self.labels!r:.200}."
        if len(self.labels) == 1 or any(str(k).startswith("Unnamed: 1") for k in self.labels):
            message += " If it was read from a file, check the separator and the header's line."
        return ValueError(message)

    def block(self, i: int, constraint: bool = False) -> Floats:
        """Column ``i`` as a row of numbers for each point; an empty cell is NaN."""
        column, what = self.columns[i], f"Column {self.labels[i]!r} of {self.what}"
        if len(column) != len(self.rows):
            raise ValueError(f"{what} has {len(column)} values for {len(self.rows)} points.")
        if constraint and holds_truth(column):
            raise ValueError(f"{what} holds True or False. {TRUTH}")
        if column.dtype.kind in "fiub":
            return matrix(column, len(column), what)
        rows = []
        for row, cell in zip(self.rows, column, strict=True):
            try:
                rows.append([np.nan] if is_blank(cell) else flat(_typed(cell), what, constraint))
            except ValueError:
                comma = isinstance(cell, str) and "," in cell and any(map(str.isdigit, cell))
                hint = " Read the file with its decimal= or thousands= mark." if comma else ""
                raise ValueError(
                    f"{what} must hold numbers, but row {row} holds {cell!r:.40}.{hint}"
                ) from None
        return stack(rows, what) if rows else np.empty((0, 1))

    def numbers(self, chosen: Sequence[int], constraint: bool = False) -> Floats:
        """The ``chosen`` columns, one number a cell."""
        blocks = [self.block(i, constraint) for i in chosen]
        for i, block in zip(chosen, blocks, strict=True):
            if block.shape[1] != 1:
                raise ValueError(
                    f"Column {self.labels[i]!r} of {self.what} must hold one number a point, "
                    f"not {block.shape[1]}."
                )
        return np.hstack([np.empty((len(self.rows), 0)), *blocks])


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty, or holds only spaces."""
    return is_missing(cell) or (isinstance(cell, str) and not plain(cell))


def _typed(cell: Any) -> Any:
    """A number that was left as text, without its padding or typographic minus."""
    if isinstance(cell, np.datetime64 | np.timedelta64):
        raise ValueError
    return plain(cell).replace("−", "-") if isinstance(cell, str) else cell


def _column(values: Any) -> Cells:
    if isinstance(values, list | tuple | range):
        return cells(values)
    if isinstance(values, np.ma.MaskedArray):
        return cells(values.tolist())
    array = np.asarray(values)
    return cells(values) if array.dtype.kind in "mM" else array
