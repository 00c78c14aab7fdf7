"""Sending the user's code to another process, with the values that it has here.

A pickle names a module's functions, and the other process imports that module afresh. So what the
module holds here travels too, and replaces what the import has made.
"""

import io
import marshal
import operator
import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from enum import EnumMeta
from functools import cached_property
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from tempfile import TemporaryDirectory
from types import CellType, CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

from adgrmode import _origins
from adgrmode._warn import warn

Address = tuple[Any, ...]
"""A module's name, and then attributes, keys and indices. A last ``...`` stands for all keys."""
_PLAIN = type(None), bool, int, float, complex, str
_STARTED = time.time() - 0.02  # a file's time is that of the system's last tick
_DESCRIPTORS = property, cached_property, staticmethod, classmethod
_SLOTS = "member_descriptor", "_tuplegetter"
_LOCKS = type(threading.Lock()), type(threading.RLock())
# The attributes that make up the things which have no ``vars`` of their own, or not only.
_PARTS: dict[type, tuple[str, ...]] = {
    FunctionType: ("__code__", "__defaults__", "__kwdefaults__", "__closure__"),
    CellType: ("cell_contents",),
    property: ("fget", "fset"),
    cached_property: ("func",),
    staticmethod: ("__func__",),
    classmethod: ("__func__",),
}


def pack(thing: Any) -> bytes:
    """``thing``, and what the modules hold that it leads to."""
    pickler = _Pickler()
    pickler.dump(thing)
    values: list[tuple[Address, Any]] = []
    own: dict[str, str | None] = {}
    installed = []
    done = {"__main__", *cloudpickle.list_registry_pickle_by_value()}  # these go whole, as they are
    while not pickler.modules <= done:  # a module's values may lead to further modules
        name = min(pickler.modules - done)
        done.add(name)
        file = _origins.file_of(name)
        if _origins.is_users(name, file):
            own[name] = file
            values += _values((name,), sys.modules[name], pickler, set())
        elif file and _origins.is_installed(file) and not _origins.is_ours(name):
            installed.append((name, _plain_settings(sys.modules[name])))
    environment = {name: os.environ[name] for name in pickler.strings & os.environ.keys()}
    whole = _Pickler()
    for name in own:  # a lambda of such a module then shares its globals, as it does here
        whole.globals_ref[id(vars(sys.modules[name]))] = _Globals(name)
    whole.dump((thing, values))
    body = whole.file.getvalue()
    place = os.getcwd(), "" in sys.path
    return pickle.dumps((place, environment, installed, own, os.getpid(), body))


def unpack(content: bytes) -> Any:
    """What was packed. This process takes on the sender's folder and values."""
    (folder, is_searched), environment, installed, own, sender, body = pickle.loads(content)
    with suppress(OSError):  # another machine may not have it
        os.chdir(folder)
    if is_searched and "" not in sys.path:  # loky has put the folder of the start in its place
        sys.path.insert(0, "")
    os.environ.update(environment)
    for name, file in sorted(own.items()):
        _import(name, file)
    thing, values = pickle.loads(body)
    for name, settings in installed:
        with suppress(ImportError):
            vars(import_module(name)).update(settings)
    for address, value in values:
        try:
            _assign(address, value, sender)
        except (LookupError, AttributeError, TypeError, ValueError) as error:
            raise ValueError(
                f"{_spelt(address)} cannot be given its value in a worker. If {own[address[0]]} "
                "was edited after its import, reload it or restart Python."
            ) from error
    return thing


class _Pickler(cloudpickle.Pickler):
    """Notes the modules that a pickle needs, and those that its code may import."""

    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.modules: set[str] = set()
        self.strings: set[str] = set()
        super().__init__(self.file)

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # cloudpickle would drop the file's name, which errors show
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, ModuleType):
            self.modules.add(thing.__name__)
        elif callable(thing) and _is_found_by_name(thing):
            self.modules.add(thing.__module__)
        if isinstance(thing, FunctionType):
            self.note_code(thing)
        return super().reducer_override(thing)

    def note_code(self, function: FunctionType) -> None:
        module = function.__globals__.get("__name__", "")
        if _is_users(module) or module not in sys.modules:
            code, package = function.__code__, function.__globals__.get("__package__")
            self.strings.update(_origins.strings(code))
            self.modules.update(_origins.imports(code, package))
            self.modules.update(_origins.imports_by_text(code))

    def can_dump(self, value: Any) -> bool:
        trial = _Pickler()
        try:
            trial.dump(value)
        except Exception:
            return False
        self.modules |= trial.modules
        self.strings |= trial.strings
        return True


class _Globals:
    """Unpickles as the namespace of a module."""

    def __init__(self, module: str) -> None:
        self.module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (sys.modules[self.module],)


def _is_found_by_name(thing: Any) -> bool:
    try:
        return operator.attrgetter(thing.__qualname__)(sys.modules[thing.__module__]) is thing
    except Exception:
        return False


