"""Which row of a table belongs to which design."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from adgrmode._inputs.designs import variable_values
from adgrmode._inputs.roles import Roles
from adgrmode._inputs.tables import Columns
from adgrmode._inputs.values import rounding
from adgrmode._schema import Schema
from adgrmode.kernels.jit import Floats, Ints

MOST_ROUNDED = 0.01  # of a variable's range: the most that counts as a file's rounding
ALIKE = 1e-5  # of that range: designs this close are one design to a file of six digits


def by_variables(
    schema: Schema, X: Floats, table: Columns, roles: Roles, values: Floats, must_match: bool
) -> Ints | None:
    """The row of each design in ``X``, or None if the table's variables do not settle that.

    ``values`` are the numbers that the rows give. Unless the variables ``must_match``, columns
    of their names that hold something else are other outputs.
    """
    listed = roles.listed
    if not listed:
        return None
    columns = [i if i in listed else None for i in roles.variables]
    complete = all(np.not_equal(columns, None) | (schema.lower == schema.upper))  # type: ignore[call-overload]
    failed = table.blank_rows(listed) & ~np.isfinite(values).any(axis=1)
    try:
        given = variable_values(schema, table, columns, failed)
        order = _closest(schema, X, given, table.what)
    except ValueError:
        in_place = (shows(schema, X, table, j, i, in_place=True) for j, i in enumerate(columns))
        shown = [shows(schema, X, table, j, i) for j, i in enumerate(columns)]
        if (complete and must_match) or shown != list(in_place):
            raise
        return None
    if (order == np.arange(len(X))).all():
        return order if complete else None
    if not complete:
        raise ValueError(
            f"The rows of {table.what} could be either in the order asked for or in the other one "
            f"that {table.labels[listed[0]]!r} shows. List every variable, or none."
        )
    _check_distinguishable(schema, X, given[order], values[order], table.what)
    return order


def shows(
    schema: Schema, X: Floats, table: Columns, j: int, column: int | None, in_place: bool = False
) -> bool:
    """Whether a column roughly holds variable ``j``: in any order, or ``in_place``."""
    if column is None:
        return False
    only = [column if k == j else None for k in range(X.shape[1])]
    try:
        given = variable_values(schema, table, only, table.blank_rows([column]))[:, j]
    except ValueError:
        return False
    ours, there = X[:, j], ~np.isnan(given)
    if not in_place and there.all():
        given, ours = np.sort(given), np.sort(ours)
    elif not in_place:  # some designs failed, so each value need only be one of ours
        ours = ours[np.abs(given[:, None] - ours).argmin(axis=1)]
    slack = MOST_ROUNDED * ((schema.upper - schema.lower)[j] or abs(schema.lower[j]))
    return bool((np.abs(given - ours)[there] <= slack).all())


def _closest(schema: Schema, X: Floats, given: Floats, what: str) -> Ints:
    """The order in which ``given`` is ``X`` but for rounding. A NaN matches anything."""
    unmoved = np.arange(len(X))
    if ((given == X) | np.isnan(given)).all():
        return unmoved
    from scipy.optimize import linear_sum_assignment

    cost = np.zeros((len(X), len(X)))
    for j, span in enumerate(schema.upper - schema.lower):
        scale = span or abs(schema.lower[j]) or 1.0
        slack = np.minimum(rounding(given[:, j]), MOST_ROUNDED * scale)
        gap = np.nan_to_num(np.abs(X[:, j, None] - given[:, j]), nan=0.0).clip(max=scale)
        cost += np.where(gap > slack, np.inf, (gap / scale) * (gap / scale))
    try:
        order = linear_sum_assignment(cost)[1]
    except ValueError:
        lacking, row = np.isinf(cost), linear_sum_assignment(np.isinf(cost))[1]
        raise ValueError(
            f"{what} has no row for {schema.describe(X[lacking[unmoved, row].argmax()])}. If its "
            "rows are in the order asked for and differ on purpose, leave out the variables."
        ) from None
    closer = cost[unmoved, order].sum() < cost[unmoved, unmoved].sum() * (1 - 1e-9)
    return order if closer else unmoved


def _check_distinguishable(
    schema: Schema, X: Floats, given: Floats, values: Floats, what: str
) -> None:
    """Refuse rows that show the same variables, if it matters which design gets which."""
    groups, logs = defaultdict(list), [domain == "log" for domain in schema.domains]
    for row, design in enumerate(given):
        groups[design.tobytes()].append(row)
    for rows in groups.values():
        scale = np.where(logs, X[rows].min(axis=0), schema.upper - schema.lower)
        apart = np.ptp(X[rows], axis=0) > ALIKE * scale
        if apart.any() and len(np.unique(np.nan_to_num(values[rows]), axis=0)) > 1:
            first, second = (schema.describe(X[row]) for row in rows[:2])
            raise ValueError(
                f"A row of {what} could be either {first} or {second}. Give the variables with "
                "more digits, or the rows in the order asked for."
            )


def index_of(data: Any) -> Sequence[Any] | None:
    """The labels of a frame's or a series's rows, which a file turns into a column."""
    if hasattr(data, "iloc") and "Unnamed: 0" in getattr(data, "columns", ()):
        return data["Unnamed: 0"]
    return data.index if hasattr(data, "iloc") else None


def check_index(data: Any, expected: Sequence[Any] | None, what: str) -> None:
    """Refuse rows that will be read by position, if their index puts them in another order."""
    for each in data.values() if isinstance(data, dict) else [data]:
        index = index_of(each)
        if index is None or expected is None:
            continue
        labels = list(index)
        if isinstance(expected, range) and all(type(label) is int for label in labels):
            labels = (
                np.array(labels) - min(labels, default=0)
            ).tolist()  # rows may count from any number
        if labels != list(expected) and set(labels) == set(expected):
            raise ValueError(
                f"The rows of {what} could be either in the order in which they stand or in that "
                "of their index. List the variables beside them, or sort them, or pass an array."
            )
