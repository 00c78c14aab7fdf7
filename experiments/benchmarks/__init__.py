"""Measurements, most of which their modules write to ``data/benchmarks``."""

import json
import os
import time
from collections.abc import Callable
from typing import Any

# Set before NumPy loads, so that peers too stay on one core.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")


def seconds(work: Callable[[], Any]) -> float:
    """The wall time of a call."""
    start = time.perf_counter()
    work()
    return round(time.perf_counter() - start, 4)


def save(name: str, figures: dict[str, Any]) -> None:
    """Write ``figures``, with the hardware and versions, and print them if they are few."""
    from adgrmode._files import write_atomically
    from adgrmode_study.folders import data_folder
    from adgrmode_study.judging.speed import FORMAT
    from adgrmode_study.running.provenance import provenance

    text = json.dumps({"format": FORMAT, **provenance(), **figures}, indent=1) + "\n"
    write_atomically(data_folder() / "benchmarks" / f"{name}.json", text.encode())
    print(text if len(text) < 10_000 else f"Wrote data/benchmarks/{name}.json.")
