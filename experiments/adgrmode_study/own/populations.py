"""What another tool left, as the last population of each of its runs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from adgrmode._inputs.tables import Columns, is_blank, plain
from adgrmode._inputs.values import numbers
from adgrmode._schema import Schema
from adgrmode.kernels.jit import Floats, Ints
from adgrmode_study.own.population_files import read_file

_RUN = r"(run|seed|set|rep|replicate|replication|repetition)( ?(id|no|number|index))?|random seed"
_GENERATION = r"(n )?(gen|generation|iter|iteration)s?"
_SUBJECT = r"algorithm|problem"


def last_populations(given: Any, schema: Schema) -> list[Columns]:
    """A table for each run in ``given``: an array, a table or a file, or a list of those."""
    if isinstance(given, str | PathLike) or getattr(given, "ndim", 0) == 2:
        given = [given]
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise ValueError(f"populations must be a list, one for each run, not {given!r:.80}.")
    runs = [run for k, one in enumerate(given, 1) for run in _runs(one, f"Population {k}", schema)]
    if not runs:
        raise ValueError("populations is empty: give one for each run.")
    return runs


def columns_called(pattern: str, table: Columns, schema: Schema) -> list[int]:
    """The columns with such a name, in any case, but for those that the problem itself names."""
    own = {plain(str(k)) for k in (*schema.variables, *schema.objectives, *schema.keys.values())}
    names = [plain(str(label)) for label in table.labels]
    return [
        i
        for i, name in enumerate(names)
        if name not in own and re.fullmatch(pattern, re.sub(r"[_.#\s-]+", " ", name).strip())
    ]


def filled(table: Columns, i: int) -> Floats:
    """The numbers of a column that must have one in every row."""
    values = table.numbers([i])[:, 0]
    _require_filled(table, i, np.isnan(values))
    return values


def part(table: Columns, rows: Ints, without: Sequence[int] = ()) -> Columns:
    """These rows of the table, without these columns."""
    kept = [i for i in range(len(table.labels)) if i not in without]
    return replace(
        table,
        labels=[table.labels[i] for i in kept],
        columns=[table.columns[i][rows] for i in kept],
        rows=[table.rows[row] for row in rows.tolist()],
    )


def _runs(given: Any, what: str, schema: Schema) -> list[Columns]:
    m = schema.n_obj or 0
    if isinstance(given, str | PathLike):
        names = {plain(str(name)) for name in schema.objectives} | {f"f{k}" for k in range(m + 1)}
        table, gaps, doubtful = read_file(Path(given), m, names)
    else:
        whole = _as_table(given, what, m)
        table = whole.without_blank_rows()
        steps = np.diff(np.flatnonzero(~whole.blank_rows()))
        gaps = doubtful = (np.flatnonzero(steps > 1) + 1).tolist()
    if not len(table.rows):
        return [table]

    run, generation, subject = (
        columns_called(pattern, table, schema) for pattern in (_RUN, _GENERATION, _SUBJECT)
    )
    for i in subject:
        if len(_groups(table, [i])) > 1:
            raise ValueError(
                f"{table.what} holds more than one {table.labels[i]!r}. Score each by itself."
            )
    time = filled(table, generation[0]) if generation else np.zeros(len(table.rows))
    if len(np.unique(time)) == len(time) > 1:
        raise ValueError(
            f"Column {table.labels[generation[0]]!r} of {table.what} differs in every row, so it "
            "marks no last population. Keep only the members to score, without that column."
        )
    runs = _groups(table, run) if run else _between(table, gaps, doubtful, time)
    last = [rows[time[rows] == time[rows].max()] for rows in runs]
    return [part(table, rows, without=run + generation + subject) for rows in last]


def _as_table(given: Any, what: str, m: int) -> Columns:
    if hasattr(given, "iloc"):  # a frame's index may say which run a row is of
        levels = [k for k in given.index.names if k and k not in getattr(given, "columns", ())]
        known = [k for k in levels if re.fullmatch(f"{_RUN}|{_GENERATION}", plain(str(k)))]
        given = given.reset_index(known) if known else given
    table = Columns.of(given, what)
    if table is not None:
        return table
    F = numbers(given, what)
    if F.size and (F.ndim != 2 or F.shape[1] != m):
        raise ValueError(
            f"{what} needs a row of {m} objective values for each member, not shape {F.shape}."
        )
    F = F.reshape(-1, m)
    table = Columns(what, list(range(m)), list(F.T), range(len(F)), "frame")
    _require_filled(table, 0, table.blank_rows())
    return table


def _groups(table: Columns, columns: list[int]) -> list[Ints]:
    """The rows that agree in these columns, in the order in which they first appear."""
    cells = [table.columns[i].tolist() for i in columns]
    for i, column in zip(columns, cells, strict=True):
        _require_filled(table, i, list(map(is_blank, column)))
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, key in enumerate(zip(*cells, strict=True)):
        key = tuple(plain(cell) if isinstance(cell, str) else cell for cell in key)
        groups.setdefault(key, []).append(row)
    return [np.array(rows) for rows in groups.values()]


def _between(table: Columns, gaps: list[int], doubtful: list[int], time: Floats) -> list[Ints]:
    """The rows between gaps. A gap before a later generation lies within a run."""
    starts = [row for row in gaps if time[row] <= time[row - 1]]
    if row := min(set(starts) & set(doubtful), default=0):
        raise ValueError(
            f"The blank before row {table.rows[row]} of {table.what} could be either padding or "
            "the end of a run. Delete it, or part the runs by a column called run or by # lines."
        )
    falls = (np.flatnonzero(np.diff(time) < 0) + 1).tolist()
    if row := min(set(falls) - set(starts), default=0):
        raise ValueError(
            f"The generation falls at row {table.rows[row]} of {table.what}, which could start "
            "another run. Add a column called run."
        )
    return np.split(np.arange(len(time)), starts)


def _require_filled(table: Columns, i: int, blank: Any) -> None:
    if np.any(blank):
        row = table.rows[int(np.argmax(blank))]
        raise ValueError(f"Row {row} of {table.what} lacks a value in column {table.labels[i]!r}.")
