"""The members of another tool's population that count: the feasible, non-dominated ones."""

import moocore
import numpy as np

from adgrmode._inputs.designs import read_starting_designs
from adgrmode._inputs.reader import Reader
from adgrmode._inputs.results import violated
from adgrmode._inputs.roles import by_label, with_objectives
from adgrmode._inputs.tables import Columns, Labels, plain
from adgrmode._inputs.values import rounding
from adgrmode._schema import Schema
from adgrmode._warn import warn
from adgrmode.kernels.jit import Flags, Floats
from adgrmode.problems import Problem
from adgrmode_study.own.populations import columns_called, filled, part

_VIOLATION = r"cv|((total|overall) )?(constraint ?)?violation"
_FEASIBLE = r"(is ?)?feas(ible)?"
_TRUTH = {"true": True, "t": True, "yes": True, "1": True, "1.0": True}
_TRUTH |= {"false": False, "f": False, "no": False, "0": False, "0.0": False}


def counted(table: Columns, problem: Problem, schema: Schema) -> Floats:
    """The objectives of the members that count. ``schema`` is the problem's, with ``n_obj``."""
    m = schema.n_obj or 0
    if not len(table.rows):
        return np.empty((0, m))
    verdicts = {i: _unviolated(table, i) for i in columns_called(_VIOLATION, table, schema)}
    verdicts |= {i: _flags(table, i) for i in columns_called(_FEASIBLE, table, schema)}
    table = part(table, np.arange(len(table.rows)), without=list(verdicts))
    F = _objectives(table, schema, m)
    feasible = _feasible(table, problem, schema, list(verdicts.values()))
    unusable = feasible & ~np.isfinite(F).all(axis=1)
    if unusable.any():
        row = table.rows[int(unusable.argmax())]
        raise ValueError(f"Row {row} of {table.what} lacks a finite objective value.")
    if not feasible.any():
        return F[:0]
    F = F[feasible]
    return F[moocore.is_nondominated(F * problem.signs(m))]  # a whole archive may be large


def _objectives(table: Columns, schema: Schema, m: int) -> Floats:
    try:
        columns = with_objectives(schema, table.labels, "frame", table.is_numeric).objectives
    except ValueError:  # its advice is for those who define a problem
        columns = []
    labels = [table.labels[i] for i in columns if i is not None]
    if len(labels) != m:
        names = " and ".join(map(repr, schema.objectives)) or f"f1 to f{m}"
        raise ValueError(
            f"{table.what} does not show which of its columns, {table.labels!r:.200}, are the {m} "
            f"objectives: call the objectives {names}."
        )
    if not schema.objectives and 0 < len(Labels(labels).numbered("f")) < m:
        raise ValueError(f"{table.what} has the columns {labels}, of which too few are objectives.")
    return table.numbers(columns)


def _unviolated(table: Columns, i: int) -> Flags:
    violation = filled(table, i)
    if (violation < 0).any():
        raise ValueError(
            f"Column {table.labels[i]!r} of {table.what} has negative values, which some tools "
            "give to feasible members and others to infeasible ones. Give the feasible ones 0."
        )
    return violation == 0


def _flags(table: Columns, i: int) -> Flags:
    words = [plain(str(cell)) for cell in table.columns[i].ravel().tolist()]
    for row, word in zip(table.rows, words, strict=True):
        if word not in _TRUTH:
            raise ValueError(
                f"Column {table.labels[i]!r} of {table.what} must hold True or False, but row "
                f"{row} holds {word!r:.40}."
            )
    return np.array([_TRUTH[word] for word in words])


def _feasible(table: Columns, problem: Problem, schema: Schema, verdicts: list[Flags]) -> Flags:
    """Whether each member is feasible, by what the table states, or else by its variables."""
    has_variables = None not in by_label(schema, table.labels).variables
    X = read_starting_designs(schema, table, table.what) if has_variables else None
    feasible = np.all([np.ones(len(table.rows), bool), *verdicts], axis=0)
    needed = len(schema.sources) or int(schema.unlisted > 0)
    if not needed and schema.f is not None:
        return feasible
    blocks = Reader(schema).table(table, numbered_constraints=True)[0].blocks
    feasible &= ~violated(schema, blocks)
    given = sum(block.shape[1] for k, block in blocks.items() if k)
    if verdicts or (len(blocks) > needed and given >= schema.unlisted):
        return feasible
    if X is not None and schema.f is not None:
        return feasible & _meets_constraints(X, problem, schema)
    warn(
        f"{problem.name} has constraints whose values are not given, so they count as met. Leave "
        "out infeasible members, or add the variables (x1, x2, ...), g1, g2, ..., CV or feasible.",
        UserWarning,
    )
    return feasible


def _meets_constraints(X: Floats, problem: Problem, schema: Schema) -> Flags:
    """Whether each design does, as nearly as its digits tell: good ones lie on a boundary."""
    G = problem.assess(schema.decoded(X))[1]
    broken = np.flatnonzero((G > 0).any(axis=1))
    slack = np.zeros_like(G)
    for j in np.flatnonzero(~schema.integer) if len(broken) else ():
        step = rounding(X[:, j], 4, 3)[broken]
        moved = X[broken]
        moved[:, j] += np.where(moved[:, j] + step > schema.upper[j], -step, step)
        moved = moved.clip(schema.lower, schema.upper)
        slack[broken] += np.abs(problem.assess(schema.decoded(moved))[1] - G[broken])
    return np.asarray((slack >= G).all(axis=1))
