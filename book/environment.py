"""``python book/environment.py FOLDER``: make or mend the environment that make installs into.

It deletes nothing, and names the cause of what it cannot mend. Any Python 3 may be running it.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

OLDEST = (3, 11)


def _output(*command: str) -> str:
    """What a command prints, or nothing if it fails."""
    try:
        return subprocess.check_output(command, stderr=subprocess.DEVNULL).decode()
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


def _set_aside_if_moved(folder: Path) -> None:
    """The scripts of a copied or moved environment would run those of its old folder."""
    script = folder / "bin" / "activate"
    at_home = '. "$1" && [ "$VIRTUAL_ENV" -ef "$2" ] && echo yes'
    if script.exists() and not _output("sh", "-c", at_home, "sh", str(script), str(folder)):
        old = Path(tempfile.mkdtemp(prefix=f"{folder.name}.old-", dir=folder.parent))
        folder.rename(old / folder.name)
        print(f"{folder.name} was copied or moved, so it is made anew. The old one is in {old}.")


def prepare(folder: Path) -> None:
    """Leave ``folder`` with a recent Python that has pip, and with scripts that run that Python."""
    python = folder / "bin" / "python"
    is_conda = (folder / "conda-meta").exists()
    if not is_conda:
        _set_aside_if_moved(folder)
    if not (is_conda or python.is_symlink() or python.exists()):
        _make(folder)
    _require_recent(str(python), f"Delete {folder}, and make it anew with Python 3.11.")
    if not (_output(str(python), "-m", "pip", "-V") or _output(str(python), "-m", "ensurepip")):
        sys.exit(
            f"error: {folder} has no pip, and its Python cannot install one (ensurepip). "
            "On Debian or Ubuntu, install python3-venv and run this again."
        )


if __name__ == "__main__":
    prepare(Path(sys.argv[1]).absolute())
