"""Serve the runs of one request that today's code has made, and compute and store the others."""

import os
import time
import uuid
import warnings

from adgrmode import _patches
from adgrmode_study.columns import COLUMNS, KEY
from adgrmode_study.own import scales
from adgrmode_study.own.stamps import Stamps, new_stamp
from adgrmode_study.running import messages
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.executors import cpu_seconds
from adgrmode_study.running.fingerprint import manifest, require_as_loaded
from adgrmode_study.running.ledger import Ledger
from adgrmode_study.running.messages import Work, count, outdated
from adgrmode_study.running.progress import bar, say
from adgrmode_study.running.scheduling import Where, compute_all
from adgrmode_study.running.shipped import patches_of, require_shipped
from adgrmode_study.running.store import FORMAT, Solutions, Store, StoreWarning, unless_read_only
from adgrmode_study.running.store_files import Run
from adgrmode_study.running.worker import Batch, Outcome, Row, scores_alone

_SAVE_EVERY = 0.25  # seconds of runs. A file for each shorter run would cost more than the run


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
        self._has_own = not all(cell.code for cell in cells.values())
        if self._has_own:
            require_as_loaded()
        patches = _patches.patches()
        self._patches = {cell: patches_of(cell, patches) for cell in cells.values()}
        require_shipped(cells.values())
        self.store, self.size = store, len(cells) * len(seeds)
        self.failures: dict[str, str] = {}
        self._stamps, self._scales = Stamps(), scales.Scales()
        self._sitting = uuid.uuid4().hex[:8]
        self._unsaved: list[Row] = []
        self._old: Work = {}
        self._ledgers = {
            key: Ledger(cells[key], seeds, *self._stamp(cells[key]), _since_fresh(runs))
            for key, runs in store.runs_of(cells).items()
        }
        self._grids = [[self._ledgers[cell.key] for cell in grid] for grid in grids]
        _keep_to_one_sitting([x for x in self._ledgers.values() if x.cell.timed])

    def _stamp(self, cell: Cell) -> tuple[str, bool]:
        """The stamp of a cell's runs, and whether it can come again."""
        stamp = None if self._patches[cell] else cell.code or self._stamps.of(cell)
        return stamp or new_stamp(), stamp is not None

    def missing(self) -> Work:
        """The runs to compute."""
        found = (
            (ledger, [seed for seed in ledger.missing() if seed not in self._old.get(ledger, ())])
            for ledger in self._ledgers.values()
        )
        return {ledger: seeds for ledger, seeds in found if seeds}

    def serve(self, where: Where) -> tuple[list[Cell], list[Row]]:
        """The cell and the row of each run that did not fail. A new row may hold its ``front``."""
        messages.say_whose(self._ledgers.values(), self._patches)
        if old_runs_wanted():
            self._accept_outdated()
        work = self.missing()
        messages.say_plan(work, self.size, self.store, where)
        for number, grid in enumerate(self._grids, 1):
            part = {ledger: work.pop(ledger) for ledger in grid if ledger in work}
            if part and len(self._grids) == 1:
                self._compute(part, where)
            elif part:
                wall, cpu = time.perf_counter(), cpu_seconds()
                self._compute(part, where)
                say(
                    f"Grid {number} of {len(self._grids)}: {len(grid) * len(grid[0].seeds):,} "
                    f"runs, {count(part):,} computed in {time.perf_counter() - wall:.1f} s, "
                    f"with {cpu_seconds() - cpu:.1f} CPU seconds on this machine."
                )
        cells: list[Cell] = []
        rows = []
        for ledger in self._ledgers.values():
            runs = {seed: ledger.outdated[seed] for seed in self._old.get(ledger, ())}
            runs |= ledger.valid
            rows += [runs[seed] for seed in ledger.seeds if seed in runs]
            cells += [ledger.cell] * (len(rows) - len(cells))
        return cells, rows

    def _accept_outdated(self) -> None:
        """Let runs from other code stand in for missing ones, with a warning. None is stored."""
        self._old = outdated(self.missing())
        if self._old:
            causes = messages.edits(self._old, self.store)
            message = f"{count(self._old):,} runs are from other code ({causes})."
            warnings.warn(f"{message} OLD_RUNS=1 asked for them.", StoreWarning, stacklevel=4)

    def _compute(self, work: Work, where: Where) -> None:
        # What each fingerprint stands for is kept, so that a later edit can be named.
        for stamp, roots in {x.code: x.cell._roots for x in work if not x.own}.items():
            with unless_read_only(self.store):
                self.store._add_manifest(stamp, manifest(*roots))
        # A reader's study keeps its fronts: not all of its runs could be made again.
        job = Cell.measure if self._has_own else scores_alone
        batches = [
            Batch(x.cell, seeds, x.code, x.seconds_a_run(), job, bool(self._patches[x.cell]))
            for x, seeds in work.items()
        ]
        with bar(count(work), "computing") as progress:

            def receive(batch: Batch, outcome: Outcome) -> None:
                self._enter(batch.cell, outcome)
                progress.update(len(batch.seeds))

            try:
                compute_all(batches, receive, where)
            finally:
                self._save()
        self._stamps.follow_runs()
        with unless_read_only(self.store):
            self.store.tidy(ledger.cell.algorithm.label for ledger in work)

    def _enter(self, cell: Cell, outcome: Outcome) -> None:
        for seed, reason in outcome.failures.items():
            parts = zip(KEY, (*cell.key, seed), strict=True)
            self.failures[", ".join(f"{name}={value}" for name, value in parts)] = reason
        for row in outcome.rows:
            row.update(self._scales.of(cell), sitting=self._sitting, format=FORMAT)
            if "found" in row:
                front = Solutions.of(row.pop("found"))
                row["front"] = front.F
                with unless_read_only(self.store):
                    self.store.add_front(row["digest"], front)
        self._unsaved += self._ledgers[cell.key].enter(outcome.rows)
        if sum(row["seconds"] for row in self._unsaved) >= _SAVE_EVERY:
            self._save()

    def _save(self) -> None:
        if self._unsaved:
            with unless_read_only(self.store):
                self.store.add(self._unsaved)
            self._unsaved = []


def _since_fresh(runs: list[Run]) -> list[Row]:
    """Stored runs as rows, apart from those that ``FRESH=1`` rules out."""
    since = os.environ.get("ADGRMODE_NOT_BEFORE", "")
    rows = [dict(zip(COLUMNS, run, strict=True)) for run in runs]
    return [row for row in rows if row["created"] >= since]


def _keep_to_one_sitting(timed: list[Ledger]) -> None:
    """Times are comparable only side by side: all come from one sitting, or all are made anew."""
    each = [ledger.sittings() for ledger in timed]
    common = [name for name in (each[0] if each else ()) if all(name in some for some in each)]
    for ledger in timed:
        ledger.keep_to(common[-1] if common else None)
