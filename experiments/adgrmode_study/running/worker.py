"""What a worker process does. It returns rows and touches no store, so it may run anywhere."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cache, lru_cache
from multiprocessing import resource_tracker
from typing import Any, NamedTuple

import psutil
from loky.backend import resource_tracker as loky_tracker

from adgrmode import _patches
from adgrmode.algorithms import Algorithm
from adgrmode.engine._sending import unpack
from adgrmode_study.columns import CELL
from adgrmode_study.own.mistakes import explain
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fingerprint import ships
from adgrmode_study.running.provenance import provenance
from adgrmode_study.running.shipped import patches_of

Row = dict[str, Any]


class Batch(NamedTuple):
    """Some runs of one cell."""

    cell: Cell
    seeds: list[int]
    code: str
    """The stamp for the rows: the cell's fingerprint where the campaign was started."""
    seconds: float = math.inf
    """About how long one run takes. It is infinite for code that has yet to run in a worker."""
    job: Callable[[Cell, int], Row] = Cell.measure
    """Makes a run's row, which has at least its ``digest``."""
    here: bool = False
    """Whether only the campaign's own process can make it."""


class Outcome(NamedTuple):
    """The finished runs of a batch, and why each of the others failed."""

    rows: list[Row]
    failures: dict[int, str]
    is_fatal: bool = False
    """Whether the run ended its worker's process."""


def now() -> str:
    """The time, as the store's ``created`` column has it."""
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def scores_alone(cell: Cell, seed: int) -> Row:
    """A run's row, without what it found."""
    row = cell.measure(seed)
    del row["found"]
    return row


def compute(batch: Batch) -> Outcome:
    """Compute a batch. One run's failure does not stop the others."""
    cell, outcome = batch.cell, Outcome([], {})
    warm_up(cell)
    stamp = {"code": batch.code, "ran_code": batch.code, **provenance()}
    for seed in batch.seeds:
        try:
            key = dict(zip(CELL, cell.key, strict=True), seed=seed)
            outcome.rows.append({**key, **batch.job(cell, seed), **stamp, "created": now()})
        except (Exception, SystemExit) as error:
            outcome.failures[seed] = explain(error, cell.algorithm)
    return outcome


def compute_ours(batch: Batch) -> Outcome:
    """Compute a batch of the package's own code, if this worker has the same."""
    if batch.cell.code != batch.code or patches_of(batch.cell, _patches.patches()):
        raise RuntimeError(
            "The worker has other adgrmode code than the campaign. Restart Python after an "
            "edit, and install the same version on every machine."
        )
    return compute(batch)


def compute_sent(batch: Batch, place: int, parcel: bytes | None = None) -> Outcome:
    """Compute a batch of the reader's cell that has this place in a parcel of them."""
    return compute(batch._replace(cell=_unpacked(parcel or _parcel)[place]))


_parcel = b""  # in a local worker, the one that it was started with
_unpacked = lru_cache(maxsize=1)(unpack)


def warm_up(cell: Cell) -> None:
    """Load the cell's kernels, so that a run's time does not include it."""
    if ships(cell.algorithm):
        _load(cell.algorithm)
    if isinstance(cell.source, str):
        cell.problem.evaluate(cell.problem.lower)


@cache
def _load(algorithm: Algorithm) -> None:
    with suppress(Exception):  # the runs themselves will report it, with their keys
        Cell(algorithm, "DTLZ2", 3, 12, 20, 1, False).measure(seed=0)


@contextmanager
def starting() -> Iterator[None]:
    """Workers started in this block do not hear Ctrl-C on their way to :func:`follow`."""
    if sys.platform == "win32":
        yield
        return
    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # starting one would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def follow(parent: int, parcel: bytes) -> None:
    """Leave Ctrl-C to the campaign's process, and end when that process does."""
    global _parcel
    _parcel = parcel
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
