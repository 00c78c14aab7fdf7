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

from adgrmode._evaluations import Evaluations, History, Outputs, join, objects
from adgrmode._files import write_atomically
from adgrmode._inputs.choices import label
from adgrmode.algorithms import _visited
from adgrmode.engine._state import Finished, Snapshot
from adgrmode.engine.migrations import from_format_2
from adgrmode.engine.population import Population

FORMAT = 3
SEPARATOR = b"\n\x00adgrmode: the run goes on\x00\xff\n"
DAMAGE = (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError, NotImplementedError)
Arrays = dict[str, Any]
_RECORD = "X", "reported", "widths"  # what the file calls the first fields of Evaluations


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
    counts = ("generation", "invalid", "evaluations", "widths", "skipped", "labels", "pool_broke")
    arrays: Arrays = {"header": json.dumps(header | {key: getattr(now, key) for key in counts})}
    arrays |= {"rng": now.rng} | {f"memory.{key}": value for key, value in now.memory.items()}
    if now.history is not None:  # which tells the same, and need not be written again
        arrays.pop(f"memory.{_visited.KEY}", None)
    if now.population is not None:
        arrays |= now.population._asdict() | _output_arrays("extras", now.outputs)
    if now.asked is not None:
        arrays["asked"] = now.asked
    if now.finished:
        rows, records = now.merged()
        arrays |= {"pending.rows": rows} | _arrays("pending", records)
    pieces = [] if now.history is None else now.history.since(saved)
    if pieces:
        arrays |= _arrays("history", join(pieces))
    content = io.BytesIO()
    np.savez(content, **arrays)
    return content.getvalue()


def _arrays(name: str, points: Evaluations) -> Arrays:
    arrays = {
        f"{name}.{key}": np.asarray(field) for key, field in zip(_RECORD, points, strict=False)
    }
    return arrays | _output_arrays(f"{name}.extras", points.outputs)


def _output_arrays(name: str, outputs: Outputs) -> Arrays:
    """A column of floats is an array. The names, and all other columns, are JSON."""
    arrays, listed = {}, {}
    for i, (key, column) in enumerate(outputs.items()):
        if column.dtype == float:
            arrays[f"{name}.{i}"] = column
        listed[key] = None if column.dtype == float else [_plain(cell) for cell in column]
    return arrays | {name: np.frombuffer(json.dumps(listed).encode(), np.uint8)} if outputs else {}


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


def _outputs(name: str, arrays: Arrays) -> Outputs:
    listed = json.loads(arrays[name].tobytes()) if name in arrays else {}
    return {
        key: arrays[f"{name}.{i}"] if column is None else objects(map(_cell, column))
        for i, (key, column) in enumerate(listed.items())
    }


def _evaluations(name: str, arrays: Arrays) -> Evaluations:
    X, reported, widths = (arrays[f"{name}.{key}"] for key in _RECORD)
    return Evaluations(X, reported, tuple(widths.tolist()), _outputs(f"{name}.extras", arrays))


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
    state = Snapshot(
        generation, header["invalid"], arrays["rng"], memory, population, arrays.get("asked")
    )
    if header["format"] == 1:
        return state
    pieces = [_evaluations("history", each) for each in archives if "history.X" in each]
    state = state._replace(
        evaluations=header["evaluations"],
        widths=tuple(header["widths"]),
        outputs=_outputs("extras", arrays),
        history=History(pieces, len(pieces)) if header["history"] else None,
    )
    if "pending.rows" in arrays:
        finished = Finished(arrays["pending.rows"], _evaluations("pending", arrays))
        state = state._replace(finished=(finished,))
    if header["format"] == 2:
        return from_format_2(state._replace(skipped=tuple(header["raised"])))
    return state._replace(
        skipped=tuple(header["skipped"]), labels=header["labels"], pool_broke=header["pool_broke"]
    )
