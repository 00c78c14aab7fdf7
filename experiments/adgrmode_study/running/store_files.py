"""The store's files: gzipped CSV that is never changed, each named by a hash of its bytes.

The name proves a file whole, and campaigns share a store without locks. The book's page on the
result store describes the columns.
"""

import csv
import gzip
import hashlib
import io
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from adgrmode._files import write_atomically
from adgrmode._warn import warn
from adgrmode_study.columns import CELL, COLUMNS, METRICS, OWN, TEXT

FORMAT = 2
SUFFIX = ".csv.gz"
FILE_NAME = re.compile(r"[a-z0-9-]+\.[0-9a-f]{16}\.csv\.gz")
Run = tuple[Any, ...]
"""The values of ``COLUMNS``."""

_NAMES = ["algorithm", "problem"]
_FORMULA = re.compile(r"\s*[=+@-]")
_TYPES: dict[str, Callable[[str], Any]] = {"timed": "True".__eq__}
_TYPES |= dict.fromkeys([*METRICS, "seconds"], lambda text: float(text or "nan"))
_TYPES |= dict.fromkeys(TEXT, sys.intern)
# From 3.1 pandas reads back the very floats that it wrote, and warns if it is asked to.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


class StoreWarning(UserWarning):
    """A stored result cannot be used as it is."""


def write_rows(
    folder: Path, stem: str, names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> Path:
    """Store a table, in the oldest format that holds it, under a name with its checksum."""
    lines = [[None if value != value else value for value in row] for row in rows]
    last: dict[str, Any] = {"format": FORMAT if "scale" in names else 1}
    places = [place for place, name in enumerate(names) if name in _NAMES]
    texts = {str(line[place]) for line in lines for place in places}
    if any(map(_FORMULA.match, texts)):
        last["quoted"] = True  # a spreadsheet would run a name, so all get a quote
        for line in lines:
            for place in places:
                line[place] = f"'{line[place]}"
    kept = [place for place, name in enumerate(names) if name not in last]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*(names[place] for place in kept), *last])
    writer.writerows([*(line[place] for place in kept), *last.values()] for line in lines)
    content = gzip.compress(text.getvalue().encode(), mtime=0)
    path = folder / f"{stem}.{_checksum(content)}{SUFFIX}"
    write_atomically(path, content)
    return path


def write_table(folder: Path, stem: str, table: pd.DataFrame) -> Path:
    """:func:`write_rows` for a frame."""
    return write_rows(folder, stem, list(table), table.astype(object).to_numpy().tolist())


def intact_files(folder: Path, stem: str, set_aside: bool) -> dict[Path, bytes]:
    """The contents of the files that match ``stem``. A damaged one is named, and left out."""
    while True:
        paths = sorted(folder.glob(f"{stem}.*{SUFFIX}"))
        paths = [path for path in paths if FILE_NAME.fullmatch(path.name) and not _dangling(path)]
        with suppress(FileNotFoundError):  # another campaign has just merged it: look again
            found = {path: path.read_bytes() for path in paths}
            break
    for path, content in list(found.items()):
        if not path.name.endswith(f".{_checksum(content)}{SUFFIX}"):
            del found[path]
            warn(f"{path} is truncated or was edited. Its runs are not used.", StoreWarning)
            if set_aside:
                with suppress(OSError):  # in a read-only folder it stays
                    path.replace(path.with_name(f"{path.name}.damaged"))
    return found


@lru_cache(maxsize=256)
def runs_in(path: Path, content: bytes, sitting: str) -> dict[tuple[Any, ...], list[Run]]:
    """A file's runs by their cells. Format 1 has no sitting, so its runs get this one."""
    header, *lines = csv.reader(io.StringIO(gzip.decompress(content).decode(), newline=""))
    texts: dict[str, Sequence[str]] = dict(zip(header, zip(*lines, strict=True), strict=False))
    if not lines:
        return {}
    require_known(path, int(max(texts["format"], key=int)))
    if "quoted" in texts:
        texts |= {name: [text.removeprefix("'") for text in texts[name]] for name in _NAMES}
    if "scale" not in texts:
        pairs = zip(texts["problem"], texts["code"], strict=True)
        texts["scale"] = ["" if code.startswith(OWN) else problem for problem, code in pairs]
        texts |= {"reference": [""] * len(lines), "sitting": [sitting] * len(lines)}
    by_cell: dict[tuple[Any, ...], list[Run]] = {}
    for run in zip(*(map(_TYPES.get(name, int), texts[name]) for name in COLUMNS), strict=True):
        by_cell.setdefault(run[: len(CELL)], []).append(run)
    return by_cell


def table_in(path: Path, content: bytes) -> pd.DataFrame:
    """A file that holds no runs."""
    options: dict[str, Any] = {"dtype": {"hash": str}, "keep_default_na": False, **_EXACT}
    table = pd.read_csv(io.BytesIO(content), compression="gzip", **options)
    require_known(path, max(table.pop("format"), default=1))
    return table


def require_known(path: Path, version: int) -> None:
    """Refuse a file of a newer format."""
    if version > FORMAT:
        raise RuntimeError(f"{path} has format {version}: upgrade adgrmode.")


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _dangling(path: Path) -> bool:
    return path.is_symlink() and not path.exists()
