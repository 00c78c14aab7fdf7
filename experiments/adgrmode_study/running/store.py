"""The result store: immutable gzipped CSV files, each named by a hash of its bytes.

The name proves a file whole, and since no file is ever changed, campaigns share a store
without locks. The book's page on the result store describes the columns.
"""

import errno
import gzip
import hashlib
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adgrmode._files import write_atomically
from adgrmode._schema import numbered
from adgrmode._warn import warn
from adgrmode.kernels.jit import Floats
from adgrmode_study.columns import COLUMNS, GROUNDS, KEY, METRICS, OWN, TEXT
from adgrmode_study.folders import PACKAGE, data_folder, local_folder
from adgrmode_study.running.scoring import Found

FORMAT = 2
SUFFIX = ".csv.gz"
PUBLISHED = "published"  # the sitting of the published runs
_READ_ONLY: set[Path] = set()  # the folders of which that has been said
_NAMES = ["algorithm", "problem"]
_FORMULA = re.compile(r"\s*[=+@-]")
_FILE_NAME = re.compile(r"[a-z0-9-]+\.[0-9a-f]{16}\.csv\.gz")
TOLERANCE = 1e-12  # of a metric, whose sums may be added in another order on another machine
# From 3.1 pandas reads back the very floats that it wrote, and warns if it is asked to.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


class StoreWarning(UserWarning):
    """A stored result cannot be used as it is."""


