"""Fingerprints of the source that decides a run. Comments and docstrings do not count."""

import ast
import hashlib
import time
from functools import cache
from pathlib import Path

import adgrmode

_PACKAGE = Path(adgrmode.__file__).parent
_RUNNER = "adgrmode.study.running.cells"
# Imported on the way, but with no say in a result: they look up names, draw, or hash.
_BYSTANDERS = {"adgrmode", "adgrmode.algorithms", "adgrmode.plotting", __name__}
_INDEX = "adgrmode.problems"  # counts itself, but imports problems that a run does not use


def _read(path: Path) -> tuple[str, set[str]]:
    """A module's code without its strings of prose, and the names that it imports."""
    if adgrmode._IMPORTED_AT < path.stat().st_mtime <= time.time():
        raise RuntimeError(f"{path.name} changed after adgrmode was imported. Restart Python.")
    tree, imports = ast.parse(path.read_text(encoding="utf-8")), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            parent = path.relative_to(_PACKAGE.parent).parts[: -node.level] if node.level else ()
            module = ".".join([*parent, *filter(None, [node.module])])
            imports |= {module, *(f"{module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Import):
            imports |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [
                line
                for line in node.body
                if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
            ]
    return ast.unparse(tree), imports


def _name(path: Path) -> str:
    parts = path.relative_to(_PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


# Read on import, so that the fingerprints describe the code that is loaded.
_MODULES = {
    _name(path): _read(path)
    for path in _PACKAGE.rglob("[_a-z]*.py")
    if "study" not in path.relative_to(_PACKAGE).parts or _name(path) == _RUNNER
}


def ships(thing: object) -> bool:
    """Whether the class of ``thing`` is one of the package's own."""
    return type(thing).__module__ in _MODULES


@cache
def fingerprint(*modules: str) -> str:
    """Hash the runner, ``modules``, and all that they import from the package."""
    used, waiting = set[str](), [_RUNNER, *modules]
    while waiting:
        name = waiting.pop()
        if name in _MODULES and name not in used | _BYSTANDERS:
            used.add(name)
            waiting += [] if name == _INDEX else _MODULES[name][1]
    code = "\n".join(f"{name}\n{_MODULES[name][0]}" for name in sorted(used))
    return hashlib.sha256(code.encode()).hexdigest()[:12]
