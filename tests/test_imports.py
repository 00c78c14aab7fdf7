"""Imports run one way. Those inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import adgrmode
from adgrmode._released.paths import MOVED

PACKAGE = Path(adgrmode.__file__).parent
# A module imports from its own layer and those before it. The longest match places a module.
LAYERS = [
    "_files _released.paths _warn checks",
    "kernels",
    "_evaluations _schema",
    "_inputs",
    "problems algorithms",
    "adgrmode",  # the engine and what a user calls
    "study.readings study.protocol study.parameters study.labels study.notebook",
    "study.running study.records",
    "study.judging",
    "study.showing",
    "study.building",
    "study _released.leads _released.ledger _released.pages _released.targets",
]
PATHS = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
GONE = {f"adgrmode.{old}" for old in MOVED} - PATHS.keys()


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in PATHS or name in GONE else node.module


IMPORTS = {module: set(imported(path)) for module, path in PATHS.items()}
EDGES = [(module, name) for module, names in IMPORTS.items() for name in sorted(names)]


def layer(module):
    for place, names in enumerate(LAYERS):
        if module.removeprefix("adgrmode.") in names.split():
            return place
    return layer(module.rpartition(".")[0])


def test_layers_import_downwards():
    assert not [(a, b) for a, b in EDGES if b in PATHS and layer(b) > layer(a)]


def test_there_is_no_cycle():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= PATHS.keys()


def test_no_moved_path_is_used():
    assert not [(a, b) for a, b in EDGES if b in GONE]


def test_judging_neither_draws_nor_runs_campaigns():
    barred = "matplotlib", "IPython", "html", "adgrmode.plotting", "adgrmode_study.running.campaign"
    assert not [(a, b) for a, b in EDGES if ".judging" in a and b.startswith(barred)]


def test_no_module_of_the_library_reaches_into_anothers_private_attributes():
    def trespasses(path):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        used = {n.attr for n in nodes if isinstance(n, ast.Attribute) and not is_self(n.value)}
        own = {n.attr for n in nodes if isinstance(n, ast.Attribute) and is_self(n.value)}
        own |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        own |= {"_replace", "_asdict", "_fields", "_cache"}  # of named tuples, and numba's
        return {name for name in used - own if name[0] == "_" and name[-1] != "_"}

    def is_self(node):
        return isinstance(node, ast.Name) and node.id in ("self", "cls")

    library = {module: path for module, path in PATHS.items() if ".study" not in module}
    assert not {module: found for module, path in library.items() if (found := trespasses(path))}
