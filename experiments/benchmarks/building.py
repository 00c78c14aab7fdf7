"""How long a reader waits for a tweak and for the book, beside an earlier release's book.

It starts in a fresh copy of the last commit, with everything already installed and nothing
compiled. What can be repeated is timed three times, taking turns with the release, because a shared
machine's speed drifts. Run it on idle cores, after the results are published and committed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import loky

from adgrmode_study.running.progress import say
from experiments.benchmarks import save

ROOT = Path(__file__).parents[2]
RELEASE = "7e5c1bb"
MAKE = ["make", "--old-file=.venv/installed", "--old-file=.venv/installed-book"]
TWEAK = [*MAKE, "notebook", "NB=dtlz", "n_obj=3", "runs=10"]
BOOK = [*MAKE, "book"]
# The release shares the compiled kernels whose source is the same. This compiles the others.
COMPILE = """
import adgrmode as ag
for name in ag.PROBLEMS:
    ag.get_problem(name).pareto_front()
    ag.minimize(name, generations=1, progress=False)
for name in ag.ALGORITHMS:
    ag.minimize("DTLZ2", name, generations=20, progress=False)
"""


def checkout(commit: str, scratch: Path) -> Path:
    """The files of ``commit``, with this environment as their own."""
    folder = scratch / commit
    folder.mkdir()
    files = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "x"], input=files, cwd=folder, check=True)
    (folder / ".venv").symlink_to(sys.prefix)
    return folder


def timed(command: list[str], folder: Path) -> float:
    """The seconds that ``command`` takes in a checkout, with none of our settings."""
    environment = {
        name: os.environ[name] for name in ("PATH", "HOME", "LANG") if name in os.environ
    }
    environment |= {"PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder.parent / "kernels")}
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return round(time.perf_counter() - start, 1)


def main() -> None:
    seconds: dict[str, list[float]] = {}

    def step(name: str, command: list[str], folder: Path) -> None:
        seconds.setdefault(name, []).append(timed(command, folder))
        say(f"{name}: {seconds[name][-1]} s")

    has_release = ["git", "rev-parse", "--quiet", "--verify", f"{RELEASE}^{{commit}}"]
    with tempfile.TemporaryDirectory() as scratch:
        today = checkout("HEAD", Path(scratch))
        step("first_tweak", [*TWEAK, "F=0.7"], today)
        step("first_book", BOOK, today)  # compiles the kernels that the tweak did not need
        books = {"cached_book": today}
        if subprocess.run(has_release, cwd=ROOT, capture_output=True).returncode:
            say(f"This clone lacks commit {RELEASE}, so its book is not timed.")
        else:
            books[f"cached_book_{RELEASE}"] = release = checkout(RELEASE, Path(scratch))
            timed([sys.executable, "-c", COMPILE], release)
        for scale in (0.6, 0.8, 0.9):
            step("next_tweak", [*TWEAK, f"F={scale}"], today)
            for name, folder in books.items():
                step(name, BOOK, folder)
    save("building", {"cores": loky.cpu_count(), "seconds": seconds})


if __name__ == "__main__":
    main()
