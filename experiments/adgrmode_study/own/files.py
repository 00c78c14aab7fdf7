"""What ``mine.py:Knee`` stands for. A relative path starts from the current folder."""

import re
import sys
from functools import lru_cache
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
    space = vars(_module(path, path.read_bytes()))
    if parts["name"] in space:
        return space[parts["name"]]
    offered = [name for name, thing in space.items() if _is_offered(name, thing, space["__name__"])]
    if not offered:
        raise ValueError(f"{path} defines no algorithm and no problem.")
    if not parts["name"]:
        raise ValueError(f"Say what to take from the file, as in {parts['path']}:{offered[0]}.")
    return space[checks.find_name(parts["name"], offered, f"name in {path.name}")]


def _is_offered(name: str, thing: Any, module: str) -> bool:
    """Whether the file made ``thing``: a class, a function, an algorithm or a problem."""
    made = getattr(thing, "__module__", None) == module or isinstance(thing, Algorithm | Problem)
    return made and not name.startswith("_")


@lru_cache(maxsize=32)
def _module(path: Path, source: bytes) -> ModuleType:
    """Run the file. It is left out of ``sys.modules``, so workers are sent its code by value."""
    module = ModuleType("_file_" + re.sub(r"\W", "_", path.stem))
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:  # for the files beside it that it imports
        sys.path.append(str(path.parent))
    sys.modules[module.__name__] = module  # where dataclasses look for it
    try:
        with mistakes.reported(f"{path.name} could not be loaded"):
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    finally:
        sys.modules.pop(module.__name__, None)
    return module
