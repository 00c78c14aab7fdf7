"""The stamp of a run with a reader's own algorithm or problem.

Such code can depend on what nobody can see from here, such as a file or a simulator. So it gets
a new stamp every time, unless its author answers for that part with a ``cache_version``.
"""

import hashlib
import sys
import uuid
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import adgrmode
from adgrmode_study.running import cells, loop, scoring
from adgrmode_study.running.fingerprint import ships

OWN = "own-"  # starts every such stamp
_PACKAGE = Path(adgrmode.__file__).parent


def is_reusable(cell: cells.Cell) -> bool:
    """Whether each part of the cell that is the reader's own has a ``cache_version``."""
    return None not in _versions(cell)


def stamp(cell: cells.Cell) -> str:
    """A hash of the versions, the library, and the code and data that the cell's parts hold."""
    if not is_reusable(cell):
        return OWN + uuid.uuid4().hex[:8]
    runners = [Path(str(module.__file__)) for module in (cells, loop, scoring)]
    sources = [path.read_bytes() for path in (*sorted(_PACKAGE.rglob("*.py")), *runners)]
    digest = hashlib.sha256()
    for text in _walk([_versions(cell), sources, cell.algorithm, cell.source]):
        digest.update(text.encode())
    return OWN + digest.hexdigest()[:12]


def _versions(cell: cells.Cell) -> list[Any]:
    own = [cell.algorithm] * (not ships(cell.algorithm))
    parts = own if isinstance(cell.source, str) else [*own, cell.source]
    return [getattr(part, "cache_version", None) for part in parts]


def _walk(waiting: list[Any]) -> Iterator[str]:
    """A text for each thing that can be reached from these, the same in every process."""
    seen: dict[int, tuple[int, Any]] = {}  # it keeps each thing, so that no other gets its id
    while waiting:
        if type(thing := waiting.pop()) in (str, bytes, int, float, bool, type(None)):
            yield f"{thing!r},"
        elif id(thing) in seen:
            yield f"#{seen[id(thing)][0]},"
        else:
            seen[id(thing)] = len(seen), thing
            waiting += (parts := _parts(thing))
            yield f"{type(thing).__name__}({len(parts)}),"


def _parts(thing: Any) -> list[Any]:
    if type(thing) in (list, tuple):
        return list(thing)
    if type(thing) in (dict, MappingProxyType):
        return list(thing.items())
    if isinstance(thing, set | frozenset):
        return sorted(map(repr, thing))
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, FunctionType | type | ModuleType):
        return _definition(thing)
    try:
        if isinstance(thing, CellType):
            return [thing.cell_contents]
        if inner := getattr(thing, "__wrapped__", None) or getattr(thing, "fget", None):
            return [inner]
        if isinstance(thing, cached_property):
            return [thing.func]
        pickled = thing.__reduce_ex__(4)
        return [list(part) if isinstance(part, Iterator) else part for part in pickled]
    except Exception:  # a lock, a connection: the version answers for it
        return []


def _definition(thing: Any) -> list[Any]:
    """A function, class or module: its name if it is installed, and otherwise its contents."""
    name = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__ or ""
    file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    if installed or name.partition(".")[0] in ("adgrmode", *sys.stdlib_module_names):
        return [name, thing.__name__]
    # Workers import a module from its file, which may be newer than what is loaded here.
    source = file.read_bytes() if name != "__main__" and file.is_file() else None
    if not isinstance(thing, FunctionType):
        members = vars(thing).items()
        kept = {k: v for k, v in members if not k.startswith("__") or isinstance(v, FunctionType)}
        return [source, getattr(thing, "__bases__", ()), kept]
    codes = [thing.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
    named = [thing.__globals__.get(each) for code in codes for each in code.co_names]
    defaults = thing.__defaults__, thing.__kwdefaults__
    return [source, thing.__code__, defaults, named, thing.__closure__]
