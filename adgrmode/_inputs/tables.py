"""Anything with named columns as one kind of table: a frame, a dict, a series, or rows of dicts."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from adgrmode._evaluations import Column, objects, stack
from adgrmode._inputs.values import PLAIN, TRUTH, flat, holds_truth, is_missing, matrix
from adgrmode.kernels.jit import Flags, Floats

Kind = Literal["frame", "dict", "tuple"]
"""What gave the labels. A dict's order means nothing; a named tuple's or a series's may."""


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Text without what typing and spreadsheets vary: case, padding and invisible marks."""
    visible = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join("".join(visible).casefold().replace("−", "-").split())


class Labels:
    """Finds names among labels, in any letter case or padding.

    A label that is exactly one of the ``reserved`` names is found by that name alone.
    """

    def __init__(self, labels: Sequence[Any], reserved: Collection[Any] = ()) -> None:
        self.labels, reserved = labels, set(reserved)
        self._exact: dict[Any, list[int]] = defaultdict(list)
        self._plain: dict[str, list[int]] = defaultdict(list)
        for i, label in enumerate(labels):
            self._exact[label].append(i)
            if label not in reserved:
                self._plain[plain(str(label))].append(i)

    def find(self, name: Any) -> int | None:
        """Where ``name`` is."""
        found = self._exact.get(name) or self._plain.get(plain(str(name)), [])
        if len(found) > 1:
            raise ValueError(
                f"{name!r} could be any of {[self.labels[i] for i in found]}: keep one."
            )
        return found[0] if found else None

    def numbered(self, before: str, after: str = "") -> dict[int, int]:
        """Where labels such as g0, g1 and g2 are, by their numbers and in that order."""
        pattern = re.compile(f"{re.escape(plain(before))}([0-9]+){re.escape(after)}")
        matches = ((pattern.fullmatch(text), places) for text, places in self._plain.items())
        found = sorted((int(match[1]), i) for match, places in matches if match for i in places)
        if len(dict(found)) < len(found):
            alike = [self.labels[i] for _, i in found]
            raise ValueError(f"Two of {alike!r:.200} have the same number: keep one.")
        return dict(found)


def record_of(data: Any) -> Mapping[Any, Any] | None:
    """One design's values by name, from a dict, a labelled series or a named tuple."""
    if isinstance(data, Mapping):
        return data
    if hasattr(data, "_asdict"):
        return data._asdict()
    if _is_series(data) and any(isinstance(label, str) for label in getattr(data, "index", ())):
        return data.to_dict()
    return None


def _is_series(data: Any) -> bool:
    return hasattr(data, "to_dict") and getattr(data, "ndim", 0) == 1


def is_column(value: Any) -> bool:
    """Whether ``value`` holds several cells rather than being one."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty, or holds only spaces."""
    return is_missing(cell) or (isinstance(cell, str) and not plain(cell))


