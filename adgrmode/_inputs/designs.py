"""Reading designs: from ``x0``, and from a table's variables."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from adgrmode._evaluations import objects
from adgrmode._inputs.choices import positions
from adgrmode._inputs.roles import by_label
from adgrmode._inputs.tables import Columns, is_column
from adgrmode._inputs.values import numbers, rounding
from adgrmode._schema import Schema, numbered
from adgrmode.kernels.jit import Flags, Floats


def read_designs(schema: Schema, given: Any, what: str) -> Floats:
    """Designs as the search holds them. The array has one dimension if one was given as such."""
    table = _as_table(schema, given, what)
    if table is None:
        return numbers(given, what)
    X = _from_table(schema, table)
    return X[0] if table.single else X


def read_starting_designs(schema: Schema, given: Any, what: str) -> Floats:
    """Rows of designs that must lie within the bounds. ``given`` may be a :class:`Columns`."""
    table = given if isinstance(given, Columns) else _as_table(schema, given, what)
    if table is None:
        X = np.atleast_2d(numbers(given, what))
    else:
        table = table.without_blank_rows()
        X = _from_table(schema, table)
    if X.shape[1:] != schema.lower.shape:
        raise ValueError(f"{what} needs {len(schema.lower)} variables, not shape {X.shape}.")
    rows = range(len(X)) if table is None else table.rows
    for j in range(X.shape[1]):
        X[:, j] = _inside(schema, j, X[:, j], what, rows)
    return X


def _inside(schema: Schema, j: int, values: Floats, what: str, rows: Sequence[Any]) -> Floats:
    """Values of variable ``j``. One that a file has rounded past a bound is on that bound."""
    name, domain = schema.variables[j], schema.domains[j]
    low, high = schema.lower[j].item(), schema.upper[j].item()
    inside = values.clip(low, high)
    if (inside != values).any():
        scale = np.abs(inside) if domain == "log" or low == high else high - low
        slack = 0 if schema.integer[j] else np.minimum(rounding(values, 4, 3), 0.01 * scale)
        for row in np.flatnonzero(~(np.abs(values - inside) <= slack)).tolist():
            value, allowed = values[row], domain if isinstance(domain, range) else (low, high)
            if isinstance(domain, range) and domain.step != 1:
                value = domain.start + domain.step * value
            raise ValueError(
                f"{what}[{rows[row]}] is outside the bounds: variable {name!r} is {value}, "
                f"not in {allowed}."
            )
    fractional = schema.integer[j] & (np.round(values) != values)
    if fractional.any():
        row = int(fractional.argmax())
        raise ValueError(f"{what}[{rows[row]}] gives integer variable {name!r} {values[row]}.")
    return inside


def _as_table(schema: Schema, given: Any, what: str) -> Columns | None:
    """A table, or None for plain numbers. Unlabelled rows may hold choices, so they are one too."""
    table, names = Columns.of(given, what), list(schema.variables)
    if table is not None or not schema.by_name:
        return table
    single = is_column(given) and len(given) > 0 and not all(map(is_column, given))
    rows = [given] if single else given
    if not is_column(rows) or any(len(row) != len(names) for row in rows):
        raise ValueError(
            f"{what} must be points of {len(names)} variables ({', '.join(names)}), "
            f"not {given!r:.80}."
        )
    if isinstance(rows, np.ndarray):
        columns = list(rows.reshape(-1, len(names)).T)
    else:
        columns = [objects(row[j] for row in rows) for j in range(len(names))]
    return Columns(what, names, columns, range(len(rows)), "tuple", single)


def _from_table(schema: Schema, table: Columns) -> Floats:
    """The designs in a table. Only where one side has no names does the columns' order count."""
    n, columns = len(schema.variables), by_label(schema, table.labels).variables
    unlabelled = not any(isinstance(label, str) for label in table.labels)
    unnamed = unlabelled or list(schema.variables) == numbered("x", n)
    if unnamed and set(columns) == {None} and len(table.labels) == n:
        columns = list(range(n))
    if None in columns:
        raise table.lacks(schema.variables[columns.index(None)])
    return variable_values(schema, table, columns, np.zeros(len(table.rows), bool))


def variable_values(
    schema: Schema, table: Columns, columns: Sequence[int | None], skipped: Flags
) -> Floats:
    """Each variable from its column, as the search holds it; NaN if there is none or skipped."""
    X = np.full((len(table.rows), len(columns)), np.nan)
    for j, (column, domain) in enumerate(zip(columns, schema.domains, strict=True)):
        if column is None:
            continue
        if isinstance(domain, list):
            X[:, j] = positions(table, column, domain, skipped)
            continue
        X[:, j] = values = table.numbers([column])[:, 0]
        if isinstance(domain, range) and domain.step != 1:
            X[:, j] = (values - domain.start) / domain.step
        whole = schema.by_name and schema.integer[j]
        fractional = whole & (np.round(X[:, j]) != X[:, j]) & ~skipped
        if fractional.any():
            row = int(fractional.argmax())
            raise ValueError(
                f"Row {table.rows[row]} of {table.what} gives {table.labels[column]!r} the value "
                f"{values[row]:g}, which is not among {domain or 'the whole numbers'}."
            )
    return X
