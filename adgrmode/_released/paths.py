"""Released module paths that have moved. They still import, through :class:`Forwarder`."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

# A released module, and the modules that now hold the names that left it.
MOVED = {
    "_jit": "kernels.jit",
    "_simd": "kernels.simd",
    "directions": "kernels.directions",
    "dominance": "kernels.dominance",
    "geometry": "kernels.geometry",
    "grid": "kernels.grid",
    "indicators": "kernels.indicators",
    "operators": "kernels.operators",
    "ranking": "kernels.ranking",
    "rng": "kernels.rng",
    "volume": "kernels.volume",
    "checkpoint": "engine.checkpoint",
    "population": "engine.population",
    "kernels.jit": "_compiling",
    "algorithms.plus": "kernels.breeding kernels.truncation _released.plus",
    "engine.equalities": "_released.runs",
    "engine.evaluations": "_released.runs",
    "engine.known": "_released.runs",
    "engine.proposing": "_released.runs",
    "engine.seen": "_released.runs",
    "engine.state": "_released.runs",
    "engine.stepping": "_released.runs",
}
# Released packages that moved with all their modules. The first match counts.
RENAMED = {
    "adgrmode.study.building": "adgrmode_book",
    "adgrmode.study.__main__": "adgrmode_book.__main__",
    "adgrmode.study": "adgrmode_study",
}
# Where those are in a checkout, for one that was installed before they moved.
_FOLDERS = {"adgrmode_study": "experiments", "adgrmode_book": "book"}


class Forwarder:
    """Finds modules under their released paths, and names in the modules that they have left.

    Args:
        homes: For a module's full name, the other modules that hold its released names.
    """

    def __init__(self, homes: Callable[[str], list[str]]) -> None:
        self.homes = homes

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not self.homes(name):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        spec.loader = _Stayed(name, spec.loader.path, self)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved is its new self. One that was split finds names in its parts."""
        first, *others = self.homes(module.__name__)
        if others:
            vars(module)["__getattr__"] = partial(self.moved_name, module.__name__)
        else:
            sys.modules[module.__name__] = import_module(first)

    def moved_name(self, module: str, name: str) -> Any:
        """A module's ``__getattr__``."""
        if name == "__all__":  # for `import *`
            return sorted(self._public_names(module))
        if not name.startswith("__"):
            for home in map(import_module, self.homes(module)):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    def moved_module(self, package: str, name: str) -> Any:
        """A package's ``__getattr__``, so that ``adgrmode.grid`` needs no import of its own."""
        if not self.homes(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    def _public_names(self, module: str) -> set[str]:
        own = {name for name in vars(import_module(module)) if not name.startswith("_")}
        return own.union(*map(self._public_names, self.homes(module)))


class _Stayed(SourceFileLoader):
    """Loads a module that stayed, and lets it find the names that left it."""

    def __init__(self, name: str, path: str, forwarder: Forwarder) -> None:
        super().__init__(name, path)
        self.moved_name = partial(forwarder.moved_name, name)

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = self.moved_name


class _Renamer:
    """Serves each module of the ``RENAMED`` packages as its new self."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in _FOLDERS:
            return PathFinder.find_spec(name, [str(Path(__file__).parents[2] / _FOLDERS[name])])
        new_name = _renamed(name)
        spec = find_spec(new_name) if new_name else None
        if spec is None:
            return None
        if name.endswith(".__main__"):  # `python -m` wants its code
            return spec_from_file_location(name, spec.origin)
        is_package = spec.submodule_search_locations is not None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_renamed(module.__name__))


def _renamed(name: str) -> str:
    for old, new in RENAMED.items():
        if f"{name}.".startswith(f"{old}."):
            return new + name.removeprefix(old)
    return ""


def _homes(name: str) -> list[str]:
    package, _, path = name.partition(".")
    if package != "adgrmode":
        return []
    return [f"adgrmode.{home}" for home in MOVED.get(path, "").split()]


def moved_module(name: str) -> Any:
    """The package's ``__getattr__``."""
    if name == "study":
        return import_module("adgrmode.study")
    return _FORWARDER.moved_module("adgrmode", name)


_FORWARDER = Forwarder(_homes)
sys.meta_path[:0] = _FORWARDER, _Renamer()
