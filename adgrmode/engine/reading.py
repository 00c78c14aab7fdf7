"""Reading the values that a user gives for points, as arrays or by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from adgrmode.engine.evaluations import UNKNOWN, Widths
from adgrmode.kernels.jit import Floats
from adgrmode.problems.description import Description
from adgrmode.problems.outputs import (
    Batch,
    filled,
    gather,
    other_columns,
    read_point,
    read_table,
)
from adgrmode.problems.points import from_table, spelt
from adgrmode.problems.tables import Table, record_of
from adgrmode.problems.values import matrix

Parts = list[Floats | None]
"""The objectives, then each source of constraints; None for one that is not yet read."""
NEAR = 0.01  # of a variable's range: how far a file may have rounded a point


def told(problem: Description, X: Floats, F: Any, G: Any, known: Widths) -> Batch:
    """The values that a user gives for the points ``X``."""
    n, blank = len(X), [None] * max(len(problem._sources), 1)
    if F is None:
        raise ValueError("F must be real numbers in a regular shape, not None.")
    if isinstance(F, list | tuple) and record_of(F) is None and len(F) == n:
        F = _by_position(problem, F)
    table = Table.of(F, "F", n)
    if table is None:
        parts: Parts = [matrix(F, n, "F"), *blank]
        return Batch(with_constraints(problem, parts, G, known, None), {}, {})
    if len(table.rows) > n:
        table = table.without_blank_rows()
    if len(table.rows) != n:
        raise ValueError(f"F needs a row for each of {n} points, not {len(table.rows)} rows.")
    table, used = _in_order_of(problem, X, table)
    parts = table_values(problem, table, used, known, undeclared=G is None)
    if G is None and uncalled(problem, parts):
        raise _no_constraints()
    parts_read = with_constraints(problem, parts, G, known, table)
    return Batch(parts_read, other_columns(table, used), {})


def _by_position(problem: Description, rows: Any) -> Any:
    """Named tuples and series as lists, if their names say nothing else."""
    if not any(record_of(row) is not None and not isinstance(row, Mapping) for row in rows):
        return rows
    if any(isinstance(source, str) for source in problem._sources):
        return rows
    nothing = [None] * len(problem._functions)
    readings = [read_point(problem, row, nothing) for row in rows]
    return rows if any(r.extras for r in readings) else gather(readings).parts[0]


def _no_constraints() -> ValueError:
    return ValueError("The problem has constraints: pass their values as tell(F, G).")


def uncalled(problem: Description, parts: Parts) -> bool:
    """Whether a constraint that is a function has no values yet."""
    pairs = zip(problem._sources, parts[1:], strict=False)
    return any(callable(source) and part is None for source, part in pairs)


def table_values(
    problem: Description, table: Table, used: set[int], known: Widths, undeclared: bool
) -> Parts:
    """The objectives and constraints in a table. Their columns join those ``used``."""
    parts, columns = read_table(problem, table)
    used |= columns
    if not problem._sources:
        run = [i for i in table.run("g{}") if undeclared and i not in used]
        used.update(run)
        return [parts[0], table.numbers(run, True) if run else None]
    inequalities = len(problem.constraints)
    for letter, places in ("g", range(inequalities)), ("h", range(inequalities, len(parts) - 1)):
        functions = [k + 1 for k in places if callable(problem._sources[k])]
        run = [i for i in table.run(letter + "{}") if i not in used]
        if functions and run:
            used.update(run)
            _share(problem, table.numbers(run, True), functions, parts, known)
    return parts


def _share(problem: Description, G: Floats, places: list[int], parts: Parts, known: Widths) -> None:
    """Share the columns of ``G`` among the sources of constraints at ``places``."""
    count, widths = len(places), [known[k] for k in places]
    if G.shape[1] == 1 and not np.isfinite(G).any():
        G, widths = G.repeat(count, axis=1), [1] * count
    elif count == 1:
        widths = [G.shape[1]]
    elif UNKNOWN in widths or sum(widths) != G.shape[1]:
        sources = [problem._sources[k - 1] for k in places]
        alike = places[-1] <= len(problem.constraints) or places[0] > len(problem.constraints)
        if G.shape[1] == count:
            widths = [1] * count
        elif all(map(callable, sources)) and alike and places[-1] - places[0] < count:
            widths = [G.shape[1]] + [0] * (count - 1)  # which is whose makes no difference
        else:
            raise ValueError(
                f"There are {count} constraints but {G.shape[1]} values a point. Give one value "
                "for each, equalities last, or give them by name."
            )
    for k, part in zip(places, np.hsplit(G, np.cumsum(widths)[:-1]), strict=True):
        parts[k] = part


def with_constraints(
    problem: Description, parts: Parts, G: Any, known: Widths, table: Table | None
) -> list[Floats]:
    """The parts, with those still missing taken from ``G``."""
    assert parts[0] is not None
    n, places = len(parts[0]), [k for k, part in enumerate(parts) if part is None]
    if G is None:
        if table is None and problem._sources and np.isfinite(parts[0]).any():
            raise _no_constraints()
        if not problem._sources:
            return [part for part in parts if part is not None]
        if table is None:
            return [parts[0], *[np.full((n, 1), np.nan)] * len(places)]
        return filled(problem, parts, table)
    if not places:
        raise ValueError("F holds every constraint by name already, so leave out G.")
    named = Table.of(G, "G", n)
    if named is None:
        _share(problem, matrix(G, n, "G", True), places, parts, known)
    elif len(named.rows) != n:
        raise ValueError(f"G needs a row for each of {n} points, not {len(named.rows)} rows.")
    else:
        left = list(range(len(named.labels)))
        for k in list(places) if problem._sources and named.named else ():
            if isinstance(key := problem._sources[k - 1], str):
                if (i := named.find(key, problem._names)) is None:
                    raise named.lacks(key)
                parts[k] = named.block(i, True)
                places.remove(k)
                left.remove(i)
        if places:
            left = named.run("g{}") + named.run("h{}") or left
            values = np.hstack([np.empty((n, 0)), *(named.block(i, True) for i in left)])
            _share(problem, values, places, parts, known)
    return [part for part in parts if part is not None]


def _in_order_of(problem: Description, X: Floats, table: Table) -> tuple[Table, set[int]]:
    """A table that also lists the variables, in the order of ``X``; and their columns."""
    found = [table.find(name, problem._names) for name in problem.variables]
    if None in found or set(problem.variables) <= set(problem.objectives):
        return table, set()
    span = np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1.0)
    ours, theirs = X / span, from_table(problem, table) / span
    theirs = np.where(np.isnan(theirs), ours, theirs)  # a failed point may have given nothing
    theirs = theirs.clip(-1e100, 1e100)
    order = np.arange(len(X))
    if np.abs(ours - theirs).max() > 1e-12:
        from scipy.optimize import linear_sum_assignment

        cost = np.zeros((len(X), len(X)))
        for a, b in zip(ours.T, theirs.T, strict=True):
            cost += (a[:, None] - b) * (a[:, None] - b)
        matched = linear_sum_assignment(cost)[1]
        if cost[order, matched].sum() < cost[order, order].sum() * (1 - 1e-9):
            order = matched
    for row in np.flatnonzero(np.abs(ours - theirs[order]).max(axis=1) > NEAR):
        raise ValueError(
            f"F has no row for {spelt(problem, X[row])}. If its rows are in the order asked for "
            "and differ on purpose, leave out the variables' columns."
        )
    columns = [column[order] for column in table.columns]
    ordered = Table(table.what, table.labels, columns, [table.rows[int(i)] for i in order])
    return ordered, {i for i in found if i is not None}
