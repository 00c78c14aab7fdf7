"""The reader of tables and arrays: for ``tell``, vectorized functions and ``evaluated``."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from adgrmode._evaluations import UNKNOWN, Evaluations, Outputs, Widths, objects, output_column
from adgrmode._inputs.results import RESULT, needs_dict, owned, violated
from adgrmode._inputs.roles import Roles, by_label, with_objectives
from adgrmode._inputs.rows import by_variables, check_index, index_of, shows
from adgrmode._inputs.tables import Columns
from adgrmode._inputs.values import is_missing, matrix, numbers
from adgrmode._schema import Schema
from adgrmode.kernels.jit import Floats, Ints

Blocks = dict[int, Floats]
"""The blocks read so far: 0 is the objectives, and the sources of constraints follow."""


class Values(NamedTuple):
    """What a table or an array gave, a row for each design."""

    blocks: Blocks
    outputs: Outputs
    table: Columns | None = None
    order: Ints | None = None
    """The row that each design had in the table, if its variables showed that."""

    def ordered(self, order: Ints | None) -> "Values":
        """The rows in this order."""
        if order is None:
            return self
        blocks = {k: block[order] for k, block in self.blocks.items()}
        return Values(blocks, {k: v[order] for k, v in self.outputs.items()}, self.table, order)


class Reader:
    """Reads values for one problem.

    Args:
        widths: Those that the run knows, which say how to share out unnamed constraints.
        labels: The columns that ``F`` and ``G`` had when they were first read by position.
    """

    def __init__(
        self, schema: Schema, widths: Widths = (), labels: Mapping[str, list[str]] | None = None
    ) -> None:
        self.schema, self.widths = schema, widths or schema.first_widths
        self.labels = dict(labels or {})

    def from_tell(self, X: Floats, F: Any, G: Any) -> Evaluations:
        """The records of the designs ``X``, from the arguments of ``tell``."""
        values = self.read(X, F, G, range(len(X)))
        needed = self.schema.functions if values.table else range(len(self.schema.sources) + 1)
        if not all(k in values.blocks for k in needed) and np.isfinite(values.blocks[0]).any():
            raise ValueError("The problem has constraints: pass their values as tell(F, G).")
        return self.records(X, values)

    def from_vectorized(self, X: Floats, F: Any, constraints: Blocks) -> Evaluations:
        """The records of the designs ``X``, from a vectorized ``f`` and the other functions."""
        table = self._table(F, RESULT, len(X))
        if table is None:
            check_index(F, range(len(X)), RESULT)
            values = Values({0: matrix(F, len(X), RESULT)}, {})
            if self.schema.keys and np.isfinite(values.blocks[0]).any():
                raise needs_dict(next(iter(self.schema.keys.values())))
        else:
            values, roles = self.table(table, numbered_constraints=False)
            values = self._matched(X, F, values, roles, range(len(X)), must_match=False)
        return self.records(X, values._replace(blocks=values.blocks | constraints))

    def read(self, X: Floats, F: Any, G: Any, index: Sequence[Any] | None) -> Values:
        """``F`` and ``G`` in the order of ``X``, whose rows have this ``index``."""
        if F is None:
            raise ValueError("F must be real numbers in a regular shape, not None.")
        table = self._table(F, "F", len(X))
        if table is None:
            check_index(F, index, "F")
            values = Values({0: matrix(F, len(X), "F")}, {})
        else:
            values, roles = self.table(table, numbered_constraints=True)
            values = self._matched(X, F, values, roles, index, must_match=True)
        if G is None:
            return values
        if values.order is not None or index_of(F) is not None:
            index = index_of(F)
        more = self._constraints(X, G, values, index)
        return Values(values.blocks | more.blocks, values.outputs | more.outputs, table)

    def table(self, table: Columns, numbered_constraints: bool) -> tuple[Values, Roles]:
        """The objectives, constraints and other outputs of a table, in its own order of rows."""
        schema = self.schema
        roles = with_objectives(schema, table.labels, table.kind, table.is_numeric)
        columns = (
            roles.objectives if schema.objectives else self._as_before(table, roles.objectives)
        )
        blocks = {0: table.numbers(columns or [None])} | _named_constraints(table, roles)
        others = roles.others
        numbered = {"g": roles.g, "h": roles.h} if numbered_constraints else {}
        for letter, found in numbered.items():
            places = self.unnamed(letter)
            if found and places:
                blocks |= self._share(table.numbers(found, True), places)
                others = [i for i in others if i not in found]
            elif not (schema.sources or schema.signed) and any(map(table.is_numeric, found)):
                raise ValueError(
                    f"Column {table.labels[found[0]]!r} of {table.what} could be either an "
                    "equality or another output. List it in equalities=, or rename it."
                )
        failed = table.kind == "dict" and not any(map(table.is_numeric, roles.rest))
        failed = failed and not np.isfinite(blocks[0]).any()
        if None in roles.objectives and not (failed or violated(schema, blocks).all()):
            raise table.lacks(schema.objectives[roles.objectives.index(None)])
        return Values(blocks, _outputs(table, others), table), roles

    def records(self, X: Floats, values: Values) -> Evaluations:
        """Values as records. A constraint may be absent only where it cannot matter."""
        schema, blocks = self.schema, dict(values.blocks)
        for k, source in enumerate(schema.sources, 1):
            if k not in blocks:
                if (np.isfinite(blocks[0]).any(axis=1) & ~violated(schema, blocks)).any():
                    raise (values.table or Columns("F", [], [], [], "frame")).lacks(source)
                blocks[k] = np.full((len(X), 1), np.nan)
        return Evaluations.of(X, [blocks[k] for k in sorted(blocks)], values.outputs)

    def _table(self, given: Any, what: str, n: int) -> Columns | None:
        """``given`` as a table of ``n`` rows, if it has labels. Its index may hold variables."""
        if hasattr(given, "iloc"):
            absent = set(self.schema.variables) - set(getattr(given, "columns", ()))
            levels = [name for name in given.index.names if name in absent]
            if levels:
                given = given.reset_index(levels)
        table = Columns.of(given, what, n)
        if table is None:
            return None
        if len(table.rows) > n:
            table = table.without_blank_rows()
        if len(table.rows) != n:
            raise ValueError(
                f"{what} needs a row for each of {n} points, not {len(table.rows)} rows."
            )
        return table

    def _matched(
        self,
        X: Floats,
        given: Any,
        values: Values,
        roles: Roles,
        index: Sequence[Any] | None,
        must_match: bool,
    ) -> Values:
        """A table's values in the order of ``X``: by its variables, or else as they stand."""
        table = values.table
        assert table is not None
        all_values = np.hstack(list(values.blocks.values()))
        order = by_variables(self.schema, X, table, roles, all_values, must_match)
        if order is None:
            check_index(given, index, table.what)
            return values
        variables = {str(table.labels[i]) for i in roles.listed}
        outputs = {key: column for key, column in values.outputs.items() if key not in variables}
        return values._replace(outputs=outputs).ordered(order)

    def _constraints(self, X: Floats, G: Any, F: Values, index: Sequence[Any] | None) -> Values:
        """``G``, whose rows follow those of ``F`` unless both list the variables."""
        places = [k for k in range(1, len(self.widths)) if k not in F.blocks]
        if not places and self.schema.sources:
            raise ValueError("F holds every constraint by name already, so leave out G.")
        table = self._table(G, "G", len(X))
        if table is None:
            check_index(G, index, "G")
            values = Values(self._share(matrix(G, len(X), "G", True), places or [1]), {})
        else:
            values, roles = self._constraint_table(X, table, F, places or [1])
            values = self._matched(X, G, values, roles, index, must_match=True)
        if values.order is None:
            values = values.ordered(F.order)
        elif F.order is None and (values.order != np.arange(len(X))).any():
            raise ValueError(
                "G lists the variables in another order than was asked for, so the rows of F "
                "could be in either order. List the variables in F too."
            )
        if not places and not all(_is_among(g, values.blocks[1]) for g in F.blocks[1].T):
            raise ValueError(
                "F has constraints (g1, ...) that G lacks. Give them all in one place."
            )
        return values

    def _constraint_table(
        self, X: Floats, table: Columns, F: Values, places: list[int]
    ) -> tuple[Values, Roles]:
        """In ``G``, every column of numbers is a constraint, unless it repeats ``X`` or ``F``."""
        schema, roles = self.schema, by_label(self.schema, table.labels)
        values, objectives = np.sort(table.numbers(roles.objectives), 0), np.sort(F.blocks[0], 0)
        copies = [
            i for i, v in zip(roles.objectives, values.T, strict=True) if _is_among(v, objectives)
        ]
        variables = [
            i if shows(schema, X, table, j, i) else None for j, i in enumerate(roles.variables)
        ]
        named = {i for columns in roles.named.values() for i in columns}
        namesakes = {*roles.variables, *roles.objectives} - {*variables, *copies, *named}
        rest = sorted([*roles.rest, *(i for i in namesakes if i is not None)])
        roles = roles._replace(variables=variables, objectives=[], rest=rest)
        blocks = {k: block for k, block in _named_constraints(table, roles).items() if k in places}
        lacking = [schema.keys[k] for k in places if k in schema.keys and k not in blocks]
        if lacking and any(isinstance(label, str) for label in table.labels):
            raise table.lacks(lacking[0])
        places = [k for k in places if k not in blocks]
        left = sorted([*roles.g, *roles.h, *roles.rest])
        doubtful = roles.rest if places and roles.listed and (roles.g or roles.h) else []
        unclear = [table.labels[i] for i in (doubtful if places else left) if table.is_numeric(i)]
        if unclear:
            raise ValueError(
                f"Column {unclear[0]!r} of G could be either a constraint or another output. "
                "List it in Problem(constraints=[...]), or move it to F."
            )
        if not places:
            return Values(blocks, _outputs(table, [*left, *roles.listed]), table), roles
        others = [i for i in roles.rest if (roles.g or roles.h) and _is_text(table, i)]
        rest = [i for i in roles.rest if i not in others]
        g = self._as_before(table, sorted(roles.g + rest)) if rest else roles.g
        equalities = [k for k in places if k > len(schema.constraints)]
        if roles.h and schema.equalities and equalities:
            blocks |= self._share(table.numbers(roles.h, True), equalities)
            blocks |= self._share(table.numbers(g, True), places[: -len(equalities)])
        else:
            columns = [table.block(i, True) for i in (*g, *roles.h) if i is not None]
            blocks |= self._share(np.hstack([np.empty((len(table.rows), 0)), *columns]), places)
        return Values(blocks, _outputs(table, [*others, *roles.listed]), table), roles

    def _as_before(self, table: Columns, columns: Sequence[Any]) -> list[Any]:
        """Columns that are read by position, in the order that their labels had the first time."""
        by_name = {str(table.labels[i]): i for i in columns}
        if not columns or len(by_name) < len(columns):
            return list(columns)
        first = self.labels.setdefault(table.what, list(by_name))
        return [by_name[name] for name in first] if set(first) == set(by_name) else list(columns)

    def unnamed(self, letter: str) -> list[int]:
        """The blocks whose columns are called g1, g2, or h1, h2."""
        last_g = len(self.schema.constraints)
        if not self.schema.sources:
            return [1] if letter == "g" else []
        return [k for k in self.schema.functions if (k <= last_g) == (letter == "g")]

    def _share(self, G: Floats, places: list[int]) -> Blocks:
        """Share the columns of ``G`` among the blocks at ``places``."""
        count, widths = len(places), [self.widths[k] for k in places]
        if count == 1 or (count and G.shape[1] == 1 and not np.isfinite(G).any()):
            return dict.fromkeys(places, G)
        if UNKNOWN in widths or sum(widths) != G.shape[1]:
            alike = any(places == self.unnamed(letter) for letter in "gh")
            if G.shape[1] == count:
                widths = [1] * count
            elif count and alike and G.shape[1] > count:
                widths = [G.shape[1]] + [0] * (count - 1)  # which is whose makes no difference
            else:
                raise ValueError(
                    f"There are {count} constraints but {G.shape[1]} values a point. Give one "
                    "value for each, equalities last, or give them by name."
                )
        return dict(zip(places, np.hsplit(G, np.cumsum(widths, dtype=int)[:-1]), strict=False))