@dataclass
class Columns:
    """Labelled columns, with errors that name the column and the row."""

    what: str
    labels: list[Any]
    columns: list[Column]
    rows: Sequence[Any]
    """What to call each row."""
    kind: Kind
    single: bool = False
    """Whether it was given as one design."""

    @classmethod
    def of(cls, data: Any, what: str, n: int | None = None) -> "Columns | None":
        """``data`` as a table, or None if it has no labels. ``n`` is the rows that it must have."""
        if isinstance(data, np.ndarray) and not data.dtype.names:
            return None
        if hasattr(data, "iloc") and hasattr(data, "columns"):
            columns = [_column(data.iloc[:, i]) for i in range(data.shape[1])]
            return cls(what, list(data.columns), columns, data.index, "frame")
        if isinstance(data, np.ndarray):
            data, names = np.atleast_1d(data), list(data.dtype.names or ())
        else:
            names = list(getattr(data, "columns", []))
        if names:
            return cls(what, names, [_column(data[k]) for k in names], range(len(data)), "frame")
        if (n or 1) > 1 and _is_series(data):  # its labels are those of rows
            return None
        record = record_of(data)
        if record is not None:
            return cls._of_columns(record, what, n, "dict" if record is data else "tuple")
        return cls._of_rows(data, what) if isinstance(data, list | tuple) else None

    @classmethod
    def _of_columns(
        cls, record: Mapping[Any, Any], what: str, n: int | None, kind: Kind
    ) -> "Columns":
        labels, values = list(record), list(record.values())
        if n is None and not all(map(is_column, values)):
            return cls(what, labels, [objects([v]) for v in values], range(1), kind, single=True)
        indexes = [list(value.index) for value in values if _is_series(value)]
        if any(each != indexes[0] and set(each) == set(indexes[0]) for each in indexes):
            raise ValueError(
                f"The series of {what} could be either paired as they stand or by their indexes, "
                "which are in different orders. Make a frame of them."
            )
        size = max(map(len, values), default=0) if n is None else n
        columns = [_column(v) if is_column(v) else objects([v] * size) for v in values]
        return cls(what, labels, columns, range(size), kind)

    @classmethod
    def _of_rows(cls, rows: Sequence[Any], what: str) -> "Columns | None":
        if record_of(next((row for row in rows if not is_missing(row)), None)) is None:
            return None
        records = [{} if is_missing(row) else record_of(row) for row in rows]
        if None in records:
            raise ValueError(f"Some points of {what} have names and some do not.")
        labels = list({label: None for record in records for label in record or ()})
        columns = [objects((record or {}).get(label) for record in records) for label in labels]
        keyed = any(isinstance(row, Mapping) for row in rows)
        return cls(what, labels, columns, range(len(rows)), "dict" if keyed else "tuple")

    def blank_rows(self, chosen: Sequence[int] | None = None) -> Flags:
        """Whether each row holds nothing, or nothing in the ``chosen`` columns."""
        blank = np.ones(len(self.rows), bool)
        for column in self.columns if chosen is None else [self.columns[i] for i in chosen]:
            if column.shape == blank.shape and column.dtype.kind == "f":
                blank &= np.isnan(column)
            elif len(column) == len(blank):
                blank[blank] = [is_blank(cell) for cell in column[blank].tolist()]
        return blank

    def without_blank_rows(self) -> "Columns":
        """The rows that hold anything."""
        if any(len(column) != len(self.rows) for column in self.columns):
            raise ValueError(f"The columns of {self.what} differ in length.")
        kept = np.flatnonzero(~self.blank_rows())
        if len(kept) == len(self.rows):
            return self
        rows = [self.rows[i] for i in kept.tolist()]
        return replace(self, columns=[column[kept] for column in self.columns], rows=rows)

    def lacks(self, name: Any) -> ValueError:
        """The error for a missing column."""
        message = f"{self.what} has no column {name!r}. It has {self.labels!r:.200}."
        if len(self.labels) == 1 or any(str(k).startswith("Unnamed: 1") for k in self.labels):
            message += " If it was read from a file, check the separator and the header's line."
        return ValueError(message)

    def is_numeric(self, i: int) -> bool:
        """Whether column ``i`` holds any number, and so could be an objective or a constraint."""
        if self.columns[i].dtype == bool:  # as below, without a look at each cell
            return False
        for cell in self.columns[i].tolist():
            with suppress(ValueError):
                if np.isfinite(
                    flat(plain(cell) if isinstance(cell, str) else cell, "", True)
                ).any():
                    return True
        return False

    def block(self, i: int, constraint: bool = False) -> Floats:
        """Column ``i`` as a row of numbers for each design; an empty cell is NaN."""
        column, what = self.columns[i], f"Column {self.labels[i]!r} of {self.what}"
        if len(column) != len(self.rows):
            raise ValueError(f"{what} has {len(column)} values for {len(self.rows)} points.")
        if constraint and holds_truth(column):
            raise ValueError(f"{what} holds True or False. {TRUTH}")
        if column.dtype.kind in "fiub":
            return matrix(column, len(column), what)
        if column.ndim == 1 and PLAIN.issuperset(map(type, column)):
            return column.astype(float)[:, None]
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

    def numbers(self, chosen: Sequence[int | None], constraint: bool = False) -> Floats:
        """The ``chosen`` columns, one number a cell. None stands for a column of NaN."""
        values = np.full((len(self.rows), len(chosen)), np.nan)
        for k, i in enumerate(chosen):
            if i is None:
                continue
            block = self.block(i, constraint)
            if block.shape[1] != 1:
                raise ValueError(
                    f"Column {self.labels[i]!r} of {self.what} must hold one number a point, "
                    f"not {block.shape[1]}."
                )
            values[:, k] = block[:, 0]
        return values


def _typed(cell: Any) -> Any:
    """A number that was left as text, without its padding or typographic minus."""
    if isinstance(cell, np.datetime64 | np.timedelta64):
        raise ValueError
    return plain(cell) if isinstance(cell, str) else cell


def _column(values: Any) -> Column:
    if isinstance(values, list | tuple | range):
        return objects(values)
    if isinstance(values, np.ma.MaskedArray):
        return objects(values.tolist())
    array = np.asarray(values)
    return objects(values) if array.dtype.kind in "mM" else array
