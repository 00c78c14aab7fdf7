"""Calling a problem's functions, and reading what they return."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from traceback import FrameSummary, walk_tb
from typing import Any

import numpy as np

from adgrmode import _origins
from adgrmode._evaluations import EXCEPTION, Evaluation, Evaluations, stack
from adgrmode._inputs.arguments import parameters
from adgrmode._inputs.reader import Reader
from adgrmode._inputs.results import CONSTRAINT, ResultReader
from adgrmode._inputs.rows import check_index
from adgrmode._inputs.values import flat, matrix
from adgrmode._schema import Function, Schema
from adgrmode.kernels.jit import Floats

_CHANGEABLE = frozenset((np.ndarray, list, dict))


class Caller:
    """Evaluates designs. It reaches other processes even if the problem holds a lambda.

    Args:
        skip: Whether an exception makes a design a failed one, and is not raised.
    """

    def __init__(self, schema: Schema, skip: bool = False) -> None:
        self.schema, self.skip = schema, skip and (schema.f or schema.assess) is not None
        self._assess = schema.assess
        self.takes_many = schema.vectorized or schema.assess is not None
        self._f = _no_function if schema.f is None else self._taking_x(schema.f, every=True)
        self._constraints = [self._taking_x(g, every=False) for g in schema.functions.values()]
        self._is_unconstrained = not schema.sources
        self._results, self._reader = ResultReader(schema), Reader(schema)

    def point(self, x: Floats) -> Evaluation:
        """The record of one design."""
        try:
            given, constraints = self._call(x[None] if self.takes_many else x)
        except Exception as error:
            return self.failure(x, error)
        try:
            if not self.takes_many:
                return self._results.read(x, given, constraints)
            one = self._read_many(x[None], given, constraints)
        except ValueError as error:
            note(error, f"Returned at {self.schema.describe(x)}")
            raise
        outputs = {key: column.tolist()[0] for key, column in one.outputs.items()}
        return Evaluation(x, [block[0].tolist() for block in one.blocks()], outputs)

    def many(self, X: Floats) -> Evaluations:
        """The records of many designs, from one call of each vectorized function."""
        try:
            given, constraints = self._call(X)
        except Exception as error:
            note(error, f"Raised for these {len(X)} points at once: x =\n{self.schema.decoded(X)}")
            raise
        return self._read_many(X, given, constraints)

    def failure(self, x: Floats, error: BaseException) -> Evaluation:
        """The record of a design that raised ``error``, if it may be skipped."""
        if self.skip:
            blocks: list[Any] = [[np.nan]] * len(self.schema.first_widths)
            outputs = {EXCEPTION: f"{type(error).__name__}: {error}"}
            return Evaluation(x, blocks, outputs, raised_at=_users_line(error))
        note(error, f"Raised at {self.schema.describe(x)}")
        if not self.schema.by_name and self.schema.integer.any() and "indices" in str(error):
            note(error, "x holds floats. With variables={'n': range(3), ...}, f gets ints.")
        raise error

    def constraint(self, k: int, X: Floats) -> Floats:
        """Block ``k``, which a constraint function gives, with no call of ``f``."""
        g, rows = self._constraints[list(self.schema.functions).index(k)], []
        if self.schema.vectorized and not self.skip:
            return self._block(g(X.copy()), len(X))
        for x in X:
            try:
                value = g(x[None].copy() if self.schema.vectorized else x.copy())
            except Exception as error:
                value = self.failure(x, error).blocks[k]
            rows.append(flat(value, CONSTRAINT, True))
        return stack(rows, "constraints")

    def _call(self, x: Floats) -> tuple[Any, Any]:
        """What ``f`` and the constraint functions return. None can change another's result."""
        if self._assess is not None:
            return self._assess(self.schema.decoded(x))
        given, constraints = self._f(x.copy()), []
        if type(given) in _CHANGEABLE:
            given = given.copy()
        for g in self._constraints:
            value = g(x.copy())
            constraints.append(value.copy() if type(value) in _CHANGEABLE else value)
        return given, constraints

    def _read_many(self, X: Floats, given: Any, constraints: Any) -> Evaluations:
        if self._assess is not None:
            return self._reader.from_tell(X, given, constraints)
        if self._is_unconstrained and _is_matrix(given, len(X)):  # nothing is left to read
            return Evaluations(X, given, (given.shape[1], 0), {})
        pairs = zip(self.schema.functions, constraints, strict=True)
        blocks = {k: self._block(values, len(X)) for k, values in pairs}
        return self._reader.from_vectorized(X, self._as_rows(given, len(X)), blocks)

    def _block(self, returned: Any, n: int) -> Floats:
        check_index(returned, range(n), "a constraint's result")
        return matrix(self._as_rows(returned, n), n, CONSTRAINT, True)

    def _as_rows(self, returned: Any, n: int) -> Any:
        """A function that takes an array for each variable may return one for each value."""
        if type(returned) is not tuple or {getattr(a, "shape", 0) for a in returned} != {(n,)}:
            return returned
        if self.schema.by_name:
            return list(zip(*returned, strict=True))
        if len(returned) == n > 1:
            raise ValueError(
                f"A tuple of {n} arrays for {n} points could be rows or columns. Return a row for "
                "each point, as np.column_stack makes."
            )
        return returned

    def _taking_x(self, function: Function, every: bool) -> Callable[[Floats], Any]:
        """``function`` as one of an array, if it takes the variables by name."""
        schema = self.schema
        if not schema.by_name:
            return function
        names = list(schema.variables)
        names = names if every else parameters(function, names, every)

        def call(x: Floats) -> Any:
            if x.ndim == 1:
                values = schema.keywords(x)
            else:
                values = dict(zip(schema.variables, schema.columns(x), strict=True))
            return function(**(values if every else {name: values[name] for name in names}))

        return call

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (*self._sendable, self.skip)

    @cached_property
    def _sendable(self) -> tuple[Schema, Any]:
        """Its schema, and what in it pickle cannot name. Those go as one, to share their state."""
        unnamed: list[Any] = []

        def stand_in(thing: Any) -> Any:
            if _has_name(thing):
                return thing
            unnamed.append(thing)
            return _Place(len(unnamed) - 1)

        return _with_each_function(self.schema, stand_in), sendable(unnamed)


