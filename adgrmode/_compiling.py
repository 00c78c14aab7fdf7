"""A disk cache for the kernels that follows edits, and the notice that one is being compiled.

Numba watches only the file that defines a function, so a cached kernel would outlive an
edit to a kernel that it calls or a constant that it imports. Each module therefore caches
in a folder named after all the source that it depends on.
"""

import ast
import gc
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import numba
from numba.core import caching, event

from adgrmode import _patches


class _Source(NamedTuple):
    path: Path
    modified: int
    text: bytes
    imports: set[str]


def _imports(node: ast.AST, package: str | None) -> Iterator[str]:
    """The modules from which a module's globals come. A kernel sees no others."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            with suppress(ImportError):
                parent = resolve_name("." * child.level + (child.module or ""), package)
                names = (f"{parent}.{alias.name}" for alias in child.names)
                yield from (name if name in sys.modules else parent for name in names)
        elif not isinstance(child, ast.FunctionDef | ast.ClassDef | ast.expr):
            yield from _imports(child, package)


def _library(name: str, importer: str) -> bool:
    """Whether a module is Python's or another installed package's, which nobody edits."""
    top = name.partition(".")[0]
    if top in ("adgrmode", importer.partition(".")[0]):
        return False
    folders = set(Path(getattr(sys.modules.get(name), "__file__", None) or "").parts)
    return top in sys.stdlib_module_names or bool(folders & {"site-packages", "dist-packages"})


@cache
def _source(name: str) -> _Source | None:
    """A module's source as it was when first needed, which is as it was imported."""
    module = sys.modules.get(name)
    path = Path(getattr(module, "__file__", None) or "")
    if module is None or path.suffix != ".py" or not path.is_file():
        return None
    modified, text = path.stat().st_mtime_ns, path.read_bytes()
    imports = _imports(ast.parse(text), module.__package__)
    return _Source(path, modified, text, {each for each in imports if not _library(each, name)})


@cache
def _sources(name: str) -> list[_Source]:
    """The source of a module and of all that it imports, apart from libraries."""
    found: dict[str, _Source] = {}
    waiting = [name]
    while waiting:
        next_name = waiting.pop()
        source = _source(next_name)
        if source and next_name not in found:
            found[next_name] = source
            waiting += source.imports
    return [found[each] for each in sorted(found)]


def _homes() -> Iterator[Path]:
    """Where a cache may go, best first."""
    config: Any = numba.config
    if config.CACHE_DIR:
        yield Path(config.CACHE_DIR)
    yield Path(__file__).parent / "__pycache__"
    with suppress(RuntimeError):  # no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "adgrmode"
    with suppress(OSError, AttributeError):
        private = Path(tempfile.gettempdir()) / f"adgrmode-{os.getuid()}"
        private.mkdir(0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid():  # the cache is code: trust nobody else's
            yield private


@cache
def _folder(name: str) -> Path | None:
    """A module's folder in the first place that can be written to, if there is one."""
    if not _sources(name):
        return None
    stamp = hashlib.sha256(b"\0".join([name.encode(), *(s.text for s in _sources(name))]))
    for home in _homes():
        with suppress(OSError):
            folder = home / f"kernels-{stamp.hexdigest()[:12]}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


class _Locator:
    """Tells numba the folder. Numba's own locators fall back on folders that ignore edits."""

    def __init__(self, function: Any, file: str) -> None:
        self._function, self._py_file = function, file

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_folder(self._function.__module__))

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> str:
        return Path(self.get_cache_path()).name

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _Cache(caching.FunctionCache):
    """Out of use once a source is edited: after a reload, old and new code may be mixed."""

    _impl_class: Any = _Implementation

    def _unedited(self) -> bool:
        sources = _sources(self._py_func.__module__)
        return all(source.path.stat().st_mtime_ns == source.modified for source in sources)

    def load_overload(self, signature: Any, context: Any) -> Any:
        _patches.require_effective()  # or a patch could be compiled in, and kept
        with suppress(OSError):
            return super().load_overload(signature, context) if self._unedited() else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next compilation
            if self._unedited():
                super().save_overload(signature, compiled)


class _Compiling(event.Listener):
    """Hears our kernels being compiled. Collecting garbage would add a tenth to that time."""

    said = False
    seconds = 0.0

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.open: list[tuple[bool, float]] = []

    def on_start(self, started: Any) -> None:
        self.open.append((gc.isenabled(), monotonic()))
        if str(started.data["dispatcher"].py_func.__module__).startswith("adgrmode."):
            gc.disable()
            if not (self.quiet or _Compiling.said):
                _Compiling.said = True
                text = "adgrmode is compiling its kernels, which takes some seconds."
                print(text, "Later runs reuse them.", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        if not self.open:  # another thread's, begun before we listened
            return
        collecting, since = self.open.pop()
        if collecting:
            gc.enable()
        if not self.open:
            _Compiling.seconds += monotonic() - since


def working_clock() -> float:
    """Seconds on a clock that stands still during :func:`announcing`'s compilations."""
    return monotonic() - _Compiling.seconds


@contextmanager
def announcing(quiet: bool) -> Iterator[None]:
    """A context that says, once a process, when a kernel has to be compiled."""
    listener = _Compiling(quiet)
    try:
        with event.install_listener("numba:compile", listener):
            yield
    finally:
        while listener.open:  # another thread is compiling, and we will not hear the end
            listener.on_end(None)


def keep_on_disk(compiled: Any) -> None:
    """Give a Numba function the cache, if there is a place for it."""
    if not hasattr(compiled, "py_func"):
        raise ImportError("adgrmode's kernels run only compiled: unset NUMBA_DISABLE_JIT.")
    if _folder(compiled.py_func.__module__):
        compiled._cache = _Cache(compiled.py_func)
