"""``python book/environment.py FOLDER``: make or mend the environment that make installs into.

It deletes nothing, and names the cause of what it cannot mend. Any Python 3 may be running it.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

OLDEST = (3, 11)
# How pip and uv start a script: with its Python's path, or through sh if that has spaces.
_HEAD = re.compile(rb"#!(?:/bin/sh\n'''exec' (.*) \"\$0\" \"\$@\"\n' '''|(/.*/python[\d.]*))\n")


def _output(python: str, *arguments: str) -> str:
    """What a Python prints, or nothing if it fails."""
    try:
        return subprocess.check_output([python, *arguments], stderr=subprocess.DEVNULL).decode()
    except (OSError, subprocess.CalledProcessError):
        return ""


def _require_recent(python: str, advice: str) -> None:
    version = _output(python, "-c", "import sys; print('%d.%d' % sys.version_info[:2])").strip()
    if not version:
        sys.exit(f"error: {python} does not run. {advice}")
    if tuple(map(int, version.split("."))) < OLDEST:
        sys.exit(f"error: {python} is Python {version}, and this needs 3.11 or later. {advice}")


def _make(folder: Path) -> None:
    _require_recent(sys.executable, "Name a newer one: make PYTHON=/path/to/python3.11")
    subprocess.check_call([sys.executable, "-m", "venv", "--without-pip", str(folder)])


def _adopt(folder: Path) -> None:
    """The scripts of a copied or moved environment still name its old folder. Point them here."""
    python = str(folder / "bin" / "python")
    head = f"#!/bin/sh\n'''exec' {shlex.quote(python)} \"$0\" \"$@\"\n' '''\n"
    moved = False
    for script in (folder / "bin").iterdir():
        if script.is_symlink() or not script.is_file():
            continue
        content = script.read_bytes()
        start = _HEAD.match(content)
        if start is None:
            continue
        named = Path(shlex.split((start[1] or start[2]).decode())[0])
        if named.parent.parent.name == folder.name and named.parent != folder / "bin":
            script.write_bytes(head.encode() + content[start.end() :])
            moved = True
    if moved:  # this writes `activate` anew, and keeps what is installed
        subprocess.check_call([python, "-m", "venv", "--without-pip", str(folder)])


def prepare(folder: Path) -> None:
    """Leave ``folder`` with a recent Python that has pip, and with scripts that run that Python."""
    python = folder / "bin" / "python"
    is_conda = (folder / "conda-meta").exists()
    if not (is_conda or python.is_symlink() or python.exists()):
        _make(folder)
    _require_recent(str(python), f"Delete {folder}, and make it anew with Python 3.11.")
    if not is_conda:
        _adopt(folder)
    if not (_output(str(python), "-m", "pip", "-V") or _output(str(python), "-m", "ensurepip")):
        sys.exit(
            f"error: {folder} has no pip, and its Python cannot install one (ensurepip). "
            "On Debian or Ubuntu, install python3-venv and run this again."
        )


if __name__ == "__main__":
    prepare(Path(sys.argv[1]).absolute())
