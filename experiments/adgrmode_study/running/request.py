"""Serve the runs of one request that today's code has made, and compute the others."""

import errno
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from adgrmode import _patches
from adgrmode._warn import warn
from adgrmode_study.columns import CELL, COLUMNS, KEY
from adgrmode_study.own.stamps import WATCHED
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.executors import Executor, InProcess, cpu_seconds, execute
from adgrmode_study.running.fingerprint import edited, manifest, require_as_loaded
from adgrmode_study.running.ledger import Ledger
from adgrmode_study.running.progress import bar, duration, say
from adgrmode_study.running.shipped import patches_of, require_shipped
from adgrmode_study.running.store import FORMAT, Store, StoreWarning
from adgrmode_study.running.worker import Batch, Outcome, Row

Work = dict[Ledger, list[int]]


def old_runs_wanted() -> bool:
    """Whether the user has asked to see runs from other code."""
    value = os.environ.get("ADGRMODE_OLD_RUNS", "")
    if value.lower() not in ("", "0", "no", "false", "1", "yes", "true"):
        raise ValueError(f"OLD_RUNS must be 1 or 0, not {value!r}.")
    return value.lower() in ("1", "yes", "true")


class Request:
    """Some seeds of one or more grids of cells, and what the store has of them."""

    def __init__(self, grids: list[list[Cell]], seeds: list[int], store: Store) -> None:
        cells = {cell.key: cell for grid in grids for cell in grid}
        require_as_loaded({root for cell in cells.values() if cell.code for root in cell._roots})
        if not all(cell.code for cell in cells.values()):
            require_as_loaded()
        patches = _patches.patches()
        patched = {key: patches_of(cell, patches) for key, cell in cells.items()}
        require_shipped(cells.values())
        stored = store.read({cell.algorithm.label for cell in cells.values()})
        relevant = stored["problem"].isin({problem for _, problem, *_ in cells})
        relevant &= stored["created"] >= os.environ.get("ADGRMODE_NOT_BEFORE", "")
        by_cell: dict[tuple[Any, ...], list[Row]] = {key: [] for key in cells}
        for values in stored.loc[relevant, COLUMNS].to_numpy(object).tolist():
            key = tuple(values[: len(CELL)])
            if key in cells:
                by_cell[key].append(dict(zip(COLUMNS, values, strict=True)))
        self.store, self.size = store, len(cells) * len(seeds)
        self.failures: dict[str, str] = {}
        self._ledgers = {
            key: Ledger(cell, seeds, by_cell[key], bool(patched[key]))
            for key, cell in cells.items()
        }
        self._patched = sorted({str(patch) for found in patched.values() for patch in found})
        self._grids = [[self._ledgers[cell.key] for cell in grid] for grid in grids]
        self._old: Work = {}
        self._is_read_only = False

    def say_whose(self) -> None:
        """Say where the runs are the reader's own, and could be taken for something else."""
        if self._patched:
            say(
                f"Changed in memory: {', '.join(self._patched)}. The runs that use it count as "
                "your own: they are made in this process, and never reused."
            )
        own = [ledger for ledger in self._ledgers.values() if ledger.own]
        reused = sum(len(ledger.seeds) - len(ledger.missing()) for ledger in own)
        if reused:
            say(f"Reusing {reused:,} runs of your own code: {WATCHED}.", always=True)

    def missing(self) -> Work:
        """The runs to compute."""
        found = (
            (ledger, [seed for seed in ledger.missing() if seed not in self._old.get(ledger, ())])
            for ledger in self._ledgers.values()
        )
        return {ledger: seeds for ledger, seeds in found if seeds}

    def accept_outdated(self) -> None:
        """Let runs from other code stand in for missing ones, with a warning. None is stored."""
        self._old = _outdated(self.missing())
        if self._old:
            message = f"{_count(self._old):,} runs are from other code ({self._edits(self._old)})."
            warnings.warn(f"{message} OLD_RUNS=1 asked for them.", StoreWarning, stacklevel=4)

    def results(self) -> pd.DataFrame:
        """A row for each run asked for, apart from those that failed."""
        rows = []
        for ledger in self._ledgers.values():
            runs = {seed: ledger.outdated[seed] for seed in self._old.get(ledger, ())}
            runs |= ledger.valid
            rows += [runs[seed] for seed in ledger.seeds if seed in runs]
        return pd.DataFrame(rows, columns=COLUMNS).assign(format=FORMAT)

    def complete(self, shared: Executor, alone: Executor) -> None:
        """Compute the missing runs. Timed ones go to ``alone``."""
        self._executors, work = {False: shared, True: alone}, self.missing()
        old = _outdated(work)
        if old:
            say(f"Recomputing {_count(old):,} stored runs ({self._edits(old)}), {self._time(old)}.")
        cost = f"{_count(work):,} to compute, {self._time(work)}"
        say(f"{self.size:,} runs: {self.size - _count(work):,} cached, {cost}.")
        for number, grid in enumerate(self._grids, 1):
            part = {ledger: work.pop(ledger) for ledger in grid if ledger in work}
            if part:
                wall, cpu = time.perf_counter(), cpu_seconds()
                self._compute(part)
                if len(self._grids) > 1:
                    say(
                        f"Grid {number} of {len(self._grids)}: {len(grid) * len(grid[0].seeds):,} "
                        f"runs, {_count(part):,} computed in {time.perf_counter() - wall:.1f} s, "
                        f"with {cpu_seconds() - cpu:.1f} CPU seconds on this machine."
                    )

    def _edits(self, outdated: Work) -> str:
        """What has changed since these runs were computed."""
        causes, changes = set(), set()
        for ledger, seeds in outdated.items():
            if ledger.patched:
                causes.add("the library is changed in memory")
            elif ledger.own and ledger.reusable:
                causes.add("your own code, its cache_version or the library has changed")
            elif ledger.own:
                causes.add("your own code has no cache_version")
            else:
                changes |= {(ledger.outdated[s]["ran_code"], ledger.cell._roots) for s in seeds}
        names: set[str] = set()
        for stamp, roots in changes:
            modules = edited(self.store._read_manifest(stamp), manifest(*roots))
            names.update(modules)
            if not modules:
                causes.add("their code is not on record")
        listed = sorted(name.partition(".")[2] for name in names)
        if listed:
            more = f" and {len(listed) - 4} more" if len(listed) > 4 else ""
            causes.add(f"edited: {', '.join(listed[:4])}{more}")
        return "; ".join(sorted(causes))

    def _time(self, work: Work) -> str:
        """The wall time that ``work`` is likely to take."""
        workers = {timed: executor.workers for timed, executor in self._executors.items()}
        seconds = sum(len(work[x]) * x.seconds_a_run() / workers[x.cell.timed] for x in work)
        count = workers[all(ledger.cell.timed for ledger in work)]
        text = f"about {duration(2 + seconds)} on {count} worker(s)"
        is_guess = any(x.own and not (x.valid or x.outdated) for x in work)
        return f"{text} plus your own code" if is_guess else text

    def _compute(self, work: Work) -> None:
        # What each fingerprint stands for is kept, so that a later edit can be named.
        for stamp, roots in {x.code: x.cell._roots for x in work if not x.own}.items():
            if not self.store._read_manifest(stamp):
                with self._storing():
                    self.store._add_manifest(stamp, manifest(*roots))
        with bar(_count(work), "computing") as progress:

            def receive(batch: Batch, outcome: Outcome) -> None:
                rows = self._ledgers[batch.cell.key].enter(outcome.rows)
                if rows:
                    with self._storing():
                        self.store.add(pd.DataFrame(rows))
                for seed, reason in outcome.failures.items():
                    parts = zip(KEY, (*batch.cell.key, seed), strict=True)
                    self.failures[", ".join(f"{name}={value}" for name, value in parts)] = reason
                progress.update(len(batch.seeds))

            for timed, executor in self._executors.items():
                part = {x: seeds for x, seeds in work.items() if x.cell.timed == timed}
                patched = {x: part.pop(x) for x in list(part) if x.patched}
                execute(InProcess(), _batches(patched, timed, 1), receive)
                execute(executor, _batches(part, timed, executor.workers), receive)
        with self._storing():
            self.store.tidy(ledger.cell.algorithm.label for ledger in work)

    @contextmanager
    def _storing(self) -> Iterator[None]:
        """A store that is read-only costs the caller no run."""
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
                raise
            if not self._is_read_only:
                warn(
                    f"{self.store.local} is read-only, so new runs are returned but not kept. "
                    "ADGRMODE_STORE names another folder.",
                    StoreWarning,
                )
            self._is_read_only = True


def _outdated(work: Work) -> Work:
    """The part of ``work`` that other code has run."""
    found = {x: [seed for seed in seeds if seed in x.outdated] for x, seeds in work.items()}
    return {ledger: seeds for ledger, seeds in found.items() if seeds}


def _batches(work: Work, timed: bool, workers: int) -> list[Batch]:
    """Timed cells take turns, a seed at a time, so that drift affects all alike."""
    most = 1 if timed else max(1, _count(work) // (8 * workers))  # enough to finish level
    batches = [batch for ledger, seeds in work.items() for batch in ledger.batches(most, seeds)]
    return sorted(batches, key=lambda batch: batch.seeds) if timed else batches


def _count(work: Work) -> int:
    return sum(map(len, work.values()))