def _plain_settings(module: ModuleType) -> dict[str, Any]:
    return {k: v for k, v in vars(module).items() if k[0] != "_" and type(v) in _PLAIN}


def _values(
    address: Address, holder: Any, pickler: _Pickler, seen: set[int]
) -> Iterator[tuple[Address, Any]]:
    """What ``holder`` holds. A definition, or a thing that no pickle can hold, goes in parts."""
    if id(holder) in seen:
        return
    seen.add(id(holder))
    if isinstance(holder, FunctionType):
        pickler.note_code(holder)
    members = _members(holder)
    if isinstance(holder, type | dict):  # its file may have gained a method since its import
        yield (*address, ...), list(members)
    for key, value in list(members.items()):
        place = (*address, key)
        if _is_definition(value, key, address[0]):
            yield from _values(place, value, pickler, seen)
        elif pickler.can_dump(value):
            yield place, value
        elif type(value) in (dict, list, SimpleNamespace) or _is_users(type(value).__module__):
            yield from _values(place, value, pickler, seen)
        elif not isinstance(value, _LOCKS):
            warn(f"{_spelt(place)} cannot be pickled, so a worker has the one that it imports.")


def _members(holder: Any) -> dict[Any, Any]:
    if isinstance(holder, dict):
        return holder
    if isinstance(holder, list | tuple):
        return dict(enumerate(holder))
    if isinstance(holder, EnumMeta):
        return {}
    if _is_foreign_wrapper(holder):
        return {"__wrapped__": holder.__wrapped__}
    members = {}
    for name in _PARTS.get(type(holder), ()):
        with suppress(ValueError):  # an empty cell
            members[name] = getattr(holder, name)
    if not isinstance(holder, _DESCRIPTORS):
        for name, value in getattr(holder, "__dict__", {}).items():
            internal = _origins.is_bookkeeping(name) or type(value).__name__ in _SLOTS
            if not internal or isinstance(value, FunctionType):
                members[name] = value
    return members


def _is_foreign_wrapper(thing: Any) -> bool:
    """Whether a package's decorator made it. A cache or a compiler keeps its own state."""
    if "__wrapped__" not in getattr(thing, "__dict__", {}):
        return False
    if isinstance(thing, FunctionType):
        return not _is_users(thing.__globals__.get("__name__", ""))
    return not _is_users(type(thing).__module__)


def _is_users(module: str) -> bool:
    return module == "__main__" or _origins.is_users(module, _origins.file_of(module))


def _is_definition(value: Any, key: Any, module: str) -> bool:
    """Whether an import of ``module`` makes this function or class, or a part of one, there."""
    if key == "__closure__" or isinstance(value, CellType):
        return value is not None
    if type(value) in _DESCRIPTORS:
        value = getattr(value, _PARTS[type(value)][0])
    if not (isinstance(value, FunctionType | type) or _is_foreign_wrapper(value)):
        return False
    is_part = key in ("__wrapped__", "__func__", "func", "fget", "fset")
    is_named = getattr(value, "__name__", None) == key
    return value.__module__ == module and (is_part or is_named)


def _import(name: str, file: str) -> None:
    """Import a module, from the sender's file if that is here: the search path may have changed."""
    spec = spec_from_file_location(name, file)
    if name in sys.modules or "." in name or not (spec and spec.loader and os.path.isfile(file)):
        import_module(name)
        return
    sys.modules[name] = module = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise


def _assign(address: Address, value: Any, sender: int) -> None:
    holder: Any = sys.modules[address[0]]
    for key in address[1:-1]:
        holder = _members(holder)[key]
    key = address[-1]
    if key is ...:
        for extra in _members(holder).keys() - value:
            remove = operator.delitem if isinstance(holder, dict) else delattr
            remove(holder, extra)
        return
    present = _members(holder).get(key, holder)
    if present is value or _is_per_process(present, value, sender):
        return
    if isinstance(holder, dict | list):
        holder[key] = value
    elif isinstance(holder, type):
        setattr(holder, key, value)
    else:
        object.__setattr__(holder, key, value)  # a frozen dataclass too


def _is_per_process(ours: Any, theirs: Any, sender: int) -> bool:
    """Whether each import makes its own: a name with the process's number, or a scratch folder."""
    if type(ours) is not type(theirs):
        return False
    if isinstance(ours, TemporaryDirectory):
        return True
    if not isinstance(ours, int | str | os.PathLike):
        return False
    ours, theirs = str(ours), str(theirs)
    if ours == theirs or ours == theirs.replace(str(sender), str(os.getpid())):
        return True
    same = len(os.path.commonprefix([ours, theirs]))  # noqa: RUF071
    made = ours[:same] + ours[same:].partition(os.sep)[0]
    is_new = os.path.exists(made) and os.path.getctime(made) >= _STARTED
    return is_new and len(ours) == len(theirs) and ours[same + 8 :] == theirs[same + 8 :]


def _spelt(address: Address) -> str:
    return ".".join(map(str, address))
