"""What ``mine.py:Knee`` stands for. A relative path starts from the current folder."""

import ast
import re
import sys
from functools import lru_cache
from importlib import invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from adgrmode import checks
from adgrmode.algorithms import Algorithm
from adgrmode.problems import Problem
from adgrmode_study.own import mistakes

_REFERENCE = re.compile(r"(?P<path>.+\.py)(?::(?P<name>.*))?")


def is_reference(text: str) -> bool:
    """Whether ``text`` names a Python file, or something in one."""
    return _REFERENCE.fullmatch(text.strip()) is not None


def load(reference: str) -> Any:
    """The thing that ``FILE.py:Name`` names, from the file as it is now."""
    parts = _REFERENCE.fullmatch(reference.strip())
    assert parts
    path = Path(parts["path"]).expanduser().resolve()
    if not path.is_file():
        raise ValueError(f"There is no file {path}, which {reference.strip()!r} asks for.")
    if str(path.parent) not in sys.path:  # for the files beside it that it imports
        sys.path.append(str(path.parent))
    _require_neighbours(path)
    space = vars(_module(path, path.read_bytes()))
    if parts["name"] in space:
        return space[parts["name"]]
    offered = [name for name, thing in space.items() if _is_offered(name, thing, space["__name__"])]
    if not offered:
        raise ValueError(f"{path} defines no algorithm and no problem.")
    if not parts["name"]:
        raise ValueError(f"Say what to take from the file, as in {parts['path']}:{offered[0]}.")
    return space[checks.find_name(parts["name"], offered, f"name in {path.name}")]


def _require_neighbours(path: Path) -> None:
    """Refuse a file if an import in it, or in those beside it, would get a neighbour's namesake."""
    invalidate_caches()
    files = [path]
    for file in files:
        for name in _imported_by(file):
            beside = PathFinder.find_spec(name, [str(path.parent)])
            if beside is None or beside.origin is None:
                continue
            found = getattr(find_spec(name), "origin", None)
            if Path(str(found)).resolve() != Path(beside.origin).resolve():
                raise ValueError(
                    f"{file} imports {name}, which here is {found} and not the one beside it. "
                    "Python has one module of each name: rename one of the two."
                )
            folders = map(Path, beside.submodule_search_locations or ())
            sources = [f for folder in folders for f in folder.rglob("*.py")]
            files += [f for f in sources or [Path(beside.origin)] if f not in files]


def _imported_by(file: Path) -> set[str]:
    """The packages and top-level modules that a file imports, inside functions too."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (SyntaxError, ValueError):  # running it will say so
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [str(n.module) for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
    return {name.partition(".")[0] for name in names}


def _is_offered(name: str, thing: Any, module: str) -> bool:
    """Whether the file made ``thing``: a class, a function, an algorithm or a problem."""
    made = getattr(thing, "__module__", None) == module or isinstance(thing, Algorithm | Problem)
    return made and not name.startswith("_")


@lru_cache(maxsize=32)
def _module(path: Path, source: bytes) -> ModuleType:
    """Run the file. It is left out of ``sys.modules``, so workers are sent its code by value."""
    module = ModuleType("_file_" + re.sub(r"\W", "_", path.stem))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # where dataclasses look for it
    try:
        with mistakes.reported(f"{path.name} could not be loaded"):
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    finally:
        sys.modules.pop(module.__name__, None)
    return module
