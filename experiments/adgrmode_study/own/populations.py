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

_ONE_RUN = r"run|seed|set|trial|rep|replicate|replication|repetition"
_ONE_GENERATION = r"gen|generation|iter|iteration"
_RUN = rf"({_ONE_RUN})s?( ?(id|idx|no|nr|num|number|index))?|random (seed|state)"
_GENERATION = rf"(n )?({_ONE_GENERATION})s?"
_SUBJECT = r"alg|algo|algorithm|method|solver|optimi[sz]er|problem"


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
    labels = enumerate(table.labels)
    return [i for i, label in labels if plain(str(label)) not in own and _is_called(pattern, label)]


def _is_called(pattern: str, label: Any) -> bool:
    return bool(re.fullmatch(pattern, re.sub(r"[_.#\s-]+", " ", plain(str(label))).strip()))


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
        table, gaps, doubtful, comments = read_file(Path(given), m, names)
    else:
        whole = _as_table(given, what, m)
        table = whole.without_blank_rows()
        steps = np.diff(np.flatnonzero(~whole.blank_rows()))
        gaps = doubtful = (np.flatnonzero(steps > 1) + 1).tolist()
        comments = {}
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
    if generation:
        time = filled(table, generation[0])
        _require_shared(table, generation[0], len(np.unique(time)))
    else:
        time = _headed(table, comments, _ONE_GENERATION)[0]
    if run:
        runs, empty = _groups(table, run), 0
        if len(run) == 1:
            _require_shared(table, run[0], len(runs))
    else:
        heading, empty = _headed(table, comments, _ONE_RUN)
        runs = _between(table, gaps, doubtful, time, heading)
    last = [rows[time[rows] == time[rows].max()] for rows in runs] + [np.arange(0)] * empty
    return [part(table, rows, without=run + generation + subject) for rows in last]


def _headed(table: Columns, comments: dict[int, str], words: str) -> tuple[Floats, int]:
    """Each row's number by comments such as ``# run 2``, or 0; and how many numbers have no row."""
    heading = re.compile(rf"(?:[#%,;]|\d)\s*({words})[\s=:#_]*(\d+)\b")
    found = {
        line: match for line, text in comments.items() if (match := heading.search(text.lower()))
    }
    first = next(iter(found.values()), None)  # a run may have both a number and a seed
    numbered = {
        line: int(match[2]) for line, match in found.items() if first and match[1] == first[1]
    }
    if len(numbered) < 2 or min(numbered) > table.rows[0]:
        return np.zeros(len(table.rows)), 0
    above = np.array([*numbered.values()], float)[np.searchsorted([*numbered], table.rows) - 1]
    return above, len({*numbered.values()} - {*above.tolist()})


def _as_table(given: Any, what: str, m: int) -> Columns:
    if hasattr(given, "iloc"):  # a frame's index may say which run a row is of
        levels = [k for k in given.index.names if k and k not in getattr(given, "columns", ())]
        known = [k for k in levels if _is_called(f"{_RUN}|{_GENERATION}|{_SUBJECT}", k)]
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


def _between(
    table: Columns, gaps: list[int], doubtful: list[int], time: Floats, run: Floats
) -> list[Ints]:
    """The rows between gaps. One before a later generation of the same ``run`` parts nothing."""
    starts = [row for row in gaps if time[row] <= time[row - 1] or run[row] != run[row - 1]]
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


def _require_shared(table: Columns, i: int, distinct: int) -> None:
    if distinct == len(table.rows) > 1:
        raise ValueError(
            f"Column {table.labels[i]!r} of {table.what} differs in every row, so it marks no "
            "population. Keep only the members to score, without that column."
        )


def _require_filled(table: Columns, i: int, blank: Any) -> None:
    if np.any(blank):
        row = table.rows[int(np.argmax(blank))]
        raise ValueError(f"Row {row} of {table.what} lacks a value in column {table.labels[i]!r}.")
