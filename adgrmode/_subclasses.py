"""The options that a user's subclass of an algorithm sets itself.

A dataclass overwrites ``scale = 0.9`` in the body of a subclass with the parent's default, and it
forgets which options a call named. Here the first takes effect, and the second is remembered.
"""

from dataclasses import fields
from functools import wraps
from typing import Any

_GIVEN = "_given"


def prepare(cls: Any) -> None:
    """Called as each subclass is defined, before any ``@dataclass`` has seen it."""
    if not _is_ours(cls) and cls.__new__ is object.__new__:
        cls.__new__ = staticmethod(_new)


def own_options(algorithm: Any) -> set[str]:
    """The options that the user chose, in a subclass or in the call, even at their defaults."""
    return {*vars(algorithm).get(_GIVEN, ()), *_in_class_bodies(type(algorithm))}


def remember(algorithm: Any, options: set[str]) -> None:
    """Record the options that the user chose for a copy of a subclass's instance."""
    if not _is_ours(type(algorithm)):
        vars(algorithm)[_GIVEN] = tuple(sorted(options))


def _is_ours(cls: type) -> bool:
    return cls.__module__.startswith("adgrmode.")


def _in_class_bodies(cls: Any) -> list[str]:
    theirs = [base for base in cls.__mro__ if not _is_ours(base)]
    return [field.name for field in fields(cls) if any(field.name in vars(base) for base in theirs)]


def _new(cls: Any, /, *values: Any, **options: Any) -> Any:
    overwritten = [
        field.name
        for field in fields(cls)
        if field.init and getattr(cls, field.name, field.default) is not field.default
    ]
    if overwritten and not hasattr(vars(cls).get("__init__"), "__wrapped__"):
        cls.__init__ = _with_class_defaults(cls.__init__)
    algorithm = object.__new__(cls)
    given = _by_name(cls, values, options)
    if given.keys() == {field.name for field in fields(cls) if field.init}:
        given = {}  # a copy by dataclasses.replace, which names every option
    remember(algorithm, set(given))
    return algorithm


def _by_name(cls: Any, values: tuple[Any, ...], options: dict[str, Any]) -> dict[str, Any]:
    names = [field.name for field in fields(cls) if field.init and not field.kw_only]
    return dict(zip(names, values, strict=False)) | options


def _with_class_defaults(init: Any) -> Any:
    @wraps(init)
    def with_defaults(self: Any, /, *values: Any, **options: Any) -> None:
        init(self, *values, **options)
        cls = type(self)
        given = _by_name(cls, values, options)
        for field in fields(cls):
            if field.name not in given and getattr(self, field.name) is field.default:
                vars(self)[field.name] = getattr(cls, field.name, field.default)
        if hasattr(self, "__post_init__"):
            self.__post_init__()

    return with_defaults
