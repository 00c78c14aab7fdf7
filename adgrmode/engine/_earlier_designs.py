"""Designs that were evaluated earlier, as records under today's constraints."""

from contextlib import suppress
from os import PathLike
from typing import Any

import numpy as np

from adgrmode._evaluations import Evaluations
from adgrmode._inputs.designs import read_starting_designs
from adgrmode._inputs.reader import Reader, Values
from adgrmode._inputs.roles import Roles, distinct
from adgrmode._inputs.rows import index_of
from adgrmode._inputs.tables import Columns, plain
from adgrmode._schema import EQUALITY_TOLERANCE
from adgrmode._warn import warn
from adgrmode.engine._calling import Caller
from adgrmode.engine._constraints import meets, turned, with_todays_constraints
from adgrmode.kernels.jit import Flags


def read_evaluated(caller: Caller, given: Any, from_run: bool = False) -> Evaluations | None:
    """``evaluated=`` as records, or None if it is empty. Constraint functions are called anew.

    Args:
        from_run: Whether ``given`` is known to hold all the constraints that its designs had.
    """
    table = Columns.of(given, "evaluated")
    if table is not None:
        return _from_table(caller, table.without_blank_rows(), from_run)
    if isinstance(given, tuple | list) and len(given) == 0:
        return None
    if isinstance(given, tuple) and len(given) in (2, 3) and not caller.schema.equalities:
        return _from_arrays(caller, *given)
    hint = " Read a file with pandas.read_csv." if isinstance(given, str | PathLike) else ""
    raise TypeError(
        "evaluated must be a frame of variables, objectives and constraints, such as "
        f"result.history, or a tuple (X, F), not a {type(given).__name__}.{hint}"
    )


def _from_table(caller: Caller, table: Columns, from_run: bool) -> Evaluations | None:
    schema, reader = caller.schema, Reader(caller.schema)
    X = read_starting_designs(schema, table, "evaluated")
    if not len(X):
        return None
    # Without constraints, g1 and g2 are some only where the problem's f cannot have given them.
    numbered = bool(schema.sources) or schema.f is None or schema.assess is not None
    values, roles = reader.table(table, numbered_constraints=numbered and not schema.sources)
    blocks = values.blocks
    with suppress(ValueError):  # the columns are not those of today's functions
        blocks = reader.table(table, numbered_constraints=numbered)[0].blocks
    blocks = with_todays_constraints(caller, X, blocks)
    names = [*schema.variables, *schema.objectives, *schema.keys.values()]
    optimal = distinct([*names, "optimal"])[-1]
    marks = [column for key, column in values.outputs.items() if plain(key) == optimal]
    if from_run or marks or (schema.functions and (roles.g or roles.h)):
        is_optimal = np.array([mark is True for mark in marks[0].tolist()] if marks else False)
        before = meets(schema, values.blocks) & _meets_numbered(table, roles, is_optimal)
        _count_changes(before, meets(schema, blocks))
    if blocks[0].shape[1] == 2 and np.isnan(blocks[0]).all():  # f1, f2 only held their places
        blocks[0] = blocks[0][:, :1]

    used = [i for i in (*roles.variables, *roles.objectives) if i is not None]
    for letter, columns in ("g", roles.g), ("h", roles.h):
        used += columns[: sum(blocks[k].shape[1] for k in blocks if k in reader.unnamed(letter))]
    # What a history adds, and the .1 that it gives an output whose name is taken, are no outputs.
    taken = {str(table.labels[i]) for i in used} | set(schema.keys.values())
    taken |= {key for key in values.outputs if plain(key) == optimal}
    outputs = {
        key.removesuffix(".1") if key.removesuffix(".1") in taken else key: column
        for key, column in values.outputs.items()
        if key not in taken
    }
    return reader.records(X, Values(blocks, outputs, table))


def _from_arrays(caller: Caller, designs: Any, F: Any, G: Any = None) -> Evaluations | None:
    schema, reader = caller.schema, Reader(caller.schema)
    X = read_starting_designs(schema, designs, "evaluated")
    if not len(X):
        return None
    G = G if G is not None and np.size(G) else None
    added = G is not None and not schema.keys and np.size(G) < len(X) * len(schema.functions)
    values = reader.read(X, F, None if added else G, index_of(designs))
    blocks = with_todays_constraints(caller, X, values.blocks)
    given, today = (sum(b.shape[1] for b in each.values()) for each in (values.blocks, blocks))
    if given > today:
        raise ValueError(
            f"The G of evaluated has {given - today} more values a point than the constraints "
            "give. They could be either constraints that the problem lacks, or dropped ones: list "
            "them in constraints=, or leave out G."
        )
    if G is not None and schema.functions:
        before = meets(schema, values.blocks)
        if added:
            before &= (np.asarray(G, float).reshape(len(X), -1) <= 0).all(axis=1)
        _count_changes(before, meets(schema, blocks))
    return reader.records(X, values._replace(blocks=blocks))


def _meets_numbered(table: Columns, roles: Roles, is_optimal: Flags) -> Flags:
    """By the columns g1, h1 and so on, whether or not they are those of today's constraints."""
    met = np.ones(len(table.rows), bool)
    for i in filter(table.is_numeric, roles.g + roles.h):
        block = table.block(i, True)
        holds = (block <= 0 if i in roles.g else np.abs(block) <= EQUALITY_TOLERANCE).all(axis=1)
        if not (is_optimal & ~holds).any():  # or it is an output that only has such a name
            met &= holds
    return met


def _count_changes(before: Flags, after: Flags) -> None:
    if (before != after).any():
        warn(f"Under today's constraints, {turned(before, after)}", UserWarning)
