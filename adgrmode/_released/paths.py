"""Released module paths that have moved. They still import, through this one table."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# A released module, and the modules that now hold its names. One that stayed lists itself.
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
    "algorithms.plus": "algorithms.plus kernels.breeding kernels.truncation _released.plus",
    "study.campaign": "study.running.campaign study.running.published",
    "engine.equalities": "_released.runs",
    "engine.evaluations": "_released.runs",
    "engine.known": "_released.runs",
    "engine.proposing": "_released.runs",
    "engine.seen": "_released.runs",
    "engine.state": "_released.runs",
    "engine.stepping": "_released.runs",
    "study.executors": "study.running.executors",
    "study.fingerprint": "study.running.fingerprint",
    "study.progress": "study.running.progress",
    "study.provenance": "study.running.provenance",
    "study.store": "study.running.store",
    "study.verify": "study.running.verify _released.leads",
    "study.worker": "study.running.worker",
    "study.runs": "study.running.cells",
    "study.grids": "study.running.planning",
    "study.ledger": "_released.ledger",
    "study.fronts": "study.running.solutions",
    "study.paper": "study.judging.paper",
    "study.statistics": "study.judging.statistics",
    "study.claims": "study.judging.claims study.showing.tables.verdicts",
    "study.leads": "_released.leads study.judging.oddities study.showing.tables.verdicts",
    "study.display": "study.showing.display",
    "study.style": "study.showing.figures.style",
    "study.tables": "study.showing.tables.comparisons study.judging.tallies",
    "study.rank_tables": "study.showing.tables.ranks study.judging.ranks",
    "study.setup_tables": "study.showing.tables.setup",
    "study.figures": "study.showing.figures.comparisons",
    "study.front_figures": "study.showing.figures.fronts",
    "study.narrative": "study.showing.narrative",
    "study.headline": "study.showing.headline study.building.publishing _released.pages",
    "study.timings": "study.showing.tables.speed study.judging.speed _released.targets",
    "study.ablations": "study.showing.tables.variants",
    "study.schedules": "study.showing.tables.schedules",
    "study.designs": "study.showing.tables.designs",
    "study.notebooks": "study.building.notebooks",
    "study.expected": "study.building.expected",
    "study.judging.speed": "study.judging.speed _released.targets",
    "study.showing.headline": "study.showing.headline _released.pages",
    "study.showing.peers": "study.showing.peers _released.pages",
    "study.showing.walkthrough": "study.showing.walkthrough _released.pages",
    "study.showing.tables": "study.showing.tables _released.targets",
    "study.showing.tables.schedules": "study.showing.tables.schedules _released.pages",
    "study.showing.tables.speed": "study.showing.tables.speed _released.targets",
}


def _homes(name: str) -> list[str]:
    package, _, path = name.partition(".")
    return [f"adgrmode.{home}" for home in MOVED.get(path, "").split() if package == "adgrmode"]


def _moved_name(module: str, name: str) -> Any:
    if name == "__all__":  # for `import *`
        names = {key for home in _homes(module) for key in vars(import_module(home))}
        return sorted(key for key in names if not key.startswith("_"))
    others = [] if name.startswith("__") else [home for home in _homes(module) if home != module]
    for home in map(import_module, others):
        if hasattr(home, name):
            return getattr(home, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Stayed(SourceFileLoader):
    """Loads a module that stayed, and lets it find the names that left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_name, module.__name__)


class _Importer:
    """Serves a moved module as its new self, and a split one as the names of its parts."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in _homes(name):
            spec = PathFinder.find_spec(name, path)
            if spec and isinstance(spec.loader, SourceFileLoader):
                spec.loader = _Stayed(name, spec.loader.path)
            return spec
        return ModuleSpec(name, self) if _homes(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(home) for home in _homes(module.__name__)]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in reversed(homes):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})


def moved_module(package: str, name: str) -> Any:
    """A package's ``__getattr__``, so that ``adgrmode.grid`` works with no import of its own."""
    if not _homes(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


sys.meta_path.insert(0, _Importer())
