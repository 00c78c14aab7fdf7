"""A problem as plain data: its variables, and the names and sources of its values."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from adgrmode._evaluations import UNKNOWN, Column, Widths, objects
from adgrmode.kernels.jit import Flags, Floats

EQUALITY_TOLERANCE = 1e-4  # as in pymoo and the CEC benchmarks
Function = Callable[..., Any]
Domain = range | list[Any] | Literal["log"] | None
"""The values of a whole variable, those of a choice, or the scale of a real one."""


def numbered(letter: str, count: int) -> list[str]:
    """The names of things that were given none: x1, x2 and so on."""
    return [f"{letter}{i + 1}" for i in range(count)]


class Schema(NamedTuple):
    """What the reader and the engine know of a problem.

    The search holds a design as floats. A choice is its position in its list, and so is a value
    of a range with gaps; every other variable is its own value.
    """

    variables: Sequence[Any] = ()
    lower: Floats = np.empty(0)
    upper: Floats = np.empty(0)
    integer: Flags = np.empty(0, bool)
    domains: Sequence[Domain] = ()
    by_name: bool = False
    """Whether the functions take the variables by name, and not as one array."""
    objectives: Sequence[Any] = ()
    n_obj: int | None = None
    constraints: Sequence[Function | str] = ()
    equalities: Sequence[Function | str] = ()
    f: Function | None = None
    vectorized: bool = False
    assess: Function | None = None
    """If there is one, it stands for all the functions: it maps designs to ``tell``'s (F, G)."""
    unlisted: int = UNKNOWN
    """How many constraint values there are if ``constraints`` and ``equalities`` list none."""
    signed: Sequence[str] = ()
    """Other outputs that hold the signed values of equalities stated as inequalities."""

    @property
    def sources(self) -> list[Function | str]:
        """Where the constraints come from, in the order of their values."""
        return [*self.constraints, *self.equalities]

    @property
    def functions(self) -> dict[int, Function]:
        """The sources that are functions, by their block of values. Block 0 is the objectives."""
        return {k: source for k, source in enumerate(self.sources, 1) if callable(source)}

    @property
    def keys(self) -> dict[int, str]:
        """The sources that are names, by their block of values."""
        return {k: source for k, source in enumerate(self.sources, 1) if isinstance(source, str)}

    @property
    def first_widths(self) -> Widths:
        """The widths before any design is evaluated."""
        return self.n_obj or UNKNOWN, *([UNKNOWN] * len(self.sources) or [self.unlisted])

    @property
    def has_choices(self) -> bool:
        """Whether any variable is an unordered choice."""
        return any(isinstance(domain, list) for domain in self.domains)

    def columns(self, X: Floats) -> list[Column]:
        """The values of each variable: floats, ints, or the choices themselves."""
        columns = []
        for i, domain in enumerate(self.domains):
            column: Any = X[:, i].astype(np.int64) if self.integer[i] else X[:, i].copy()
            if isinstance(domain, list):
                column = objects(domain[position] for position in column.tolist())
            elif isinstance(domain, range) and domain.step != 1:
                column = domain.start + domain.step * column
            columns.append(column)
        return columns

    def keywords(self, x: Floats) -> dict[str, Any]:
        """One design by name, as Python's floats and ints and the choices themselves."""
        values = {}
        for name, value, whole, domain in zip(
            self.variables, x.tolist(), self.integer.tolist(), self.domains, strict=True
        ):
            if isinstance(domain, list) or (isinstance(domain, range) and domain.step != 1):
                values[name] = domain[int(value)]
            else:
                values[name] = int(value) if whole else value
        return values

    def decoded(self, X: Floats) -> Column:
        """A copy of the designs for users: floats, or objects if any variable is a choice."""
        if not self.by_name:
            return X.copy()
        designs = np.empty(X.shape, object if self.has_choices else float)
        for i, column in enumerate(self.columns(X)):
            designs[:, i] = column
        return designs

    def describe(self, x: Floats) -> str:
        """A design in full precision, for a message."""
        return f"x = {self.keywords(x) if self.by_name else x.tolist()}"
