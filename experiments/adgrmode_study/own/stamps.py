"""The stamp of a run with a reader's own algorithm or problem.

Such code can depend on what nobody can see from here, such as a file or a simulator. So it gets
a new stamp every time, unless its author answers for that part with a ``cache_version``. The stamp
is then a hash of its pickle, with the reader's code in it by value, and of the files and
values that this code names. What cannot be pickled is never reused.
"""

import hashlib
import os
import re
import sys
import threading
import uuid
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import PathFinder
from itertools import accumulate
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

from adgrmode import _origins
from adgrmode_study.columns import OWN
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fingerprint import library_hash, ships
from adgrmode_study.running.progress import say

_LOCKS = type(threading.Lock()), type(threading.RLock())
# Runs in this process fill the code's caches and counters. Each hash after runs, and that before.
_BEFORE_RUNS: dict[str, str] = {}


def new_stamp() -> str:
    """A stamp that no stored run has."""
    return OWN + uuid.uuid4().hex[:8]


class Stamps:
    """The stamps of one request, in which each algorithm and problem is hashed once."""

    def __init__(self) -> None:
        self._hashes: dict[int, tuple[Any, str | None]] = {}

    def of(self, cell: Cell) -> str | None:
        """The stamp of a reader's cell, if its runs may be reused."""
        own: list[Any] = [] if ships(cell.algorithm) else [cell.algorithm]
        if not isinstance(cell.source, str):
            own.append(cell.source)
        if any(getattr(part, "cache_version", None) is None for part in own):
            return None
        hashes = [self._hash(part) for part in own]
        if None in hashes:
            return None
        return OWN + hashlib.sha256(repr([hashes, library_hash()]).encode()).hexdigest()[:12]

    def follow_runs(self) -> None:
        """Note what the runs themselves have changed, which is no reason to make them again."""
        for part, before in self._hashes.values():
            with suppress(Exception):
                if before is not None:
                    _BEFORE_RUNS[_hash_of(part)] = before

    def _hash(self, part: Any) -> str | None:
        if id(part) not in self._hashes:
            try:
                today = _hash_of(part)
                self._hashes[id(part)] = part, _BEFORE_RUNS.get(today, today)
            except Exception as error:
                self._hashes[id(part)] = part, None
                say(f"The runs of {part.name} are never reused: {error}.", always=True)
        return self._hashes[id(part)][1]


def _hash_of(thing: Any) -> str:
    """A hash of ``thing``, and of all else that its code names."""
    registered = cloudpickle.list_registry_pickle_by_value()
    loaded = _origins.users_modules().items()
    modules = [module for name, module in loaded if module.__name__ == name not in registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        hasher, seen = _Hasher(), set[str]()
        hasher.dump(thing)
        while True:  # each value may name more
            new = {key: value for key, value in _named(hasher).items() if key not in seen}
            if not new:
                return hasher.digest.hexdigest()
            seen.update(new)
            hasher.dump(new)
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _named(hasher: "_Hasher") -> dict[str, Any]:
    """The environment variables, the reader's files and their values that the names may mean."""
    words = sorted(name for name in hasher.names if not name.startswith("__"))
    found: dict[str, Any] = {f"${word}": os.environ[word] for word in words if word in os.environ}
    waiting: list[tuple[str, Any]] = [(name, None) for name in sorted({*hasher.modules, *words})]
    for name, folders in waiting:
        module = sys.modules.get(name)
        spec = getattr(module, "__spec__", None) if module else PathFinder.find_spec(name, folders)
        inside = list(spec.submodule_search_locations or ()) if spec else []
        if not spec or not _origins.is_users(name, inside[0] if inside else spec.origin):
            continue
        if spec.has_location:
            found[name] = _code_in(Path(str(spec.origin)).read_bytes())
        if module:
            found |= {
                f"{name}:{word}": vars(module)[word] for word in words if word in vars(module)
            }
        if inside:
            waiting += [(f"{name}.{word}", inside) for word in words if word.isidentifier()]
    return found


@lru_cache(maxsize=256)
def _code_in(source: bytes) -> CodeType | bytes:
    try:
        return compile(source, "", "exec", dont_inherit=True)
    except (SyntaxError, ValueError):  # its import will say so, or it is compiled already
        return source


class _Hasher(cloudpickle.Pickler):
    """Pickles into a hash, without what differs from one process to the next.

    It gathers the ``names`` in the code, and the ``modules`` in which they may stand for more.
    """

    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self.names: set[str] = set()
        self.modules: set[str] = set()
        super().__init__(SimpleNamespace(write=self.digest.update))

    def persistent_id(self, thing: Any) -> Any:
        if type(thing) is str and len(thing) < 200:  # a value too may name a variable
            self.names.update(word for word in re.findall(r"\w+", thing) if word in os.environ)
        if type(thing) in (set, frozenset):
            return sorted(thing, key=repr)
        return "lock" if type(thing) in _LOCKS else None

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # without its file and its lines
            words = [*thing.co_names, *_texts(thing)]
            self.names.update(part for word in words for part in word.split(".") if part)
            names = thing.co_names, thing.co_varnames, thing.co_freevars
            return list, ([thing.co_code, thing.co_consts, thing.co_exceptiontable, names],)
        if isinstance(thing, ModuleType):
            self.modules.add(thing.__name__)
            return str, (thing.__name__,)
        if _is_cache(thing):
            return list, ([thing.__wrapped__],)
        reduced = super().reducer_override(thing)
        if reduced is NotImplemented:
            return reduced
        if isinstance(thing, type):
            return reduced[0], reduced[1][:-2], *reduced[2:]  # without cloudpickle's random id
        if isinstance(thing, FunctionType):
            space = thing.__globals__
            package = (space.get("__package__") or "").split(".")  # for `from .. import`
            self.modules.update(filter(None, accumulate(package, "{}.{}".format)))
            if {"globals", "eval"} & set(thing.__code__.co_names):
                by_text = [space.get(text) for text in _texts(thing.__code__)]
                return *reduced[:2], (reduced[2], by_text), *reduced[3:]
        return reduced


def _is_cache(thing: Any) -> bool:
    """Whether it is a function under ``lru_cache`` or Numba, which keep state of their own."""
    return type(thing).__name__ in ("_lru_cache_wrapper", "CPUDispatcher")


def _texts(code: CodeType) -> list[str]:
    return [text for text in code.co_consts if isinstance(text, str) and text.isprintable()]
