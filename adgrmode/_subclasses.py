"""The options that a user's subclass of an algorithm sets itself.

A dataclass overwrites ``scale = 0.9`` in the body of a subclass with the parent's default, and it
forgets which options a call named. Here the first takes effect, and the second is remembered.
"""

import copy
from dataclasses import fields, replace
from functools import wraps
from inspect import signature, unwrap
from typing import Any

from adgrmode import _steps

_GIVEN = "_given"


def is_ours(cls: type) -> bool:
    """Whether the library defines this class."""
    return cls.__module__.startswith("adgrmode.")


def prepare(cls: Any) -> None:
    """Called as each subclass is defined, before any ``@dataclass`` has seen it."""
    if is_ours(cls):
        return
    if cls.__new__ is object.__new__:
        cls.__new__ = staticmethod(_new)
    if cls.__getattribute__ is object.__getattribute__:
        cls.__getattribute__ = _steps.look_up


def own_options(algorithm: Any) -> set[str]:
    """The options that a subclass or the call that made it chose, even at their defaults."""
    chosen = set(vars(algorithm).get(_GIVEN, ()))
    options = {field.name for field in fields(algorithm)}
    for base in type(algorithm).__mro__:
        if not is_ours(base):
            chosen |= vars(base).keys() | _set_on_the_way(base, options)
    return chosen & options


def settings(algorithm: Any) -> dict[str, Any]:
    """What an instance holds, however it came by it."""
    return {name: value for name, value in vars(algorithm).items() if name != _GIVEN}


def with_options(algorithm: Any, changes: dict[str, Any]) -> Any:
    """A checked copy with ``changes``, which count as chosen.

    A subclass may have an ``__init__`` of its own, so it is not made anew as ours are.
    """
    if is_ours(type(algorithm)):
        return replace(algorithm, **changes)
    changed = copy.copy(algorithm)
    vars(changed).update(changes)
    if hasattr(changed, "__post_init__"):
        changed.__post_init__()
    for field in fields(algorithm):  # __post_init__ has had its say on the others already
        if field.init and field.name not in changes:
            vars(changed)[field.name] = getattr(algorithm, field.name)
    vars(changed)[_GIVEN] = tuple(sorted({*vars(algorithm).get(_GIVEN, ()), *changes}))
    return changed


def _set_on_the_way(cls: type, options: set[str]) -> set[str]:
    """The options that a class's initialisers name, as in ``super().__init__(scale=0.5)``."""
    named: set[Any] = set()
    for method in ("__init__", "__post_init__"):
        code = getattr(unwrap(vars(cls).get(method, object)), "__code__", None)
        if code is None or any(name.startswith("__dataclass_") for name in code.co_freevars):
            continue  # there is none, or a dataclass wrote it
        for constant in code.co_consts:
            named.update(constant if isinstance(constant, tuple) else [constant])
    return named & options


def _new(cls: Any, /, *values: Any, **options: Any) -> Any:
    _steps.refuse_slips(cls)
    overwritten = [
        field.name
        for field in fields(cls)
        if field.init and getattr(cls, field.name, field.default) is not field.default
    ]
    if overwritten and not hasattr(vars(cls).get("__init__"), "__wrapped__"):
        cls.__init__ = _with_class_defaults(cls.__init__)
    algorithm = object.__new__(cls)
    vars(algorithm)[_GIVEN] = tuple(sorted(_by_name(cls, values, options)))
    return algorithm


def _by_name(cls: Any, values: tuple[Any, ...], options: dict[str, Any]) -> dict[str, Any]:
    _, *names = signature(cls.__init__).parameters
    return dict(zip(names, values, strict=False)) | options


def _with_class_defaults(init: Any) -> Any:
    @wraps(init)
    def with_defaults(self: Any, /, *values: Any, **options: Any) -> None:
        init(self, *values, **options)
        cls = type(self)
        given = _by_name(cls, values, options)
        for field in fields(cls):
            if field.name not in given and getattr(self, field.name, None) is field.default:
                vars(self)[field.name] = getattr(cls, field.name, field.default)
        if hasattr(self, "__post_init__"):
            self.__post_init__()

    return with_defaults
