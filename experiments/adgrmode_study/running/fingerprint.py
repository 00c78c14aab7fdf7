"""Fingerprints of the source that decides a run.

A fingerprint is a hash of some modules and of all that they import, comments and docstrings
aside. For a run, those are ``scoring`` (and so the loop), its algorithm's and its problem's.
"""

import ast
import hashlib
import sys
import time
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any, NamedTuple

import adgrmode
from adgrmode import _origins

_PACKAGES = Path(adgrmode.__file__).parent, Path(__file__).parents[1]
# Hashed modules import these, and no run executes them: tests/study/running/test_coverage.py.
_LEFT_OUT = (
    "adgrmode.checks",
    "adgrmode.problems.base",
    "adgrmode._compiling",
    "adgrmode._subclasses",
)
_REQUIRED = "llvmlite", "moocore", "numba", "numpy", "scipy"  # wherever they are installed


class _File(NamedTuple):
    path: Path
    text: bytes
    modified: float


def _read_packages() -> dict[str, _File]:
    files = {}
    for package in _PACKAGES:
        for path in filter(Path.is_file, package.rglob("*.py")):
            name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
            file = _File(path, path.read_bytes(), path.stat().st_mtime)
            files[name.removesuffix(".__init__")] = file
    return files


# Read on import, so that the fingerprints describe the code that is loaded.
_LOADED = _read_packages()
_READ_AT = time.time()


def ships(thing: object) -> bool:
    """Whether ``thing`` is of one of the library's classes, with no method set on it."""
    kind = type(thing)
    module = kind.__module__
    if not (module.startswith("adgrmode.") and module in _LOADED):
        return False
    is_named = getattr(sys.modules[module], kind.__name__, None) is kind
    return is_named and not any(map(callable, vars(thing).values()))


@cache
def manifest(*modules: str) -> dict[str, str]:
    """A hash for each of these modules, and for each of ours that they lead to by imports."""
    hashes: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in hashes and name not in _LEFT_OUT:
            hashes[name] = source_hash(_LOADED[name].text)
            waiting += _imports(name)
    return dict(sorted(hashes.items()))


@cache
def fingerprint(*modules: str) -> str:
    """One hash for the :func:`manifest` of ``modules``."""
    return _short_hash(repr(list(manifest(*modules).items())))


def edited(earlier: dict[str, str], today: dict[str, str]) -> list[str]:
    """The modules that are in both manifests, and differ."""
    return sorted(name for name in earlier.keys() & today.keys() if earlier[name] != today[name])


def library_hash() -> str:
    """A hash of all of the library and of what runs it, as they were loaded."""
    return _short_hash(repr([_LOADED[name].text for name in _library()]))


def _library() -> list[str]:
    runners = [f"adgrmode_study.running.{name}" for name in ("cells", "loop", "scoring")]
    return sorted(name for name in _LOADED if name.partition(".")[0] == "adgrmode") + runners


def require_as_loaded(modules: Iterable[str] | None = None) -> None:
    """Refuse to go on if a file is not what is loaded: of these modules' fingerprint, or any."""
    names = _library() if modules is None else manifest(*modules)
    changed = [_LOADED[name].path.name for name in names if _has_changed(name)]
    if changed:
        raise RuntimeError(
            f"{', '.join(changed)} changed after adgrmode was imported. "
            "Restart Python: not even a reload reaches the kernels that are already compiled."
        )


def _has_changed(name: str) -> bool:
    file = _LOADED[name]
    if adgrmode._IMPORTED_AT < file.modified <= _READ_AT:
        return True
    try:
        text = file.path.read_bytes()
        return text != file.text and source_hash(text) != source_hash(file.text)
    except (OSError, SyntaxError):
        return True


@cache
def _imports(module: str) -> list[str]:
    """Our modules that ``module`` imports, inside functions too."""
    ours = []
    for name in _imported_names(module):
        home = name if name in _LOADED else name.rpartition(".")[0]
        if home in _LOADED:
            ours.append(home)
        elif not _is_installed(name.partition(".")[0]):
            raise ValueError(
                f"{module} imports {name}, where the cache would not see an edit. Move that code "
                "into the package, or your class out of it."
            )
    return ours


@cache
def _is_installed(package: str) -> bool:
    """Whether a package is Python's own or an installed one, which nobody edits; or is absent."""
    if package in sys.stdlib_module_names or package in _REQUIRED:
        return True
    spec = find_spec(package)
    if spec is None:
        return True
    place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
    return _origins.is_installed(place)


def _imported_names(module: str) -> Iterator[str]:
    file = _LOADED[module]
    package = module if file.path.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(file.text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{parent}.{alias.name}" for alias in node.names)


@cache
def source_hash(source: str | bytes) -> str:
    """A hash of Python source without its comments, docstrings and layout."""
    return _short_hash(_dump(ast.parse(source)))


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _dump(node: Any) -> str:
    """Like ``ast.dump``, without docstrings and without what varies between versions of Python.

    >>> _dump(ast.parse("-x", mode="eval").body)
    "UnaryOp(op=USub(),operand=Name(id='x'))"
    """
    if isinstance(node, list):
        return f"[{','.join(_dump(each) for each in node if not _is_docstring(each))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):
        fields["values"] = _f_string_pieces(node)
    parts = [
        f"{name}={_dump(value)}"
        for name, value in fields.items()
        if name not in ("ctx", "kind") and value not in (None, [])
    ]
    return f"{type(node).__name__}({','.join(parts)})"


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _f_string_pieces(node: ast.JoinedStr) -> list[str]:
    """Text and values in turn, however the parser has cut the text."""
    pieces = [""]
    for piece in node.values:
        if isinstance(piece, ast.Constant):
            pieces[-1] += str(piece.value)
        else:
            pieces += [_dump(piece), ""]
    return pieces
