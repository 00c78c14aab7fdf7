"""Reading the arguments that describe a problem."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode._warn import warn
from adgrmode.kernels.jit import Flags, Floats
from adgrmode.problems.tables import position, record_of
from adgrmode.problems.values import numbers

Selection = bool | int | str | Sequence[int] | Sequence[bool] | Sequence[str]
Options = range | list[Any] | None
"""The values of a whole variable, those of a choice, or None for a real one."""


def names_of(names: Iterable[Any] | None, what: str) -> list[Any]:
    """Any sequence of names as a list."""
    if isinstance(names, set | frozenset):
        raise ValueError(f"{what} must be a list of names: a set has no order.")
    return [] if names is None else [str(n) if isinstance(n, str) else n for n in names]


def in_order(values: Any, names: Sequence[Any], what: str) -> Any:
    """Labelled values in the order of ``names``; any others as they are."""
    record = record_of(values)
    if record is None:
        return values
    labels, given = list(record), list(record.values())
    found = [position(name, labels, names) for name in names]
    if names and None not in found:
        return [given[i] for i in found if i is not None]
    strayed = any(i not in (None, k) for k, i in enumerate(found))
    if names and (strayed or isinstance(values, Mapping)):
        raise ValueError(f"{what} has no value for {names[found.index(None)]!r}, only {labels}.")
    return given


def bounds(lower: ArrayLike, upper: ArrayLike, names: Sequence[Any]) -> tuple[Floats, Floats]:
    """One finite lower and upper bound for each variable."""
    order = names or list(record_of(lower) or ())
    low = numbers(in_order(lower, order, "lower"), "lower")
    high = numbers(in_order(upper, order, "upper"), "upper")
    if max(low.ndim, high.ndim) > 1 or not (low.size and high.size):
        raise ValueError("lower and upper must each list one bound for each variable.")
    if low.ndim and high.ndim and low.size != high.size:
        raise ValueError(f"lower has {low.size} bounds and upper has {high.size}.")
    low, high = np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high))
    for i, (a, b) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        name = repr(names[i]) if i < len(names) else i
        if not np.isfinite(b - a):
            raise ValueError(f"The bounds of variable {name} must be finite, not [{a}, {b}].")
        if a > b:
            raise ValueError(f"The bounds of variable {name} are reversed: lower {a} > upper {b}.")
    return low.copy(), high.copy()


def variable(name: Any, given: Any) -> tuple[float, float, Options]:
    """A named variable's bounds as the search sees them, and its options.

    The search counts choices, and the values of a range with gaps, from 0.
    """
    if not isinstance(name, str):
        raise ValueError(f"Variables reach the function by name, so {name!r} must be text.")
    if isinstance(given, tuple) and len(given) == 2 and all(map(_is_number, given)):
        return *given, None
    ambiguous = isinstance(given, tuple) and any(_is_number(value) for value in given)
    if ambiguous or isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise ValueError(
            f"Variable {name!r} must be (low, high), a range of whole numbers or a list of "
            f"choices, not {given!r:.80}."
        )
    options: range | list[Any]
    if isinstance(given, range):
        options = given if given.step > 0 else given[::-1]
    elif isinstance(given, set | frozenset):
        options = sorted(given, key=label)
    else:
        options = [v.item() if isinstance(v, np.number | np.str_ | np.bool_) else v for v in given]
        pair = len(options) == 2 and all(map(_is_number, options)) and options[0] < options[1]
        if pair:
            low, high = options
            warn(
                f"Variable {name!r} will be either {low} or {high}. Write ({low}, {high}) for "
                f"all values between them, or {{{low}, {high}}} to say that you mean just these.",
                UserWarning,
            )
    if not options:
        raise ValueError(f"Variable {name!r} has no values: {given!r:.80} is empty.")
    if isinstance(options, range) and max(-options[0], options[-1]) > 2**52:
        raise ValueError(f"Variable {name!r} has whole numbers too large for a float: {given}.")
    if isinstance(options, range) and options.step == 1:
        return options[0], options[-1], options
    return 0, len(options) - 1, options


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def label(choice: Any) -> str:
    """What to call a choice in a file: the same text in every process."""
    if hasattr(choice, "__name__"):
        return str(choice.__name__)
    return type(choice).__name__ if " at 0x" in str(choice) else str(choice)


def sources(given: Any, what: str) -> list[Any]:
    """Constraints as a list, each a function or a key of the dict that ``f`` returns."""
    if given is None or given is False:
        return []
    lone = callable(given) or isinstance(given, str) or not isinstance(given, Iterable)
    listed = [given] if lone else given
    listed = names_of(sorted(given, key=label) if isinstance(given, Set) else listed, what)
    for source in listed:
        if isinstance(given, Mapping) or not (callable(source) or isinstance(source, str)):
            raise TypeError(
                f"{what} must be functions, or keys of the dict that f returns, not {given!r:.80}."
            )
    return listed


def taken(function: Callable[..., Any], names: list[str], every: bool) -> list[str]:
    """The variables to call ``function`` with: ``every`` one, or else those that it names."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return names
    parameters = signature.parameters
    if not every and all(p.kind != p.VAR_KEYWORD for p in parameters.values()):
        wanted = [name for name in names if name in parameters] or names
    else:
        wanted = names
    try:
        signature.bind(**dict.fromkeys(wanted))
    except TypeError as error:
        raise TypeError(
            f"{label(function)}{signature} is called with the variables by name "
            f"({', '.join(names)}), but: {error}."
        ) from None
    return wanted


def indices(selection: Any, names: Sequence[Any], what: str, things: str) -> Any:
    """A selection with the position of each name in its place."""
    if isinstance(selection, Mapping):
        raise ValueError(f"{what} must list {things}, not be a dict.")
    if isinstance(selection, Set):
        selection = sorted(selection, key=label)
    if record_of(selection) is not None and np.asarray(selection).dtype == bool:
        return in_order(selection, names, what)
    chosen = np.asarray(selection, object).ravel().tolist()
    if not any(isinstance(each, str) for each in chosen):
        return selection
    found = [position(c, names) if isinstance(c, str) else c for c in chosen]
    if None in found:
        known = f"the {things} {list(names)}" if names else f"the {things}, which have no names"
        raise ValueError(f"{what} names {chosen[found.index(None)]!r}, not one of {known}.")
    return found


def flags(selection: Selection, size: int, name: str, things: str) -> Flags:
    """One flag for each of ``size`` things, from indices, flags or a single flag."""
    chosen = np.asarray(selection)
    if chosen.dtype == bool and chosen.shape in ((), (size,)):
        return np.broadcast_to(chosen, size).copy()
    places = chosen.ravel().tolist()
    valid = all(type(i) is int and -size <= i < size for i in places)
    if not valid or len(set(places)) < len(places):
        raise ValueError(
            f"{name} must be different indices below {size}, or True or False for each of "
            f"the {size} {things}, not {selection!r}."
        )
    return np.isin(np.arange(size), np.mod(places, size))
