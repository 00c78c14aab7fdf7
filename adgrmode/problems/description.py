"""What is known of a problem before its function is called."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode.kernels.jit import Floats
from adgrmode.problems import arguments
from adgrmode.problems.arguments import Options, Selection
from adgrmode.problems.tables import Table, numbered
from adgrmode.problems.values import numbers

Function = Callable[..., Any]
Constraints = Function | str | Sequence[Function | str] | None


class Description:
    """The checked arguments of a :class:`Problem`."""

    equalities: Sequence[Function | str] = ()
    _options: list[Options] | None = None
    """Of each variable, if the functions take the variables by name."""
    _undeclared = False
    """Whether evaluating gives constraint values that ``constraints`` does not list."""
    _signed: Sequence[str] = ()
    """Other outputs that hold the signed values of equalities stated as inequalities."""

    def __init__(
        self,
        f: Function | None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        vectorized: bool = False,
        constraints: Constraints = None,
        equalities: Constraints = None,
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
        self._read_variables(variables, lower, upper, integer)
        self.objectives = arguments.names_of(objectives, "objectives")
        self.maximize = arguments.indices(maximize, self.objectives, "maximize", "objectives")
        self._front = None if front is None else self._read_front(front)
        counts = {n_obj, len(self.objectives) or None}
        counts.add(None if self._front is None else self._front.shape[1])
        stated = [checks.objective_count(count) for count in counts if count is not None]
        if len(stated) > 1:
            raise ValueError(f"n_obj, objectives and front disagree: {sorted(stated)} objectives.")
        self.n_obj = stated[0] if stated else None

    def _read_variables(self, variables: Any, lower: Any, upper: Any, integer: Selection) -> None:
        names = arguments.names_of(variables, "variables")
        if isinstance(variables, Mapping) and variables and lower is None and upper is None:
            lower, upper, options = zip(*map(arguments.variable, names, variables.values()))  # noqa: B905
            self._options = list(options)
            if self.f is not None:
                arguments.taken(self.f, names, every=True)
            self._taken = [arguments.taken(g, names, every=False) for g in self._functions]
        elif lower is None or upper is None:
            raise TypeError(
                "Give the bounds, as Problem(f, lower, upper) or as "
                "Problem(f, variables={'width': (40, 150), ...})."
            )
        self.lower, self.upper = arguments.bounds(lower, upper, names)
        self.variables = names or numbered("x", self.n_var)
        if len(self.variables) != self.n_var:
            raise ValueError(f"{len(self.variables)} names for {self.n_var} variables.")
        if isinstance(variables, Mapping) and self._options is None:
            for given, *box in zip(variables.values(), self.lower, self.upper, strict=False):
                if isinstance(given, tuple | list | range) and list(given[:3]) != box:
                    raise ValueError("Give bounds in variables= or as lower and upper, not both.")
        integer = arguments.indices(integer, self.variables, "integer", "variables")
        self.integer = arguments.flags(integer, self.n_var, "integer", "variables")
        if self._options is not None:
            self.integer |= [options is not None for options in self._options]
        self.lower[self.integer] = np.ceil(self.lower[self.integer])
        self.upper[self.integer] = np.floor(self.upper[self.integer])
        for i in np.flatnonzero(self.lower > self.upper):
            raise ValueError(f"Variable {i} is an integer, but none lies within its bounds.")

    def _read_front(self, front: ArrayLike) -> Floats:
        points = np.atleast_2d(objective_values(front, self.objectives, "front"))
        if not (points.size and np.isfinite(points).all()):
            raise ValueError("front must hold at least one point, and only finite values.")
        return points

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def _sources(self) -> list[Function | str]:
        """Where the constraints come from, in the order of their values."""
        return [*self.constraints, *self.equalities]

    @property
    def _functions(self) -> list[Function]:
        return [source for source in self._sources if callable(source)]

    @property
    def _names(self) -> set[Any]:
        """Every name that the problem gives to an input or an output."""
        keys = (source for source in self._sources if isinstance(source, str))
        return {*self.variables, *self.objectives, *keys}

    def signs(self, n_obj: int) -> Floats:
        """-1 for each objective to maximise, 1 for the others."""
        return np.where(arguments.flags(self.maximize, n_obj, "maximize", "objectives"), -1.0, 1.0)

    def check_width(self, n_obj: int) -> None:
        """Refuse a number of objective values that this problem cannot have."""
        if n_obj < 2:
            raise ValueError(
                f"f returned {n_obj} value a point; two objectives or more are needed."
            )
        if self.n_obj not in (None, n_obj):
            raise ValueError(f"f returned {n_obj} values, but there are {self.n_obj} objectives.")
        self.signs(n_obj)


def objective_columns(table: Table, names: Sequence[Any]) -> list[int]:
    """The columns that hold objectives: those named, or else f1, f2 and so on, or else all."""
    if names:
        return table.pick(names, "f")
    run = table.run("f{}")
    return run if len(run) > 1 else list(range(len(table.labels)))


def objective_values(values: Any, names: Sequence[Any], what: str) -> Floats:
    """Objective vectors as numbers, by name if they have names."""
    table = Table.of(values, what)
    if table is None:
        return numbers(values, what)
    table = table.without_blank_rows()
    return table.numbers(objective_columns(table, names))
