"""A problem: a function, its variables, and what is known about its outputs."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode._evaluations import UNKNOWN, Evaluation, Evaluations, sizes
from adgrmode._inputs import arguments
from adgrmode._inputs.designs import read_designs
from adgrmode._inputs.reader import objective_table
from adgrmode._schema import Domain, Function, Schema
from adgrmode.checks import Selection
from adgrmode.engine._calling import Caller
from adgrmode.engine._mapping import Map, evaluate_through
from adgrmode.kernels.jit import Floats

_Constraints = Function | str | Sequence[Function | str] | None


class Problem:
    """A bounded problem with two or more objectives.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [-5], [5])
    >>> problem.evaluate([[1.0], [2.0]]).tolist()
    [[1.0, 1.0], [4.0, 0.0]]

    >>> def plank(length, boards, wood):
    ...     return {"cost": length * boards * {"oak": 3, "pine": 1}[wood], "sag": length / boards}
    >>> problem = Problem(
    ...     plank,
    ...     variables={"length": (1, 4), "boards": range(1, 6), "wood": ["oak", "pine"]},
    ...     objectives=["cost", "sag"],
    ... )
    >>> problem.evaluate({"length": 2, "boards": 4, "wood": "oak"}).tolist()
    [24.0, 0.5]

    Args:
        f: Maps a point to its objectives, to a dict that holds them, or to ``None`` if the
            point failed. It gets a copy, which it may change. ``f`` itself is ``None`` if the
            values will come through :meth:`Optimizer.tell`.
        lower: One finite bound for each variable. A number is repeated to match ``upper``.
        upper: Likewise. Equal bounds fix a variable.
        vectorized: Whether the functions take many points and return a row for each.
        constraints: Keys of ``f``'s dict, or functions, whose values must all be at most 0.
        equalities: Likewise, for values that must be within 0.0001 of 0.
        integer: The variables that take whole values: names, indices, one flag each, or ``True``.
        maximize: The objectives to maximise: names, indices, one flag each, or ``True``.
        name: The problem's name in tables. The function's name by default.
        variables: Names for the variables. Or, in place of the bounds, a dict from each name
            to ``(low, high)``, ``(low, high, "log")``, a ``range`` or a list of unordered
            choices; the functions are then called by name.
        objectives: Names for the objectives, which are their keys if ``f`` returns a dict.
        n_obj: The number of objectives. If given, ``f`` is checked against it.
        front: Points of the true or best known front. Only the metrics use them.
    """

    pop_size = 100
    generations = 250
    equalities: Sequence[Function | str] = ()
    _options: list[Domain] | None = None
    """The domain of each variable, if the functions take the variables by name."""

    def __init__(
        self,
        f: Function | None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        vectorized: bool = False,
        constraints: _Constraints = None,
        equalities: _Constraints = None,
        integer: Selection = False,
        maximize: Selection = False,
        name: str | None = None,
        variables: Iterable[str] | Mapping[str, Any] | None = None,
        objectives: Iterable[str] | None = None,
        n_obj: int | None = None,
        front: ArrayLike | None = None,
    ) -> None:
        if not (f is None or callable(f)):
            raise TypeError(f"f and constraints must be functions, not {f!r}.")
        self.f, self.vectorized = f, vectorized
        self.constraints = arguments.sources(constraints, "constraints")
        self.equalities = arguments.sources(equalities, "equalities")
        self.name = str(name or getattr(f, "__name__", "problem"))
        box = arguments.box(variables, lower, upper, integer)
        self.variables, self.lower, self.upper, self.integer, self._options = box
        if self._options is not None:  # a function that cannot take the variables fails at once
            for function in filter(callable, (f, *self.constraints, *self.equalities)):
                arguments.parameters(function, self.variables, every=function is f)
        self.objectives = arguments.names_of(objectives, "objectives")
        self.maximize = arguments.indices(maximize, self.objectives, "maximize", "objectives")
        self.n_obj, self._front = n_obj, None
        if front is not None:
            self._front = _read_front(self, front)
        counts = {n_obj, len(self.objectives) or None}
        counts.add(None if self._front is None else self._front.shape[1])
        stated = [checks.objective_count(count) for count in counts if count is not None]
        if len(stated) > 1:
            raise ValueError(f"n_obj, objectives and front disagree: {sorted(stated)} objectives.")
        self.n_obj = stated[0] if stated else None

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables, {self.n_obj or '?'} objectives>"

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def front(self) -> Any:
        """The reference front that was given, if any. Setting it replaces a benchmark's own."""
        return vars(self).get("front", self._front)

    @front.setter
    def front(self, points: Any) -> None:
        if not type(self).__module__.startswith("adgrmode."):
            vars(self)["front"] = points  # a subclass may mean something else by it
            return
        self._front = None if points is None else _read_front(self, points)
        vars(self).pop("_reference", None)

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of (n, D) points, or of one point. A frame or dict is read by name."""
        schema = schema_of(self)
        points = read_designs(schema, X, "X")
        if points.ndim not in (1, 2) or points.shape[-1] != self.n_var:
            raise ValueError(f"{self.name} has {self.n_var} variables; X has shape {points.shape}.")
        rows = np.atleast_2d(points)
        if getattr(self.assess, "__func__", None) is Problem.assess:
            F = self._assess_read(schema, rows, None)[0]
        else:
            F = self.assess(schema.decoded(rows))[0]
        return F if points.ndim == 2 else F[0]

    def assess(self, X: Floats, map: Map | None = None) -> tuple[Floats, Floats]:
        """The objectives and constraint values of (n, D) points, through ``map`` if given.

        Equalities come last among the constraints.
        """
        schema = schema_of(self)
        return self._assess_read(schema, read_designs(schema, X, "X"), map)

    def _assess_read(self, schema: Schema, X: Floats, map: Map | None) -> tuple[Floats, Floats]:
        """:meth:`assess` of designs as the search holds them."""
        caller, each = Caller(schema), dict[int, Evaluation]()
        if not len(X):
            return np.empty((0, self.n_obj or 0)), np.empty((0, 0))
        if caller.takes_many and map is None:
            records = caller.many(X)
        else:
            if map is None:
                each = {row: caller.point(x) for row, x in enumerate(X)}
            else:
                evaluate_through(map, caller, X, each.__setitem__)
            records = Evaluations.gather(X, [each[row] for row in range(len(X))])
        for one in each.values():
            if one.missing_key and np.isnan(records.values).all(axis=0).any():
                raise ValueError(one.missing_key)
        if records.widths[0] == UNKNOWN:
            records = records.widened((self.n_obj or 1, *records.widths[1:]))
        elif each:
            self.check_width(records.widths[0])
        F, G = np.hsplit(records.values, sizes(records.widths)[:1])
        return F.copy(), G.copy()

    def signs(self, n_obj: int) -> Floats:
        """-1 for each objective to maximise, 1 for the others."""
        return np.where(checks.flags(self.maximize, n_obj, "maximize", "objectives"), -1.0, 1.0)

    def check_width(self, n_obj: int) -> None:
        """Refuse a number of objective values that this problem cannot have."""
        if n_obj < 2:
            raise ValueError(
                f"f returned {n_obj} value a point; two objectives or more are needed."
            )
        if self.n_obj not in (None, n_obj):
            raise ValueError(f"f returned {n_obj} values, but there are {self.n_obj} objectives.")
        self.signs(checks.objective_count(n_obj))

    def pareto_front(self) -> Floats:
        """Points of the reference front, a row each."""
        return self._reference.copy()

    @cached_property
    def _reference(self) -> Floats:
        return self._compute_front()

    def _compute_front(self) -> Floats:
        if self._front is None:
            raise ValueError(f"{self.name} has no reference front. Give one: Problem(front=...).")
        return self._front

    def _schema(self) -> Schema:
        return Schema(
            variables=self.variables,
            lower=np.asarray(self.lower, float),
            upper=np.asarray(self.upper, float),
            integer=self.integer,
            domains=self._options or [None] * self.n_var,
            by_name=self._options is not None,
            objectives=self.objectives,
            n_obj=self.n_obj,
            constraints=self.constraints,
            equalities=self.equalities,
            f=self.f,
            vectorized=self.vectorized,
        )


def _read_front(problem: Problem, points: ArrayLike) -> Floats:
    front = np.atleast_2d(objective_table(schema_of(problem), points, "front")[0])
    if not (front.size and np.isfinite(front).all()):
        raise ValueError("front must hold at least one point, and only finite values.")
    return front


def schema_of(problem: Problem) -> Schema:
    """A problem as the reader and the engine see it."""
    return problem._schema()


def with_front(problem: Problem, front: Floats) -> Problem:
    """A copy of ``problem`` with this reference front."""
    problem = copy.copy(problem)
    problem._front = front
    problem._reference = front
    return problem


def without_code(problem: Problem, absent: Function, convert: Callable[[Any], Any]) -> Problem:
    """A plain problem with ``absent`` for each function, and each choice converted."""
    bare = Problem.__new__(Problem)
    kept = "name lower upper integer maximize variables objectives n_obj vectorized"
    for name in kept.split():
        setattr(bare, name, getattr(problem, name))
    bare.f, bare._front = absent, vars(problem).get("_reference", problem._front)
    bare.pop_size, bare.generations = problem.pop_size, problem.generations
    bare.constraints, bare.equalities = (
        [source if isinstance(source, str) else absent for source in sources]
        for sources in (problem.constraints, problem.equalities)
    )
    if problem._options is not None:
        bare._options = [
            list(map(convert, d)) if isinstance(d, list) else d for d in problem._options
        ]
    return bare
