"""The result store: the published runs and a reader's own, with their fronts and their code."""

import errno
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter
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
from adgrmode_study.columns import COLUMNS, GROUNDS, KEY, METRICS
from adgrmode_study.folders import PACKAGE, data_folder, local_folder
from adgrmode_study.running.scoring import Found
from adgrmode_study.running.store_files import (
    FILE_NAME,
    FORMAT,
    SUFFIX,
    Run,
    StoreWarning,
    intact_files,
    require_known,
    runs_in,
    table_in,
    write_rows,
    write_table,
)

PUBLISHED = "published"  # the sitting of the published runs
TOLERANCE = 1e-12  # of a metric, whose sums may be added in another order on another machine
_MOST_FILES = 8  # of one algorithm, before they are merged
_CREATED = itemgetter(COLUMNS.index("created"))
_ByCell = dict[tuple[Any, ...], list[Run]]
_READ_ONLY: set[Path] = set()  # the folders of which that has been said


def differences(a: Mapping[str, Any], b: Mapping[str, Any]) -> list[str]:
    """The columns in which two results of one run differ."""
    exact = [name for name in ("digest", "evaluations") if a[name] != b[name]]
    scored = [name for name in METRICS if not (math.isnan(a[name]) and math.isnan(b[name]))]
    return exact + [m for m in scored if not math.isclose(a[m], b[m], rel_tol=TOLERANCE)]


def slug(label: str) -> str:
    """A label as part of a file name that is safe on every system."""
    spelt = label.replace("*", "star").replace("+", "plus")
    return re.sub(r"[^a-z0-9]+", "-", spelt.lower())[:80].strip("-") or "unnamed"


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
        runs = [run for file in self._files(labels, local) for run in chain(*file.values())]
        return pd.DataFrame(sorted(runs, key=_CREATED), columns=COLUMNS)

    def runs_of(self, cells: Collection[tuple[Any, ...]]) -> dict[tuple[Any, ...], list[Run]]:
        """The runs of the cells with these keys, oldest first."""
        found: dict[tuple[Any, ...], list[Run]] = {key: [] for key in cells}
        for file in self._files({algorithm for algorithm, *_ in cells}):
            for key in file.keys() & found.keys():
                found[key] += file[key]
        return {key: sorted(runs, key=_CREATED) for key, runs in found.items()}

    def add(self, runs: pd.DataFrame | list[dict[str, Any]]) -> None:
        """Keep ``runs`` in the local store."""
        files: dict[str, list[list[Any]]] = {}
        for run in runs if isinstance(runs, list) else runs.to_dict("records"):
            files.setdefault(slug(run["algorithm"]), []).append(list(map(run.get, COLUMNS)))
        for stem, rows in files.items():
            write_rows(self.local, stem, COLUMNS, rows)

    def tidy(self, labels: Iterable[str]) -> None:
        """Merge an algorithm's local files if they are many. The parts go once that is written."""
        for stem in set(map(slug, labels)):
            if len(list(self.local.glob(f"{stem}.*{SUFFIX}"))) > _MOST_FILES:
                parts = self._runs(self.local, stem)
                runs = {repr(run): run for part in parts.values() for run in chain(*part.values())}
                kept = write_rows(self.local, stem, COLUMNS, map(runs.__getitem__, sorted(runs)))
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
            if FILE_NAME.fullmatch(path.name):
                path.unlink()

    def _read_manifest(self, stamp: str) -> dict[str, str]:
        table = self._find("code", stamp)
        return {} if table is None else dict(zip(table["definition"], table["hash"], strict=True))

    def _add_manifest(self, stamp: str, hashes: dict[str, str]) -> None:
        if not any(intact_files(f / "code", stamp, f == self.local) for f in self._folders):
            write_rows(self.local / "code", stamp, ["definition", "hash"], hashes.items())

    @property
    def _folders(self) -> list[Path]:
        return [self.published, self.local]

    def _find(self, kind: str, name: str) -> pd.DataFrame | None:
        for folder in self._folders:
            for file in intact_files(folder / kind, slug(name), folder == self.local).items():
                return table_in(*file)
        return None

    def _files(self, labels: Iterable[str] | None, local: bool = True) -> list[_ByCell]:
        stems = ["*"] if labels is None else sorted(set(map(slug, labels)))
        folders = self._folders if local else [self.published]
        return [file for f in folders for stem in stems for file in self._runs(f, stem).values()]

    def _runs(self, folder: Path, stem: str) -> dict[Path, _ByCell]:
        sitting = PUBLISHED if folder == self.published else ""
        files = intact_files(folder, stem, folder == self.local)
        return {path: runs_in(path, content, sitting) for path, content in files.items()}


def _read_arrays(path: Path) -> Solutions | None:
    try:
        with path.open("rb") as file, np.load(file) as archive:
            require_known(path, archive["format"])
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