def differences(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[str]:
    """The columns in which two results of one run differ."""
    exact = [name for name in ("digest", "evaluations") if a[name] != b[name]]
    scored = [name for name in METRICS if not (math.isnan(a[name]) and math.isnan(b[name]))]
    return exact + [m for m in scored if not math.isclose(a[m], b[m], rel_tol=TOLERANCE)]


def slug(label: str) -> str:
    """A label as part of a file name that is safe on every system."""
    spelt = label.replace("*", "star").replace("+", "plus")
    return re.sub(r"[^a-z0-9]+", "-", spelt.lower())[:80].strip("-") or "unnamed"


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """If a spreadsheet would take a name for a formula, all get a quote, and ``quoted`` says so."""
    names = [column for column in _NAMES if column in table]
    if not any(_FORMULA.match(str(name)) for column in names for name in table[column].unique()):
        return table
    return table.assign(**{column: "'" + table[column] for column in names}, quoted=True)


def write_table(folder: Path, stem: str, table: pd.DataFrame) -> Path:
    """Store ``table``, with the oldest format that holds it, under a name with its checksum."""
    version = FORMAT if "scale" in table else 1
    text = _as_text(table).assign(format=version).to_csv(index=False, lineterminator="\n")
    content = gzip.compress(text.encode(), mtime=0)
    path = folder / f"{stem}.{_checksum(content)}{SUFFIX}"
    write_atomically(path, content)
    return path


class Solutions(NamedTuple):
    """A run's final front. ``X`` has no columns where only the objectives are known."""

    X: NDArray[Any]
    F: Floats

    @classmethod
    def of(cls, found: Found) -> "Solutions":
        """The members that count: none, if none is feasible."""
        rows = slice(None if found.feasible else 0)
        return cls(found.X[rows], found.F[rows])

    def table(self) -> pd.DataFrame:
        """The columns x1.. and f1..."""
        names = [*numbered("x", self.X.shape[1]), *numbered("f", self.F.shape[1])]
        return pd.DataFrame(np.hstack(self), columns=names).infer_objects()


@dataclass(frozen=True)
class Store:
    """The published results, which are only read, and a reader's own, where new runs go."""

    published: Path = field(default_factory=lambda: data_folder() / "results")
    local: Path = field(default_factory=local_folder)

    def read(self, labels: Iterable[str] | None = None, *, local: bool = True) -> pd.DataFrame:
        """Every intact run of the algorithms ``labels`` (default: all), oldest first."""
        stems = ["*"] if labels is None else sorted(set(map(slug, labels)))
        folders = [self.published, self.local] if local else [self.published]
        tables = [t for f in folders for stem in stems for t in self._runs(f, stem).values()]
        return _joined(tables)

    def add(self, runs: pd.DataFrame) -> None:
        """Keep ``runs`` in the local store."""
        for label, rows in runs.groupby("algorithm"):
            write_table(self.local, slug(str(label)), rows.reindex(columns=COLUMNS))

    def tidy(self, labels: Iterable[str]) -> None:
        """Merge each algorithm's local files into one. The parts go once it is written."""
        for stem in set(map(slug, labels)):
            if len(list(self.local.glob(f"{stem}.*{SUFFIX}"))) > 1:
                parts = self._runs(self.local, stem)
                merged = _joined(list(parts.values())).drop_duplicates()
                kept = write_table(self.local, stem, merged.sort_values(COLUMNS))
                for path in set(parts) - {kept}:
                    path.unlink(missing_ok=True)

    def read_front(self, digest: str) -> pd.DataFrame | None:
        """The stored solutions of the run with this digest, if any."""
        found = self.read_fronts([digest]).get(digest)
        return None if found is None else found.table()

    def read_fronts(self, digests: Iterable[str]) -> dict[str, Solutions]:
        """The stored solutions of those of the runs with these digests that have any."""
        found = {digest: _read_arrays(self._arrays(digest)) for digest in digests}
        if any(front is None for front in found.values()):
            folders = self.published / "fronts", self.local / "fronts"
            tables = {path.name.partition(".")[0] for f in folders for path in f.glob(f"*{SUFFIX}")}
            for digest in tables.intersection(key for key in found if found[key] is None):
                table = self._find("fronts", digest)
                if table is not None:
                    is_x = table.columns.str.startswith("x")
                    X, F = table.loc[:, is_x].to_numpy(), table.loc[:, ~is_x].to_numpy(float)
                    found[digest] = Solutions(X, F)
        return {digest: front for digest, front in found.items() if front is not None}

    def add_front(self, digest: str, front: Solutions) -> None:
        """Keep a run's solutions in the local store: as arrays, unless a variable is a choice."""
        if front.X.dtype == object:
            write_table(self.local / "fronts", digest, front.table())
            return
        content = io.BytesIO()
        np.savez(content, X=front.X, F=front.F, format=FORMAT)
        write_atomically(self._arrays(digest), content.getvalue())

    def _arrays(self, digest: str) -> Path:
        return self.local / "fronts" / f"{slug(digest)}.npz"

    def publish(self, runs: pd.DataFrame, fronts: dict[str, pd.DataFrame]) -> None:
        """Make ``runs`` and ``fronts`` the published results."""
        if self.published.is_relative_to(PACKAGE):
            raise ValueError("These are the installed package's results: set ADGRMODE_DATA.")
        ordered = runs.reindex(columns=COLUMNS).drop(columns=GROUNDS).sort_values(KEY)
        files = ordered.groupby(ordered["algorithm"].map(slug))
        kept = {write_table(self.published, str(stem), rows) for stem, rows in files}
        kept |= {write_table(self.published / "fronts", *front) for front in fronts.items()}
        for stamp in set(ordered["code"]):
            manifest = self._find("code", stamp)
            if manifest is not None:
                kept.add(write_table(self.published / "code", stamp, manifest))
        for path in set(self.published.rglob(f"*{SUFFIX}")) - kept:
            if _FILE_NAME.fullmatch(path.name):
                path.unlink()

    def _read_manifest(self, stamp: str) -> dict[str, str]:
        table = self._find("code", stamp)
        return {} if table is None else dict(zip(table["definition"], table["hash"], strict=True))

    def _add_manifest(self, stamp: str, hashes: dict[str, str]) -> None:
        table = pd.DataFrame(hashes.items(), columns=["definition", "hash"])
        write_table(self.local / "code", stamp, table)

    def _find(self, kind: str, name: str) -> pd.DataFrame | None:
        for folder in (self.published, self.local):
            for table in self._tables(folder / kind, slug(name)).values():
                return table.drop(columns="format")
        return None

    def _runs(self, folder: Path, stem: str) -> dict[Path, pd.DataFrame]:
        """The tables of runs, with the columns that format 1 lacks."""
        tables = self._tables(folder, stem)
        for table in tables.values():
            if "scale" not in table:
                table["scale"] = table["problem"].mask(table["code"].str.startswith(OWN), "")
                table["reference"] = ""
                table["sitting"] = PUBLISHED if folder == self.published else ""
        return tables

    def _tables(self, folder: Path, stem: str) -> dict[Path, pd.DataFrame]:
        while True:
            paths = sorted(folder.glob(f"{stem}.*{SUFFIX}"))
            paths = [path for path in paths if _FILE_NAME.fullmatch(path.name)]
            with suppress(FileNotFoundError):  # another campaign has just merged it: look again
                tables = {path: self._table(path) for path in paths if not _dangling(path)}
                return {path: table for path, table in tables.items() if table is not None}

    def _table(self, path: Path) -> pd.DataFrame | None:
        content = path.read_bytes()
        if not path.name.endswith(f".{_checksum(content)}{SUFFIX}"):
            warn(f"{path} is truncated or was edited. Its runs are not used.", StoreWarning)
            if path.is_relative_to(self.local):
                with suppress(OSError):  # in a read-only folder it stays
                    path.replace(path.with_name(f"{path.name}.damaged"))
            return None
        table = _parsed(content).copy()
        if (table["format"] > FORMAT).any():
            raise RuntimeError(f"{path} has format {table['format'].max()}: upgrade adgrmode.")
        return table


@lru_cache(maxsize=128)
def _parsed(content: bytes) -> pd.DataFrame:
    table = pd.read_csv(
        io.BytesIO(content),
        compression="gzip",
        dtype=dict.fromkeys([*TEXT, "hash"], str),
        keep_default_na=False,
        na_values={name: [""] for name in METRICS},
        **_EXACT,
    )
    if "quoted" in table:
        names = {column: table[column].str.removeprefix("'") for column in _NAMES}
        return table.assign(**names).drop(columns="quoted")
    return table


def _read_arrays(path: Path) -> Solutions | None:
    try:
        with path.open("rb") as file, np.load(file) as archive:
            if archive["format"] > FORMAT:
                raise RuntimeError(f"{path} has format {archive['format']}: upgrade adgrmode.")
            return Solutions(archive["X"], archive["F"])
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (BadZipFile, EOFError, KeyError, ValueError):
        warn(f"{path} is truncated or was edited. Its front is not used.", StoreWarning)
        return None


@contextmanager
def unless_read_only(store: Store) -> Iterator[None]:
    """A store that is read-only costs the caller no run."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        if store.local not in _READ_ONLY:
            _READ_ONLY.add(store.local)
            warn(
                f"{store.local} is read-only, so new runs are returned but not kept. "
                "ADGRMODE_STORE names another folder.",
                StoreWarning,
            )


def _dangling(path: Path) -> bool:
    return path.is_symlink() and not path.exists()


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    if not tables:
        return pd.DataFrame(columns=COLUMNS)
    return pd.concat(tables).sort_values("created", kind="stable", ignore_index=True)
