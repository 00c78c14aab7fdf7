"""Whose a module is, and which modules a piece of code names."""

import dis
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from types import CodeType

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


def nested(code: CodeType) -> Iterator[CodeType]:
    """A piece of code, and the functions, classes and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def strings(code: CodeType) -> list[str]:
    """The texts in a piece of code. One may name a module, a global or an environment variable."""
    return [c for inner in nested(code) for c in inner.co_consts if isinstance(c, str) and c]


def imports(code: CodeType, package: str | None) -> list[str]:
    """All that its import statements may load: each module, its parents and the names after it."""
    names = []
    for inner in nested(code):
        steps = [step for step in dis.get_instructions(inner) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                with suppress(ImportError):
                    module = resolve_name("." * level.argval + step.argval, package)
                    parts = module.split(".")
                    names += [".".join(parts[: n + 1]) for n in range(len(parts))]
                    names += [f"{module}.{member}" for member in members.argval or ()]
    return names


def imports_by_text(code: CodeType) -> list[str]:
    """The texts in a piece of code that finds modules by their names."""
    names = {name for inner in nested(code) for name in inner.co_names}
    return strings(code) if names & {"import_module", "__import__", "modules"} else []


def is_bookkeeping(name: str) -> bool:
    """Whether an attribute is Python's own note on a class or a module."""
    return name.startswith("_abc_") or (name.startswith("__") and name.endswith("__"))