class _Place(int):
    """Where a function is in the list that travels by value."""


def _with_each_function(schema: Schema, change: Callable[[Any], Any]) -> Schema:
    return schema._replace(
        f=change(schema.f),
        assess=change(schema.assess),
        domains=change(schema.domains),
        constraints=list(map(change, schema.constraints)),
        equalities=list(map(change, schema.equalities)),
    )


def _received(schema: Schema, unnamed: list[Any], skip: bool) -> Caller:
    def restore(thing: Any) -> Any:
        return unnamed[thing] if isinstance(thing, _Place) else thing

    return Caller(_with_each_function(schema, restore), skip)


def _is_matrix(given: Any, n: int) -> bool:
    is_floats = type(given) is np.ndarray and given.dtype == np.float64
    return is_floats and given.ndim == 2 and len(given) == n and given.shape[1] > 1


def _users_line(error: BaseException) -> FrameSummary | None:
    """The last line of the user's own code that led to ``error``."""
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        code, names = frame.f_code, frame.f_globals
        if _origins.is_users(names.get("__name__", ""), names.get("__file__") or code.co_filename):
            return FrameSummary(code.co_filename, line, code.co_name, lookup_line=False)
    return None


def _no_function(x: Floats) -> Any:
    raise ValueError("This problem has no function: use Optimizer.ask and tell.")


def note(error: BaseException, text: str) -> None:
    """Add to what an exception prints."""
    with suppress(AttributeError):  # a frozen exception must still reach the caller
        error.add_note(text)


def sendable(thing: Any) -> Any:
    """``thing`` itself if pickle can name it, as it cannot a lambda or a local function."""
    return thing if _has_name(thing) else _ByValue(thing)


def _has_name(thing: Any) -> bool:
    try:
        pickle.dumps(thing)
    except Exception:
        return False
    return True


class _ByValue:
    """Unpickles as the thing that it wraps, code and all."""

    def __init__(self, thing: Any) -> None:
        import cloudpickle

        self.content = cloudpickle.dumps(thing)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.content,)
