"""What has been replaced in the library since it was imported, by hand or by ``%autoreload``."""

import sys
from collections.abc import Collection, Iterable, Iterator
from operator import is_
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

_WITH_KERNELS = "adgrmode.kernels.", "adgrmode.algorithms.", "adgrmode.problems."
_ADDED_BY_PYTHON = {"__annotations__", "__slotnames__"}


class Patch(NamedTuple):
    """A name that no longer means what its file says."""

    module: str
    name: str
    owner: type | None = None
    """The class, if it is an attribute of one that was set."""

    def __str__(self) -> str:
        return f"{self.owner.__name__ if self.owner else self.module}.{self.name}"


class _Namespace:
    """A module's or a class's names, and what they held."""

    def __init__(self, module: str, owner: Any) -> None:
        self.module, self.owner = module, owner
        self.is_class = isinstance(owner, type)
        self.values = dict(vars(owner))
        names = [name for name in filter(self._counts, self.values) if _contents(self.values[name])]
        self.contents = {name: _contents(self.values[name]) for name in names}

    def _counts(self, name: str) -> bool:
        return name not in _ADDED_BY_PYTHON if self.is_class else not name.startswith("__")

    def patches(self) -> Iterator[Patch]:
        today = vars(self.owner)
        if not _identical(today.values(), self.values.values()):
            # A name that is new in a module hides nothing. In a class, it may hide a parent's.
            names = {*self.values, *today} if self.is_class else self.values
            for name in filter(self._counts, sorted(names)):
                if today.get(name, self) is not self.values.get(name, self):
                    yield Patch(self.module, name, self.owner if self.is_class else None)
        for name, before in self.contents.items():
            now = _contents(self.values[name])
            if not (before == now if isinstance(before[0], bytes) else _identical(before, now)):
                yield Patch(self.module, f"{self.owner.__name__}.{name}" if self.is_class else name)


def _contents(value: Any) -> list[Any]:
    """What can change in a value that stays the same object."""
    if isinstance(value, FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__]
    if isinstance(value, np.ndarray):
        return [value.tobytes()]
    if isinstance(value, dict):
        return [*value, *value.values()]
    return list(value) if isinstance(value, list) else []


def _identical(before: Collection[Any], now: Collection[Any]) -> bool:
    return len(before) == len(now) and all(map(is_, before, now))


_NAMESPACES: dict[str, list[_Namespace]] = {}  # of each module, and then of its classes
_CLASSES: dict[type, _Namespace] = {}


def watch(modules: Iterable[str]) -> None:
    """Record these modules and their classes as they are now."""
    for name in modules:
        module = sys.modules[name]
        classes = [v for v in vars(module).values() if isinstance(v, type) and v.__module__ == name]
        if name not in _NAMESPACES:
            _CLASSES.update({kind: _Namespace(name, kind) for kind in classes})
            _NAMESPACES[name] = [_Namespace(name, module), *map(_CLASSES.__getitem__, classes)]


def patches(modules: Iterable[str] | None = None) -> list[Patch]:
    """The patches in these of the watched modules, or in all."""
    names = _NAMESPACES if modules is None else modules
    spaces = [space for name in names for space in _NAMESPACES.get(name, ())]
    return [patch for space in spaces for patch in space.patches()]


def class_is_patched(kind: type) -> bool:
    """Whether a class of ours, or one that it inherits from, has a patch."""
    return any(any(_CLASSES[base].patches()) for base in kind.__mro__ if base in _CLASSES)


def refusal(patch: Patch) -> ValueError:
    """The error for a patch that would not, or not everywhere, take effect."""
    return ValueError(
        f"{patch} was changed in memory, where compiled kernels and other modules keep the old "
        "value. Undo that or restart Python; then edit its file, or write a subclass."
    )


def require_effective() -> None:
    """Refuse a change to a kernel, or to a constant that is compiled into one."""
    for module, (space, *_) in _NAMESPACES.items():
        if module.startswith(_WITH_KERNELS):
            for patch in space.patches():
                if module.startswith("adgrmode.kernels.") or patch.name in _compiled_names(space):
                    raise refusal(patch)


def _compiled_names(space: _Namespace) -> set[str]:
    """The names that a module's kernels read, directly or through the functions that they call."""
    waiting = [
        value.py_func
        for value in space.values.values()
        if not isinstance(value, ModuleType) and hasattr(value, "py_func")
    ]
    names: set[str] = set()
    while waiting:
        function = waiting.pop()
        if isinstance(function, FunctionType) and function.__module__ == space.module:
            new = set(function.__code__.co_names) - names
            names |= new
            waiting += map(space.values.get, new)
    return names


def watch_library() -> None:
    """Record the library, once it is imported. Its list of algorithms is the user's to extend."""
    changing = "adgrmode._patches", "adgrmode._compiling"
    loaded = [name for name in sys.modules if name.startswith("adgrmode.")]
    watch(n for n in loaded if n != "adgrmode.algorithms" and not n.startswith(changing))
