"""A run's whole state, and its file: a NumPy ``.npz`` archive with no pickles."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adgrmode._files import write_atomically
from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Bits, Floats

FORMAT = 1


class Snapshot(NamedTuple):
    """Everything that changes during a run."""

    generation: int
    invalid: int
    rng: Bits
    memory: dict[str, NDArray[Any]]
    population: Population | None
    asked: Floats | None


def write_checkpoint(path: Path, settings: dict[str, Any], now: Snapshot) -> None:
    """Store a run's settings and state."""
    header = {"format": FORMAT, "generation": now.generation, "invalid": now.invalid}
    arrays: dict[str, Any] = {"header": json.dumps({**header, "settings": settings})}
    arrays |= {"rng": now.rng} | {f"memory.{key}": value for key, value in now.memory.items()}
    if now.population is not None:
        arrays |= now.population._asdict()
    if now.asked is not None:
        arrays["asked"] = now.asked
    content = io.BytesIO()
    np.savez(content, **arrays)
    write_atomically(path, content.getvalue())


def read_checkpoint(path: Path) -> tuple[dict[str, Any], Snapshot]:
    """The settings and state in a checkpoint."""
    content = path.read_bytes()
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            arrays = dict(archive)
        header = json.loads(str(arrays["header"]))
        if header["format"] > FORMAT:
            raise RuntimeError(
                f"{path} has format {header['format']}: upgrade adgrmode to read it."
            )
        prefix = "memory."
        memory = {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}
        started = header["generation"] >= 0
        population = Population(*(arrays[key] for key in Population._fields)) if started else None
        counts = header["generation"], header["invalid"]
        snapshot = Snapshot(*counts, arrays["rng"], memory, population, arrays.get("asked"))
        return header["settings"], snapshot
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError) as error:
        message = f"{path} is damaged or is not a checkpoint. It was left as it is."
        raise ValueError(message) from error
