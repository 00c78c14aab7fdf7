"""Calling a problem's functions, here or in other processes."""

import copy
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from time import time
from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.description import Description
from adgrmode.problems.outputs import (
    EXCEPTION,
    RESULT,
    Batch,
    Reading,
    check_alike,
    filled,
    needs_dict,
    other_columns,
    read_point,
    read_table,
)
from adgrmode.problems.points import keywords, shown, spelt, variable_columns
from adgrmode.problems.tables import Table
from adgrmode.problems.values import matrix

Map = Callable[[Callable[[Floats], Any], Iterable[Floats]], Iterable[Any]]


class Functions(Description):
    """A described problem whose functions can be called."""

    def _call(self, x: Floats, with_f: bool = True) -> list[Any]:
        """What ``f`` and each constraint function return for a point, or for many if vectorized."""
        f = self.f if with_f else lambda *_, **__: None
        if f is None:
            raise ValueError("This problem has no function: use Optimizer.ask and tell.")
        if self._options is None:
            return [_own(function(x.copy())) for function in (f, *self._functions)]
        returned = []
        for function, names in zip(
            (f, *self._functions), (self.variables, *self._taken), strict=True
        ):
            if x.ndim == 1:
                values = keywords(self, x)
            else:
                values = dict(zip(self.variables, variable_columns(self, x), strict=True))
            returned.append(_own(function(**{name: values[name] for name in names})))
        return returned

    def _read(self, returned: list[Any], n: int) -> Batch:
        """What vectorized functions returned for ``n`` points."""
        given, *others = (self._as_rows(each, n) for each in returned)
        rest = iter(others)
        table = Table.of(given, RESULT, n)
        if table is not None and len(table.rows) != n:
            raise ValueError(f"{RESULT} has {len(table.rows)} rows for {n} points.")
        parts: list[Floats | None]
        if table is None:
            F = matrix(given, n, "The vectorized result of f")
            parts, used = [F, *[None] * len(self._sources)], set[int]()
        else:
            parts, used = read_table(self, table)
        for k, source in enumerate(self._sources, 1):
            if callable(source):
                parts[k] = matrix(next(rest), n, "The vectorized result of a constraint", True)
            elif table is None and np.isfinite(F).any():
                raise needs_dict(source)
        if table is None:
            return Batch([np.full((n, 1), np.nan) if p is None else p for p in parts], {}, {})
        return Batch(filled(self, parts, table), other_columns(table, used), {})

    def _as_rows(self, returned: Any, n: int) -> Any:
        """A function that takes an array for each variable may return one for each value."""
        if type(returned) is not tuple or {getattr(a, "shape", 0) for a in returned} != {(n,)}:
            return returned
        if self._options is not None:
            return list(zip(*returned, strict=True))
        if len(returned) == n > 1:
            raise ValueError(
                f"A tuple of {n} arrays for {n} points could be rows or columns. Return a row for "
                "each point, as np.column_stack makes."
            )
        return returned

    def _batch(self, X: Floats) -> Batch:
        """The values of many points, from one call of each vectorized function."""
        try:
            returned = self._call(X)
        except Exception as error:
            note(error, f"Raised for these {len(X)} points at once: x =\n{shown(self, X)}")
            raise
        return self._read(returned, len(X))

    def _point(self, x: Floats, skip: bool) -> Reading:
        """The values of one point. With ``skip``, an exception makes it a failed one."""
        try:
            returned = self._call(x[None] if self.vectorized else x)
        except Exception as error:
            if (reading := self._failure(x, error, skip)) is None:
                raise
            return reading
        return self._reading(x, returned)

    def _failure(self, x: Floats, error: Exception, skip: bool) -> Reading | None:
        """The reading of a point that raised. None if the exception, now with notes, must go on."""
        if skip and self.f is not None:
            return skipped(self, error)
        note(error, f"Raised at {spelt(self, x)}")
        if self._options is None and self.integer.any() and "indices" in str(error):
            note(error, "x holds floats. With variables={'n': range(3), ...}, f gets ints.")
        return None

    def _reading(self, x: Floats, returned: list[Any]) -> Reading:
        try:
            if self.vectorized:
                return first_row(self._read(returned, 1))
            return read_point(self, returned[0], returned[1:])
        except ValueError as error:
            note(error, f"Returned at {spelt(self, x)}")
            raise


def _own(returned: Any) -> Any:
    """A result that the next function cannot change, should the two share an array."""
    return returned.copy() if type(returned) in (np.ndarray, list, dict) else returned


def first_row(batch: Batch) -> Reading:
    """The first point of a batch."""
    extras = {key: column[:1].tolist()[0] for key, column in batch.extras.items()}
    return Reading([part[0].tolist() for part in batch.parts], extras)


def skipped(problem: Description, error: Exception) -> Reading:
    """The reading of a point that raised."""
    message = f"{type(error).__name__}: {error}"
    return Reading(
        [[np.nan]] * (1 + (len(problem._sources) or problem._undeclared)),
        {EXCEPTION: message},
        message,
    )


def note(error: BaseException, text: str) -> None:
    """Add to what an exception prints."""
    with suppress(AttributeError):  # a frozen exception must still reach the caller
        error.add_note(text)


class Task:
    """The function that ``map`` gets. It reaches other processes even if it holds a lambda."""

    def __init__(self, problem: Functions, skip: bool = False, deadline: float | None = None):
        self.problem, self.skip, self.deadline = problem, skip, deadline

    def __call__(self, x: Floats) -> Reading | None:
        """A point's reading, or None if it is too late to start."""
        if self.deadline is not None and time() >= self.deadline:
            return None
        return self._point(x)

    def _point(self, x: Floats) -> Reading:
        return self.problem._point(x, self.skip)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._sendable, self.skip, self.deadline)

    @cached_property
    def _sendable(self) -> Functions:
        problem = copy.copy(self.problem)
        state = vars(problem)
        state["f"], state["_options"] = _sendable(problem.f), _sendable(problem._options)
        for name in ("constraints", "equalities"):
            state[name] = [_sendable(source) for source in getattr(problem, name)]
        return problem

    def over(self, X: Floats, map: Map | None) -> Iterator[tuple[int, Reading]]:
        """The row and reading of each point that is started in time, checked as they come."""
        seen: list[int | None] = [None] * (2 + len(self.problem._sources))
        count = 0
        for reading in (self(x) for x in X) if map is None else map(self, list(X)):
            if reading is not None and count < len(X):
                check_alike(self.problem, seen, reading)
                yield count, reading
            elif self.deadline is None and reading is None:
                raise ValueError("map must return the function's results, not None.")
            count += 1
        if count != len(X):
            raise ValueError(f"map returned {count} results for {len(X)} points.")


def _sendable(thing: Any) -> Any:
    """``thing`` itself if pickle can name it, as it cannot a lambda or a local function."""
    try:
        pickle.dumps(thing)
    except Exception:
        return _ByValue(thing)
    return thing


class _ByValue:
    """Unpickles as the thing that it wraps, code and all."""

    def __init__(self, thing: Any) -> None:
        from numba import cloudpickle

        self.content = cloudpickle.dumps(thing)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.content,)
