"""Where the published data is, and where new runs go."""

import os
from pathlib import Path

import platformdirs

import adgrmode

PACKAGE = Path(adgrmode.__file__).parent


def _own_data() -> Path | None:
    """``ADGRMODE_DATA``, else the ``data`` of the checkout that the package runs or is run in."""
    named = os.environ.get("ADGRMODE_DATA")
    if named:
        return Path(named)
    folders = (PACKAGE.parent / "data", Path("data"))
    return next((f for f in folders if (f / "paper" / "comparison.csv").is_file()), None)


def data_folder() -> Path:
    """The folder of ``paper``, ``results`` and ``benchmarks``: a checkout's, else the wheel's."""
    return _own_data() or PACKAGE / "data"


def local_folder() -> Path:
    """Where new runs go. An installed copy keeps them in the current folder if it can."""
    named = os.environ.get("ADGRMODE_STORE")
    if named:
        return Path(named)
    folder = (_own_data() or Path("data")) / "local"
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    usable = nearest.is_dir() and (nearest == folder or os.access(nearest, os.W_OK))
    return folder if usable else platformdirs.user_data_path("adgrmode") / "local"