def objective_table(schema: Schema, given: Any, what: str) -> tuple[Floats, list[Any]]:
    """Objective vectors alone, for the metrics, with any names that their columns have."""
    table = Columns.of(given, what)
    if table is None:
        return numbers(given, what), []
    table = table.without_blank_rows()
    columns = by_label(schema, table.labels).objectives
    # A result's frame has its variables first, whose names are not known without its problem.
    if schema.variables or not columns or None in columns or 0 in columns:
        columns = with_objectives(schema, table.labels, "frame", table.is_numeric).objectives
    if None in columns:
        raise table.lacks(schema.objectives[columns.index(None)])
    labels = [table.labels[i] for i in columns if i is not None]
    return table.numbers(columns), labels if any(isinstance(k, str) for k in labels) else []


def _named_constraints(table: Columns, roles: Roles) -> Blocks:
    return {
        k: np.hstack([table.block(i, True) for i in columns])
        for k, columns in roles.named.items()
        if columns
    }


def _is_text(table: Columns, i: int) -> bool:
    return not table.is_numeric(i) and any(isinstance(c, str) for c in table.columns[i].tolist())


def _is_among(column: Floats, G: Floats) -> bool:
    return any(np.array_equal(column, other, equal_nan=True) for other in G.T)


def _outputs(table: Columns, columns: Sequence[int]) -> Outputs:
    """Columns as other outputs. One of another length than the table belongs to every row."""
    outputs, n = {}, len(table.rows)
    for i in columns:
        column = table.columns[i]
        if len(column) != n:
            column = objects([column.copy()] * n)
        elif column.dtype.kind == "f" and column.ndim == 1:
            column = column.astype(float)
        elif column.dtype.kind in "iub" and column.ndim == 1:
            column = output_column(column.tolist())
        else:
            column = output_column([None if is_missing(cell) else owned(cell) for cell in column])
        outputs[str(table.labels[i])] = column
    return outputs
