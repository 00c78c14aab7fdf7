"""Imports run one way. Those inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = ROOT / "adgrmode", ROOT / "experiments/adgrmode_study", ROOT / "book/adgrmode_book"
# A module imports from its own layer and those before it. The longest match places a module.
LAYERS = [
    ("adgrmode", "_files _warn checks _compiling _origins _patches _steps _subclasses"),
    ("adgrmode", "kernels"),
    ("adgrmode", "_evaluations _schema"),
    ("adgrmode", "_inputs"),
    ("adgrmode", "engine._calling engine._mapping"),  # a problem evaluates itself through these
    ("adgrmode", "problems algorithms"),
    ("", "adgrmode"),  # the engine and what a user calls
    ("adgrmode_study", "_assignments _matplotlibrc columns folders labels"),
    ("adgrmode_study", "notebook own parameters protocol readings running"),
    ("adgrmode_study", "judging"),
    ("adgrmode_study", "showing"),
    ("", "adgrmode_study"),
    ("", "adgrmode_book"),
]
PLACES = {
    f"{package}.{name}".lstrip("."): place
    for place, (package, names) in enumerate(LAYERS)
    for name in names.split()
}
PATHS = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for package in PACKAGES
    for path in package.rglob("*.py")
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in PATHS else node.module


IMPORTS = {module: set(imported(path)) for module, path in PATHS.items()}
EDGES = [(module, name) for module, names in IMPORTS.items() for name in sorted(names)]


def layer(module):
    return PLACES[module] if module in PLACES else layer(module.rpartition(".")[0])


def test_layers_import_downwards():
    assert not [(a, b) for a, b in EDGES if b in PATHS and layer(b) > layer(a)]


def test_there_is_no_cycle():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= PATHS.keys()


def test_judging_draws_nothing_and_writes_no_cache_or_address():
    barred = (
        "matplotlib",
        "IPython",
        "html",
        "adgrmode.plotting",
        "adgrmode_study.running.json_cache",
    )
    barred += tuple(f"adgrmode_study.running.{name}" for name in ("floor_store", "curve_store"))
    judging = [module for module in PATHS if ".judging." in module]
    assert not [(a, b) for a, b in EDGES if a in judging and b.startswith(barred)]
    assert not [module for module in judging if ".html" in PATHS[module].read_text("utf-8")]


def test_neither_judging_nor_showing_starts_a_campaign():
    starters = {"run_grid", "run_cells", "run_reading", "run_readings", "run_steps", "all_of"}
    starters |= {"fetch", "floors_of", "curves_of", "measure", "minimize", "solve", "record"}
    found = [
        (module, node.lineno)
        for module, path in PATHS.items()
        if module.startswith(("adgrmode_study.judging", "adgrmode_study.showing"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in starters
    ]
    assert not found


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

    library = {module: path for module, path in PATHS.items() if module.startswith("adgrmode.")}
    assert not {module: trespasses(path) for module, path in library.items() if trespasses(path)}
