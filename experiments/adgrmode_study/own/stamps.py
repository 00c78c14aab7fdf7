"""The stamp of a run with a reader's own algorithm or problem.

Such code can depend on what nobody can see from here, such as a file or a simulator. So it gets
a new stamp every time, unless its author answers for that part with a ``cache_version``.
"""

import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any, NamedTuple

from adgrmode import _origins
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fingerprint import library_hash, ships

OWN = "own-"  # starts every such stamp
WATCHED = (
    "their cache_version, and the Python code and values that they reach by name, are unchanged. "
    "Files, programs and installed packages are not watched: change the version when they do"
)
_PLAIN = str, bytes, int, float, complex, bool, type(None)


class _Import(NamedTuple):
    """A module that some code may import when it runs."""

    name: str


def is_reusable(cell: Cell) -> bool:
    """Whether each part of the cell that is the reader's own has a ``cache_version``."""
    return None not in _versions(cell)


def new_stamp() -> str:
    """A stamp that no stored run has."""
    return OWN + uuid.uuid4().hex[:8]


def stamp(cell: Cell) -> str:
    """A hash of the versions, the library, and the code and data that the cell's parts hold."""
    if not is_reusable(cell):
        return new_stamp()
    digest = hashlib.sha256()
    for text in _walk([_versions(cell), library_hash(), cell.algorithm, cell.source]):
        digest.update(text.encode(errors="surrogatepass"))
    return OWN + digest.hexdigest()[:12]


def _versions(cell: Cell) -> list[Any]:
    own: list[Any] = [] if ships(cell.algorithm) else [cell.algorithm]
    if not isinstance(cell.source, str):
        own.append(cell.source)
    return [getattr(part, "cache_version", None) for part in own]


def _walk(waiting: list[Any]) -> Iterator[str]:
    """A text for each thing that can be reached from these, the same in every process."""
    seen: dict[Any, tuple[int, Any]] = {}  # it keeps each thing, so that no other gets its id
    while waiting:
        thing = waiting.pop()
        key = thing if isinstance(thing, _Import) else id(thing)
        if type(thing) in _PLAIN:
            yield f"{thing!r},"
        elif key in seen:
            yield f"#{seen[key][0]},"
        else:
            seen[key] = len(seen), thing
            parts = _parts(thing)
            waiting += parts
            yield f"{type(thing).__name__}({len(parts)}),"


def _parts(thing: Any) -> list[Any]:
    if type(thing) in (list, tuple):
        return list(thing)
    if type(thing) in (dict, MappingProxyType):
        return list(thing.items())
    if type(thing) in (set, frozenset):
        return sorted(thing, key=repr)
    if isinstance(thing, _Import):
        return _imported(thing.name)
    if isinstance(thing, CodeType):
        names = thing.co_names, thing.co_varnames, thing.co_freevars
        return [thing.co_code, thing.co_consts, thing.co_exceptiontable, *names]
    if isinstance(thing, FunctionType):
        return _function(thing)
    if isinstance(thing, type | ModuleType):
        return _namespace(thing)
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, cached_property):
        return [thing.func]
    with suppress(Exception):  # a lock, a connection: the version answers for it
        if isinstance(thing, CellType):
            return [thing.cell_contents]
        if hasattr(thing, "__dict__") and _is_readers(type(thing).__module__):
            return [type(thing), vars(thing), _pickled(thing)]  # a pickle may leave some out
        return [thing.__wrapped__] if hasattr(thing, "__wrapped__") else _pickled(thing)
    return []


def _pickled(thing: Any) -> list[Any]:
    try:
        parts = thing.__reduce_ex__(4)
    except Exception:
        return []
    return [list(part) if isinstance(part, Iterator) else part for part in parts]


def _is_readers(module: str) -> bool:
    """Whether code is in a file of the reader's own, or in a notebook."""
    file = _origins.file_of(module)
    if file is None:
        top = module.partition(".")[0]
        return top not in sys.stdlib_module_names and not top.startswith("_cython")
    return module == "__main__" or _origins.is_users(module, file)


def _function(function: FunctionType) -> list[Any]:
    held = [function.__defaults__, function.__kwdefaults__, function.__closure__, vars(function)]
    space, code = function.__globals__, function.__code__
    if not _is_readers(space.get("__name__", "")):
        wraps_more = function.__closure__ and "<locals>" in code.co_qualname
        return [function.__module__, function.__qualname__, held if wraps_more else None]
    names = [name for inner in _origins.nested(code) for name in inner.co_names]
    named = [space.get(name) for name in names]
    if {"globals", "eval"} & set(names):
        named += [space.get(text) for text in _origins.strings(code)]
    return [code, held, named, _beyond(code, space.get("__package__"))]


def _beyond(code: CodeType, package: str | None) -> list[Any]:
    """The modules and the environment variables that a piece of code names."""
    texts = _origins.strings(code)
    modules = _origins.imports(code, package) + _origins.imports_by_text(code)
    return [*map(_Import, modules), *(os.environ.get(text) for text in texts if text.isprintable())]


def _namespace(thing: type | ModuleType) -> list[Any]:
    """A class or a module: its name if it is installed, and otherwise its contents."""
    module = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
    if not isinstance(module, str):  # as for some classes of compiled packages
        return [thing.__name__]
    if not _is_readers(module):
        return [module, thing.__name__]
    members = {
        name: value
        for name, value in vars(thing).items()
        if not _origins.is_bookkeeping(name) or isinstance(value, FunctionType | staticmethod)
    }
    return [getattr(thing, "__bases__", ()), type(thing), members]


def _imported(name: str) -> list[Any]:
    """A module as it is loaded, or else as its file would load."""
    if name in sys.modules:
        return [sys.modules[name]] if _is_readers(name) else []
    spec = _find(name)
    if spec is None or not _origins.is_users(name, spec.origin):
        return []
    source = Path(str(spec.origin)).read_bytes()
    try:
        return [source, _beyond(compile(source, name, "exec"), spec.parent)]
    except (SyntaxError, ValueError):  # its import will say so, or it is compiled
        return [source]


def _find(name: str) -> ModuleSpec | None:
    """Where an import would find a module. Nothing is imported."""
    parent, _, last = name.rpartition(".")
    if not last.isidentifier():
        return None
    if not parent:
        with suppress(ImportError, ValueError):
            return find_spec(name)
        return None
    above = _find(parent)
    folders = list(above.submodule_search_locations or ()) if above else []
    found = PathFinder.find_spec(last, folders)
    if found is not None:
        found.name = name
    return found
