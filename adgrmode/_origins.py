"""Whose a module is: Python's, an installed package's, ours or the user's."""

import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

_OURS = "adgrmode", "adgrmode_study", "adgrmode_book"


def file_of(module: str) -> str | None:
    """The file of a loaded module."""
    return getattr(sys.modules.get(module), "__dict__", {}).get("__file__")


def is_ours(module: str) -> bool:
    """Whether a module is of this project."""
    return module.partition(".")[0] in _OURS


def is_users(module: str, file: str | None) -> bool:
    """Whether a module with this file is not Python's, ours or an installed package's."""
    return bool(file) and not (is_ours(module) or is_installed(str(file)) or _is_pythons(str(file)))


@cache
def is_installed(file: str) -> bool:
    """Whether a file is among the installed packages."""
    return bool({"site-packages", "dist-packages"} & set(Path(file).parts))


@cache
def _is_pythons(file: str) -> bool:
    homes = [sysconfig.get_path("stdlib"), str(Path(sys.base_prefix, "DLLs"))]
    return any(Path(file).is_relative_to(home) for home in homes)


def users_modules() -> dict[str, ModuleType]:
    """The loaded modules that are the user's, apart from the main script."""
    return {
        name: module
        for name, module in list(sys.modules.items())
        if name not in ("__main__", "__mp_main__") and is_users(name, file_of(name))
    }


def is_importable(thing: Any) -> bool:
    """Whether another process would find a function or a class by its name."""
    found: Any = sys.modules.get(thing.__module__)
    for name in getattr(thing, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is thing and thing.__module__ != "__main__"


def nested(code: CodeType) -> Iterator[CodeType]:
    """A piece of code, and the functions, classes and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)
