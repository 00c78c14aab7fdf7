"""The steps that a user's algorithm overrides: each gets its own arrays, and none is misspelt.

The loops hand an algorithm the very arrays that they keep. The copies are made as a step is looked
up on an instance, so the user's class keeps its functions as they were written.
"""

from collections.abc import Callable
from difflib import get_close_matches
from functools import wraps
from inspect import isfunction, signature, unwrap
from typing import Any

import numpy as np

from adgrmode import _origins

_SHIPPED = "adgrmode.algorithms"  # whose steps change no array, and so need no copies
# How alike two names are, from 0 to 1, if one is a slip for the other.
_ALIKE = 0.9
_ALIKE_WITH_SAME_ARGUMENTS = 0.75


def look_up(algorithm: Any, name: str) -> Any:
    """The ``__getattribute__`` of a user's algorithm."""
    value = object.__getattribute__(algorithm, name)
    if not callable(value) or getattr(value, "__globals__", {}).get("__package__") == _SHIPPED:
        return value
    for kind in type(algorithm).__mro__:
        if isfunction(vars(kind).get(name)) and _is_ours(kind):
            return _on_copies(value)
    return value


def refuse_slips(cls: type) -> None:
    """Refuse a method that seems meant as a step, and that nothing would ever call."""
    theirs = [kind for kind in cls.__mro__ if not _is_ours(kind)]
    steps = {name: step for kind in cls.__mro__ if _is_ours(kind) for name, step in _methods(kind)}
    changes_no_step = not any(step in vars(kind) for kind in theirs for step in steps)
    for kind in theirs:
        for name, method in _methods(kind):
            step = _step_meant(name, method, steps)
            if step and step not in vars(kind):
                advice = f"Did you mean {step}?"
            elif changes_no_step and "search" in signature(method).parameters:
                advice = f"The steps are {', '.join(sorted(steps))}."
            else:
                continue
            if not _is_used(name, theirs):
                raise TypeError(
                    f"{kind.__name__}.{name} would never run. {advice} "
                    "If it is a helper, start its name with an underscore."
                )


def _is_ours(kind: type) -> bool:
    return _origins.is_ours(kind.__module__)


def _on_copies(step: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(step)
    def on_copies(*values: Any, **named: Any) -> Any:
        named = {name: _copied(value) for name, value in named.items()}
        return _copied(step(*map(_copied, values), **named))

    return on_copies


def _copied(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.copy()
    search: Any = value
    if isinstance(value, tuple) and hasattr(search, "bounds"):  # its stream and memory are shared
        return search._replace(bounds=_copied(search.bounds))
    return value


def _methods(kind: type) -> list[tuple[str, Any]]:
    """The public methods in a class's own body."""
    names = [name for name in vars(kind) if not name.startswith("_")]
    members = [(name, _function_in(vars(kind)[name])) for name in names]
    return [(name, member) for name, member in members if member and callable(getattr(kind, name))]


def _function_in(member: Any) -> Any:
    """The function behind a method or a property, whatever decorates it; or else None."""
    inner = unwrap(getattr(member, "fget", None) or getattr(member, "func", member))
    return inner if isfunction(inner) else None


def _step_meant(name: str, method: Any, steps: dict[str, Any]) -> str | None:
    """The step that ``name`` misspells. One that adds a word, as ``vary_one``, misspells none."""
    if any(f"_{step}_" in f"_{name}_" for step in steps):
        return None
    for step in get_close_matches(name.lower(), steps, 1, _ALIKE_WITH_SAME_ARGUMENTS):
        same_arguments = len(signature(method).parameters) == len(signature(steps[step]).parameters)
        if same_arguments or get_close_matches(name.lower(), [step], 1, _ALIKE):
            return step
    return None


def _is_used(name: str, classes: list[type]) -> bool:
    """Whether another method names this one. A run cannot tell: a helper may seldom be called."""
    others = [member for kind in classes for key, member in vars(kind).items() if key != name]
    functions = filter(None, map(_function_in, others))
    codes = (code for function in functions for code in _origins.nested(function.__code__))
    return any(name in code.co_names for code in codes)
