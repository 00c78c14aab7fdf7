"""How long a reader waits for a tweak, the book and a study, beside an earlier release.

It starts in a fresh copy of the last commit, with everything already installed and nothing
compiled. What can be repeated is timed three times, taking turns with the release, because a shared
machine's speed drifts. Run it on idle cores, after the results are published and committed.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import loky

from adgrmode_study import Store
from adgrmode_study.columns import CELL
from adgrmode_study.running.progress import say
from experiments.benchmarks import save
from experiments.benchmarks.checkouts import RELEASE, checkout, has_release, run

MAKE = ["make", "--old-file=.venv/installed", "--old-file=.venv/installed-book"]
TWEAK = [*MAKE, "notebook", "NB=dtlz", "n_obj=3", "runs=10"]
WORKLOADS = [sys.executable, "-P", str(Path(__file__).with_name("workloads.py"))]
CELLS = 150


def random_cells(folder: Path, file: Path) -> str:
    """Write some of a checkout's published cells, the same ones every time."""
    runs = Store(folder / "data" / "results").read(local=False)
    cells = runs.loc[~runs["timed"], CELL].drop_duplicates().sort_values(CELL)
    cells.sample(CELLS, random_state=1).to_json(file, orient="values")
    return str(file)


def main() -> None:
    seconds: dict[str, list[float]] = {}

    def note(name: str, taken: float) -> None:
        seconds.setdefault(name, []).append(taken)
        say(f"{name}: {taken} s")

    def step(name: str, command: list[str], folder: Path) -> None:
        start = time.perf_counter()
        run(command, folder)
        note(name, round(time.perf_counter() - start, 1))

    with tempfile.TemporaryDirectory() as scratch:
        today = oldest = checkout("HEAD", Path(scratch))
        step("first_tweak", [*TWEAK, "F=0.7"], today)
        step("first_book", [*MAKE, "book"], today)  # compiles what the tweak did not need
        step("cached_book", [*MAKE, "book"], today)
        sides = {"": today}
        if has_release():
            sides[f"_{RELEASE}"] = oldest = checkout(RELEASE, Path(scratch))
            run([*TWEAK, "F=0.7"], oldest)
        else:
            say(f"This clone lacks commit {RELEASE}, so that is not timed.")
        workloads = [*WORKLOADS, random_cells(oldest, Path(scratch, "cells.json"))]
        for folder in sides.values():
            run([*workloads, "compile"], folder)
        for scale in (0.6, 0.8, 0.9):
            for suffix, folder in sides.items():
                step(f"next_tweak{suffix}", [*TWEAK, f"F={scale}"], folder)
                for name, taken in json.loads(run(workloads, folder)).items():
                    note(name + suffix, taken)
    save("building", {"cores": loky.cpu_count(), "seconds": seconds})


if __name__ == "__main__":
    main()
