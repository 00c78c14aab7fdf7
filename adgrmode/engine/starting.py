"""Reading what a run starts from: ``x0`` and ``evaluated``."""

from os import PathLike
from typing import Any

import numpy as np

from adgrmode.engine.evaluations import Evaluations, evaluations_of, first_widths
from adgrmode.engine.reading import table_values, uncalled, with_constraints
from adgrmode.kernels.jit import Floats
from adgrmode.problems.calling import Functions
from adgrmode.problems.description import Description, objective_values
from adgrmode.problems.outputs import (
    Batch,
    other_columns,
)
from adgrmode.problems.points import from_table, read_points
from adgrmode.problems.tables import Table, distinct, numbered, plain
from adgrmode.problems.values import flat, matrix, stack


def starting_points(x0: Any, problem: Description, pop_size: int) -> Floats:
    """``x0`` as points of the problem."""
    if x0 is None:
        return np.empty((0, problem.n_var))
    X, table = read_points(problem, x0, "x0", blanks=False)
    X = np.atleast_2d(X)
    if X.shape[1:] != (problem.n_var,) or len(X) > pop_size:
        raise ValueError(
            f"x0 must be up to {pop_size} points of {problem.n_var} variables, not shape {X.shape}."
            " Points whose values are known, in any number, go in evaluated=."
        )
    _check_inside(problem, X, "x0", table)
    return X


def _check_inside(problem: Description, X: Floats, what: str, table: Table | None) -> None:
    rows = range(len(X)) if table is None else table.rows
    unnamed = problem.variables == numbered("x", problem.n_var) and table is None
    names = range(problem.n_var) if unnamed else [repr(name) for name in problem.variables]
    for row, i in np.argwhere(~((problem.lower <= X) & (problem.upper >= X))):
        options = problem._options[i] if problem._options else None
        value, allowed = X[row, i], options or (problem.lower[i].item(), problem.upper[i].item())
        if isinstance(options, range) and options.step != 1:
            value = options.start + options.step * value
        raise ValueError(
            f"{what}[{rows[row]}] is outside the bounds: variable {names[i]} is {value}, "
            f"not in {allowed}."
        )
    for row, i in np.argwhere(problem.integer & (np.round(X) != X)):
        message = f"{what}[{rows[row]}] gives integer variable {names[i]} the value {X[row, i]}."
        raise ValueError(message)


def known_points(problem: Functions, given: Any) -> Evaluations | None:
    """``evaluated`` as points of the problem, with their values."""
    if given is None:
        return None
    table, known = Table.of(given, "evaluated"), first_widths(problem)
    if table is not None:
        table = table.without_blank_rows()
        X, used = (
            from_table(problem, table),
            set(table.pick(problem.variables, "x", problem._names)),
        )
        if not problem.objectives and len(table.run("f{}")) < 2:
            raise table.lacks("f2" if table.run("f{}") else "f1")
        # Columns g1, g2 belong to a plain function's problem only if it declares constraints.
        parts = table_values(problem, table, used, known, problem.f is None or problem._undeclared)
        ours = distinct([*problem._names, "optimal"])[-1], "unnamed: 0"
        used |= {i for i, label in enumerate(table.labels) if plain(str(label)) in ours}
        taken, G = [table.labels[i] for i in used], None
        extras = {_as_returned(key, taken): v for key, v in other_columns(table, used).items()}
    elif isinstance(given, tuple | list) and len(given) == 0:
        return None
    elif isinstance(given, tuple) and len(given) in (2, 3) and not problem.equalities:
        X, extras, G = np.atleast_2d(read_points(problem, given[0], "evaluated")[0]), {}, None
        if X.shape[1:] != (problem.n_var,):
            raise ValueError(f"evaluated needs {problem.n_var} variables, not shape {X.shape}.")
        F = given[1]
        F = F if Table.of(F, "evaluated") is None else objective_values(F, problem.objectives, "F")
        parts = [matrix(F, len(X), "evaluated"), *[None] * (len(known) - 1)]
        G = given[2] if len(given) == 3 and np.size(given[2]) else None
    else:
        hint = " Read a file with pandas.read_csv." if isinstance(given, str | PathLike) else ""
        raise TypeError(
            "evaluated must be a frame of variables, objectives and constraints, such as "
            f"result.history, or a tuple (X, F), not a {type(given).__name__}.{hint}"
        )
    if not len(X):
        return None
    _check_inside(problem, X, "evaluated", table)
    if G is None and uncalled(problem, parts):
        computed = _constraints_at(problem, X)
        parts = [computed.get(k) if part is None else part for k, part in enumerate(parts)]
    if G is None and table is None and problem._sources:
        table = Table("evaluated", [], [], range(len(X)))
    batch = Batch(with_constraints(problem, parts, G, known, table), extras, {})
    return evaluations_of(problem, X, batch, known)


def _as_returned(label: str, taken: list[Any]) -> str:
    """An output's key, without the .1 that a frame gives it if its name is taken."""
    return label.removesuffix(".1") if label.removesuffix(".1") in taken else label


def _constraints_at(problem: Functions, X: Floats) -> dict[int, Floats]:
    """The values of the constraints that are functions, without a call of ``f``."""
    what = "The result of a constraint"
    if problem.vectorized:
        parts = [matrix(values, len(X), what, True) for values in problem._call(X, False)[1:]]
    else:
        rows = [[flat(values, what, True) for values in problem._call(x, False)[1:]] for x in X]
        parts = [stack(part, "constraints") for part in zip(*rows, strict=True)]
    places = [k for k, source in enumerate(problem._sources, 1) if callable(source)]
    return dict(zip(places, parts, strict=True))
