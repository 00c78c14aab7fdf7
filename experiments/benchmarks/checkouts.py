"""Fresh copies of a commit, in which to time a command."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
RELEASE = "5a0d682"


def has_release() -> bool:
    """Whether this clone has the release's commit. A shallow one may not."""
    command = ["git", "rev-parse", "--quiet", "--verify", f"{RELEASE}^{{commit}}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


def checkout(commit: str, scratch: Path) -> Path:
    """The files of ``commit``, with this environment as their own."""
    folder = scratch / commit
    folder.mkdir()
    files = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "x"], input=files, cwd=folder, check=True)
    (folder / ".venv").symlink_to(sys.prefix)
    return folder


def run(command: list[str], folder: Path) -> str:
    """What ``command`` prints in a checkout, with none of our settings."""
    kept = {name: os.environ[name] for name in ("PATH", "HOME", "LANG") if name in os.environ}
    packages = os.pathsep.join(str(folder / part) for part in ("", "experiments", "book"))
    environment = kept | {"PYTHONPATH": packages, "NUMBA_CACHE_DIR": str(folder.parent / "kernels")}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return done.stdout
