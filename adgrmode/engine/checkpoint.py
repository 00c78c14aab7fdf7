"""A run's file: a NumPy ``.npz`` archive with no pickles.

A history would make each save longer than the last. So while one grows, a save appends another
archive, behind ``SEPARATOR``, with the run's state and only the new evaluations. Once those
outweigh the first archive, the file is written anew as one. An archive that a kill cut short
is passed over.
"""

import io
import json
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from adgrmode._files import write_atomically
from adgrmode.engine import seen
from adgrmode.engine.evaluations import Evaluations, History, joined
from adgrmode.engine.population import Population
from adgrmode.engine.state import Pending, Snapshot
from adgrmode.problems.arguments import label
from adgrmode.problems.outputs import Extras
from adgrmode.problems.tables import cells

__all__ = ["FORMAT", "Saver", "Snapshot", "read_checkpoint", "write_checkpoint"]

FORMAT = 2
SEPARATOR = b"\n\x00adgrmode: the run goes on\x00\xff\n"
DAMAGE = (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError, NotImplementedError)
Arrays = dict[str, Any]


def write_checkpoint(path: Path, settings: dict[str, Any], now: Snapshot) -> None:
    """Store a run's settings and state, atomically."""
    write_atomically(path, _archive(settings, now, 0))


class Saver:
    """Saves one run again and again, in a total time that is linear in its history."""

    def __init__(self) -> None:
        self._file: tuple[int, ...] = ()
        self._last: Evaluations | None = None
        self._saved = self._whole = 0

    def save(self, path: Path, settings: dict[str, Any], now: Snapshot, whole: bool) -> None:
        """Append to the file if it is as this left it, unless it is wanted ``whole``."""
        file, self._file, pieces = self._file, (), now.history.pieces if now.history else []
        length = now.history.length if now.history else 0
        goes_on = 0 < self._saved <= length and pieces[self._saved - 1] is self._last
        if not whole and goes_on and file and file == _identity(path) and file[0] < 2 * self._whole:
            _append(path, SEPARATOR + _archive(settings, now, self._saved))
            self._file = _identity(path)
        else:
            write_checkpoint(path, settings, now)
            self._file = _identity(path)
            self._whole = self._file[0] if self._file else 0
        self._saved, self._last = length, pieces[length - 1] if length else None


def _identity(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except FileNotFoundError:
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ino, status.st_dev


def _append(path: Path, content: bytes) -> None:
    try:
        with path.open("ab") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, f"Could not write {path}: {error.strerror}") from error


def _archive(settings: dict[str, Any], now: Snapshot, saved: int) -> bytes:
    """The state, and the history after its first ``saved`` pieces."""
    header = {"format": FORMAT, "settings": settings, "history": now.history is not None}
    counts = ("generation", "invalid", "evaluations", "widths", "raised")
    arrays: Arrays = {"header": json.dumps(header | {key: getattr(now, key) for key in counts})}
    arrays |= {"rng": now.rng} | {f"memory.{key}": value for key, value in now.memory.items()}
    if now.history is not None:  # which tells the same, and need not be written again
        arrays.pop(f"memory.{seen.KEY}", None)
    if now.population is not None:
        arrays |= now.population._asdict() | _extras_arrays("extras", now.extras)
    if now.asked is not None:
        arrays["asked"] = now.asked
    if now.pending is not None:
        arrays |= {"pending.rows": now.pending.rows} | _arrays("pending", now.pending.values)
    if now.history is not None and (pieces := now.history.since(saved)):
        arrays |= _arrays("history", joined(pieces))
    content = io.BytesIO()
    np.savez(content, **arrays)
    return content.getvalue()


def _arrays(name: str, points: Evaluations) -> Arrays:
    arrays = {f"{name}.{key}": np.asarray(getattr(points, key)) for key in Evaluations._fields[:3]}
    return arrays | _extras_arrays(f"{name}.extras", points.extras)


def _extras_arrays(name: str, extras: Extras) -> Arrays:
    """A column of floats is an array. The names, and all other columns, are JSON."""
    arrays, listed = {}, {}
    for i, (key, column) in enumerate(extras.items()):
        if column.dtype == float:
            arrays[f"{name}.{i}"] = column
        listed[key] = None if column.dtype == float else [_plain(cell) for cell in column]
    return arrays | {name: np.frombuffer(json.dumps(listed).encode(), np.uint8)} if extras else {}


def _plain(value: Any) -> Any:
    """An output as JSON can hold it. What it cannot becomes text."""
    if isinstance(value, np.generic) and value.dtype.kind in "fiub":
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiubU":
        return {"array": [value.tolist(), value.dtype.str]}
    if isinstance(value, Mapping):
        return {"dict": [[_plain(key), _plain(each)] for key, each in value.items()]}
    if isinstance(value, tuple):
        return {"tuple": [_plain(each) for each in value]}
    return [_plain(each) for each in value] if isinstance(value, list) else label(value)


def _revived(marked: dict[str, Any]) -> Any:
    ((kind, value),) = marked.items()
    return np.array(*value) if kind == "array" else dict(value) if kind == "dict" else tuple(value)


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return [_cell(each) for each in value]
    if isinstance(value, dict):
        return _revived({kind: _cell(each) for kind, each in value.items()})
    return value


def _extras(name: str, arrays: Arrays) -> Extras:
    listed = json.loads(arrays[name].tobytes()) if name in arrays else {}
    return {
        key: arrays[f"{name}.{i}"] if column is None else cells(map(_cell, column))
        for i, (key, column) in enumerate(listed.items())
    }


def _evaluations(name: str, arrays: Arrays) -> Evaluations:
    X, reported, widths = (arrays[f"{name}.{key}"] for key in Evaluations._fields[:3])
    return Evaluations(X, reported, tuple(widths.tolist()), _extras(f"{name}.extras", arrays))


def _opened(content: bytes) -> Arrays:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return dict(archive)


def read_checkpoint(path: Path) -> tuple[dict[str, Any], Snapshot]:
    """The settings and state in a checkpoint."""
    contents, archives = path.read_bytes().split(SEPARATOR), list[Arrays]()
    try:
        for content in contents:
            try:
                archives.append(_opened(content))
            except DAMAGE:
                if not archives or len(archives) < len(contents) - 1:
                    raise
        header = json.loads(str(archives[-1]["header"]))
        if header["format"] > FORMAT:
            raise RuntimeError(
                f"{path} has format {header['format']}: upgrade adgrmode to read it."
            )
        return header["settings"], _snapshot(header, archives)
    except DAMAGE as error:
        message = f"{path} is damaged or is not a checkpoint. It was left as it is."
        raise ValueError(message) from error


def _snapshot(header: dict[str, Any], archives: list[Arrays]) -> Snapshot:
    arrays, prefix, generation = archives[-1], "memory.", header["generation"]
    memory = {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}
    started = generation >= 0 or "X" in arrays
    population = Population(*(arrays[key] for key in Population._fields)) if started else None
    state = generation, header["invalid"], arrays["rng"], memory, population, arrays.get("asked")
    if header["format"] == 1:
        return Snapshot(*state)
    pending = None
    if "pending.rows" in arrays:
        pending = Pending(arrays["pending.rows"], _evaluations("pending", arrays))
    pieces = [_evaluations("history", each) for each in archives if "history.X" in each]
    return Snapshot(
        *state,
        header["evaluations"],
        tuple(header["widths"]),
        _extras("extras", arrays),
        pending,
        History(pieces, len(pieces)) if header["history"] else None,
        tuple(header["raised"]),
    )
