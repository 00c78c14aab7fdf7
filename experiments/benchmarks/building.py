"""How long a reader waits for a tweak and for the book.

It starts in a fresh copy of the last commit, with everything already installed and nothing
compiled. Run it on idle cores, after the results are published and committed.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import loky

from experiments.benchmarks import save, seconds

ROOT = Path(__file__).parents[2]
TWEAK = ["notebook", "NB=dtlz", "n_obj=3", "runs=10"]


def make(folder: Path, *arguments: str) -> None:
    """Run make in a copy of the project, with this environment and none of our settings."""
    kept = {name: os.environ[name] for name in ("PATH", "HOME", "LANG") if name in os.environ}
    packages = os.pathsep.join(str(folder / part) for part in ("", "experiments", "book"))
    command = ["make", "--old-file=.venv/installed-book", *arguments]
    subprocess.run(command, cwd=folder, env=kept | {"PYTHONPATH": packages}, check=True)


def main() -> None:
    steps = {
        "first_tweak": [[*TWEAK, "F=0.7"]],
        "first_book": [["book"]],  # compiles what the tweak did not need
        "cached_book": [["book"]] * 3,
        "next_tweak": [[*TWEAK, f"F={scale}"] for scale in (0.6, 0.8, 0.9)],
    }
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        files = subprocess.check_output(["git", "archive", "HEAD"], cwd=ROOT)
        subprocess.run(["tar", "x"], input=files, cwd=copy, check=True)
        (copy / ".venv").symlink_to(sys.prefix)
        taken = {
            name: [seconds(partial(make, copy, *arguments)) for arguments in commands]
            for name, commands in steps.items()
        }
    save("building", {"cores": loky.cpu_count(), "seconds": taken})


if __name__ == "__main__":
    main()
