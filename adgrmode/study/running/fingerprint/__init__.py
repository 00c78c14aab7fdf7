"""Fingerprints of the source that decides a run."""

import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import adgrmode
from adgrmode.study.running.fingerprint.program import Program, short_hash

_PACKAGE = Path(adgrmode.__file__).parent
_RUNNER = "adgrmode.study.running.cells"
# These have no say in a benchmark's run. tests/study/running/test_coverage.py holds them to that.
_BYSTANDERS = (
    *(f"adgrmode.{name}." for name in ("study", "plotting", "_released", "_inputs")),
    *(f"adgrmode.engine.{name}." for name in ("_workers", "_autosave", "_resuming", "checkpoint")),
    *(f"adgrmode.{name}." for name in ("engine._frames", "engine.portable", "problems.from_pymoo")),
)
_TABLES = (
    "adgrmode.algorithms._REGISTRY",
    "adgrmode.problems.SCALABLE",
    "adgrmode.problems.FIXED",
)


def _read() -> dict[Path, bytes]:
    def counts(name: str) -> bool:
        importable = all(part.isidentifier() for part in name.split("."))  # no editor's backup
        return name == _RUNNER or (importable and not f"{name}.".startswith(_BYSTANDERS))

    return {path: path.read_bytes() for path in _PACKAGE.rglob("*.py") if counts(_name(path))}


def _name(path: Path) -> str:
    return ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)


def _program(files: dict[Path, bytes]) -> Program:
    return Program({_name(path): text for path, text in files.items()}, _BYSTANDERS, _TABLES)


def _restart(paths: Iterable[Path]) -> RuntimeError:
    return RuntimeError(
        f"{', '.join(sorted(path.name for path in paths))} changed after adgrmode was imported. "
        "Restart Python: not even a reload reaches the kernels that are already compiled."
    )


# Read on import, so that the fingerprints describe the code that is loaded.
_LOADED = _read()
if _late := [p for p in _LOADED if adgrmode._IMPORTED_AT < p.stat().st_mtime <= time.time()]:
    raise _restart(_late)


@cache
def _loaded() -> Program:
    return _program(_LOADED)


def ships(thing: object) -> bool:
    """Whether the class of ``thing`` is one of the package's own."""
    return type(thing).__module__ in _loaded().modules


def _reached(program: Program, names: tuple[str, ...]) -> dict[str, str]:
    return program.reached(names, runner=f"{_RUNNER}.Cell")


@cache
def manifest(*names: str) -> dict[str, str]:
    """A hash for each definition that the runner and these modules or classes can reach."""
    return _reached(_loaded(), names)


@cache
def fingerprint(*modules: str) -> str:
    """One hash for the :func:`manifest` of ``modules``, which may also be classes' full names."""
    return short_hash(repr([sorted(modules), sorted(manifest(*modules).items())]))


def edited(earlier: dict[str, str], today: dict[str, str]) -> list[str]:
    """The definitions that differ between two manifests: changed ones, or else new and gone."""
    shared = earlier.keys() & today.keys()
    # An older release wrote further hashes after a dash.
    changed = [name for name in shared if earlier[name].partition("-")[0] != today[name]]
    return sorted(changed or earlier.keys() ^ today.keys())


def require_as_loaded(roots: Iterable[tuple[str, ...]]) -> None:
    """Refuse to go on if any of these fingerprints is no longer that of the files."""
    if (files := _read()) == _LOADED:
        return
    try:
        on_disk = _program(files)
        if all(_reached(on_disk, names) == manifest(*names) for names in set(roots)):
            return
    except SyntaxError:
        pass
    raise _restart(path for path in files | _LOADED if files.get(path) != _LOADED.get(path))
