"""Points as users give and get them, and as the search holds them.

The search holds floats. A choice is its position in its list, and so is a value of a range
with gaps; every other variable is its own value.
"""

from operator import is_
from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.arguments import label
from adgrmode.problems.description import Description
from adgrmode.problems.tables import Cells, Table, cells, is_blank, is_column, plain
from adgrmode.problems.values import numbers

READ_AS_EMPTY = {"", "none", "na", "n/a", "nan", "null"}  # by pandas, from a file


def has_choices(problem: Description) -> bool:
    """Whether any variable is an unordered choice."""
    return any(isinstance(options, list) for options in problem._options or ())


def variable_columns(problem: Description, X: Floats) -> list[Cells]:
    """The values of each variable: floats, ints, or the choices themselves."""
    columns = []
    for i, options in enumerate(problem._options or [None] * problem.n_var):
        column: Any = X[:, i].astype(np.int64) if problem.integer[i] else X[:, i].copy()
        if isinstance(options, list):
            column = cells(options)[column]
        elif options is not None and options.step != 1:
            column = options.start + options.step * column
        columns.append(column)
    return columns


def keywords(problem: Description, x: Floats) -> dict[str, Any]:
    """One point by name, as Python's floats and ints and the choices themselves."""
    values = {}
    options_of = problem._options or [None] * problem.n_var
    for name, value, whole, options in zip(
        problem.variables, x.tolist(), problem.integer.tolist(), options_of, strict=True
    ):
        values[name] = int(value) if whole else value
        if isinstance(options, list):
            values[name] = options[int(value)]
        elif options is not None and options.step != 1:
            values[name] = options.start + options.step * int(value)
    return values


def shown(problem: Description, X: Floats) -> Cells:
    """A copy of the points for users: floats, or objects if any variable is a choice."""
    if problem._options is None:
        return X.copy()
    points = np.empty(X.shape, object if has_choices(problem) else float)
    for i, column in enumerate(variable_columns(problem, X)):
        points[:, i] = column
    return points


def spelt(problem: Description, x: Floats) -> str:
    """A point in full precision, for a message."""
    return f"x = {x.tolist() if problem._options is None else keywords(problem, x)}"


def read_points(
    problem: Description, given: Any, what: str, blanks: bool = True
) -> tuple[Floats, Table | None]:
    """Points as the search holds them, with the table that they were read from, if any.

    The array has one dimension if one point was given as such. A table's empty rows are left
    out, unless ``blanks`` are wanted.
    """
    table = Table.of(given, what)
    if table is not None:
        table = table if blanks else table.without_blank_rows()
    elif problem._options is None:
        return numbers(given, what), None
    else:
        table = _positional(problem, given, what)
    X = from_table(problem, table)
    return X[0] if table.single else X, table


def _positional(problem: Description, given: Any, what: str) -> Table:
    single = is_column(given) and len(given) > 0 and not all(map(is_column, given))
    rows = [given] if single else given
    if not is_column(rows) or any(len(row) != problem.n_var for row in rows):
        raise ValueError(
            f"{what} must be points of {problem.n_var} variables "
            f"({', '.join(problem.variables)}), not {given!r:.80}."
        )
    if isinstance(rows, np.ndarray):
        columns = list(rows.reshape(-1, problem.n_var).T)
    else:
        columns = [cells(row[i] for row in rows) for i in range(problem.n_var)]
    return Table(what, list(problem.variables), columns, range(len(rows)), single)


def from_table(problem: Description, table: Table) -> Floats:
    """The points in a table's columns."""
    X = np.empty((len(table.rows), problem.n_var))
    for i, column in enumerate(table.pick(problem.variables, "x", problem._names)):
        options = problem._options[i] if problem._options else None
        if isinstance(options, list):
            X[:, i] = _positions(table, column, options)
            continue
        X[:, i] = values = table.numbers([column])[:, 0]
        if options is not None:
            X[:, i] = values if options.step == 1 else (values - options.start) / options.step
        whole = problem._options is not None and problem.integer[i]
        for row in np.flatnonzero(whole & (np.round(X[:, i]) != X[:, i])):
            raise _not_among(table, column, row, options or "the whole numbers")
    return X


def _positions(table: Table, column: int, options: list[Any]) -> list[int]:
    known: dict[tuple[type, Any], int | None] = {}
    found = []
    for row, cell in enumerate(table.columns[column].tolist()):
        key = type(cell), cell if isinstance(cell, str | int | float) else id(cell)
        if key not in known:
            known[key] = _position(cell, options)
        if (place := known[key]) is None:
            raise _not_among(table, column, row, options)
        found.append(place)
    return found


def _position(cell: Any, options: list[Any]) -> int | None:
    """The choice that a cell holds: itself, or else the one that a file would spell so."""
    for same in (is_, lambda a, b: type(a) is type(b) and np.array_equal(a, b)):
        for i, option in enumerate(options):
            if same(option, cell):
                return i
    spellings = READ_AS_EMPTY if is_blank(cell) else {_spelling(cell)}
    alike = [i for i, option in enumerate(options) if _spelling(option) in spellings]
    return alike[0] if len(alike) == 1 else None


def _spelling(value: Any) -> str:
    text = plain(label(value))
    if text.startswith("<function "):  # as pandas writes one
        return text.split()[1].rpartition(".")[2]
    try:
        return repr(float(text))
    except ValueError:
        return text


def _not_among(table: Table, column: int, row: Any, options: Any) -> ValueError:
    cell = table.columns[column][row : row + 1].tolist()[0]
    return ValueError(
        f"Row {table.rows[row]} of {table.what} gives {table.labels[column]!r} the value "
        f"{cell!r:.40}, which is not among {options!s:.200}."
    )
