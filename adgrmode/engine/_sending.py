"""Sending the user's code to another process.

A pickle names a module's functions, and the other process imports that module afresh. The plain
data at the module's top level travels too, so that ``bridge.LOAD = 5`` arrives. Nothing else does,
so whoever sends code must check a result by computing it again.
"""

import functools
import io
import marshal
import os
import pickle
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import PurePath
from types import CodeType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from adgrmode import _origins

_SCALARS = type(None), bool, int, float, complex, str, bytes
_CACHED_FUNCTION = type(functools.cache(len))
_STARTED = time.time() - 0.02  # a file's time is that of the system's last tick


def pack(thing: Any) -> bytes:
    """``thing``, the current folder, and the file and the plain data of each user's module."""
    modules = {
        name: (module.__file__, _plain_data(module))
        for name, module in _origins.users_modules().items()
    }
    return pickle.dumps((os.getcwd(), "" in sys.path, modules, os.getpid(), dumps(thing)))


def unpack(content: bytes) -> Any:
    """What was packed. This process takes on the sender's folder and plain data."""
    folder, is_searched, modules, sender, body = pickle.loads(content)
    with suppress(OSError):  # another machine may not have it
        os.chdir(folder)
    if is_searched and "" not in sys.path:  # loky has put the folder of the start in its place
        sys.path.insert(0, "")
    importer = _Importer(modules, sender)
    sys.meta_path[:] = [importer, *(f for f in sys.meta_path if not isinstance(f, _Importer))]
    for name in modules.keys() & sys.modules.keys():  # a cluster's workers outlive a study
        importer.update(sys.modules[name], name)
    return pickle.loads(body)


def dumps(thing: Any) -> bytes:
    """``thing`` with any code that no import would give."""
    file = io.BytesIO()
    Pickler(file).dump(thing)
    return file.getvalue()


class Pickler(cloudpickle.Pickler):
    """cloudpickle's, which would drop the file name that an error shows, and refuse a cache."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, _CACHED_FUNCTION) and not _origins.is_importable(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _plain_data(module: ModuleType) -> dict[str, bytes]:
    return {
        name: pickle.dumps(value)
        for name, value in list(vars(module).items())
        if not name.endswith("__") and _is_plain(value)
    }


def _is_plain(value: Any, depth: int = 0) -> bool:
    """Whether it is a number, a text or a path, or an array, a list or a dict of those."""
    kind = type(value)
    if kind is np.ndarray:
        return not value.dtype.hasobject
    if kind in (list, tuple, set, frozenset, dict):
        parts = value.items() if kind is dict else value
        return depth < 20 and all(_is_plain(part, depth + 1) for part in parts)
    return kind in _SCALARS or issubclass(kind, np.generic | PurePath)


class _Importer:
    """Imports the sender's modules when they are needed, and gives them their plain data."""

    def __init__(self, modules: dict[str, tuple[str, dict[str, bytes]]], sender: int) -> None:
        self.modules, self.sender = modules, sender

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self.modules:
            return None
        file = self.modules[name][0]  # the search path may have changed since it was imported
        if os.path.isfile(file):
            spec = spec_from_file_location(name, file)
        else:
            spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path, self)
        return spec

    def update(self, module: ModuleType, name: str) -> None:
        """Take each value that the import here has made otherwise."""
        space, sent = vars(module), self.modules[name][1]
        for key in _differing(space, sent):
            _refill(space.get(key), pickle.loads(sent[key]))
        for key in _differing(space, sent):
            value = pickle.loads(sent[key])
            if not _is_per_process(space.get(key), value, self.sender):
                space[key] = value


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, importer: _Importer) -> None:
        super().__init__(name, path)
        self.importer = importer

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        self.importer.update(module, self.name)


def _differing(space: dict[str, Any], sent: dict[str, bytes]) -> list[str]:
    return [
        key
        for key, content in sent.items()
        if not (key in space and _is_plain(space[key]) and pickle.dumps(space[key]) == content)
    ]


def _refill(ours: Any, theirs: Any) -> None:
    """Change a container in place, so that its views and its other names follow."""
    if type(ours) is not type(theirs):
        return
    if isinstance(ours, np.ndarray):
        if (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype) and ours.flags.writeable:
            ours[...] = theirs
    elif isinstance(ours, list):
        ours[:] = theirs
    elif isinstance(ours, dict):
        ours.clear()
        ours.update(theirs)


def _is_per_process(ours: Any, theirs: Any, sender: int) -> bool:
    """Whether each import makes its own: a name with the process's number, or a scratch folder.

    Workers that shared one would overwrite each other's files, which no single check could see.
    """
    if type(ours) is not type(theirs) or not isinstance(ours, int | str | PurePath):
        return False
    ours, theirs = str(ours), str(theirs)
    if ours == theirs.replace(str(sender), str(os.getpid())):
        return True
    same = len(os.path.commonprefix([ours, theirs]))  # noqa: RUF071
    made = ours[:same] + ours[same:].partition(os.sep)[0]
    is_new = os.path.exists(made) and os.path.getctime(made) >= _STARTED
    return is_new and len(ours) == len(theirs) and ours[same + 8 :] == theirs[same + 8 :]
