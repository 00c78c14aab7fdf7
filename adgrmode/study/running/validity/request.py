"""Bring the cells of one request up to today's code: recompute, or replay and adopt."""

import os
import time
from collections import defaultdict
from collections.abc import Callable

import pandas as pd

from adgrmode.study.running.cells import Cell
from adgrmode.study.running.executors import Executor, cpu_seconds, execute
from adgrmode.study.running.fingerprint import manifest, require_as_loaded
from adgrmode.study.running.progress import bar, duration, say
from adgrmode.study.running.store import CELL, COLUMNS, FORMAT, KEY, Store
from adgrmode.study.running.validity.evidence import Evidence
from adgrmode.study.running.validity.ledger import Ledger
from adgrmode.study.running.worker import Batch, Outcome, Row

CHEAP_SECONDS = 120.0  # runs in doubt that take no longer are recomputed, never adopted
REPLAY_SHARE = 0.5  # of that time goes on replays, or more if one a cell takes more
ADOPTED_BY_BOOK = "_ADGRMODE_ADOPTED"  # the stamps that a request for the whole book has adopted

Work = dict[Ledger, list[int]]


class Request:
    """Some seeds of one or more grids of cells, and what the store has of them."""

    def __init__(self, grids: list[list[Cell]], seeds: list[int], store: Store) -> None:
        cells = {cell.key: cell for grid in grids for cell in grid}
        require_as_loaded(cell._roots for cell in cells.values() if cell.code)
        stored = _recent(store.read({cell.algorithm.label for cell in cells.values()}))
        relevant = stored["problem"].isin({cell.problem.name for cell in cells.values()})
        by_cell = defaultdict(list)
        for values in stored.loc[relevant, COLUMNS].to_numpy(object):
            by_cell[tuple(values[: len(CELL)])].append(dict(zip(COLUMNS, values, strict=True)))
        self.store, self.evidence = store, Evidence(store)
        self.failures: dict[str, str] = {}
        self._of = {k: Ledger(cell, seeds, by_cell[k], self.evidence) for k, cell in cells.items()}
        self._grids = [[self._of[cell.key] for cell in grid] for grid in grids]
        self.ledgers = list(self._of.values())
        self.size = len(cells) * len(seeds)

    def work(self, seeds: Callable[[Ledger], list[int]]) -> Work:
        return {ledger: chosen for ledger in self.ledgers if (chosen := seeds(ledger))}

    def results(self) -> pd.DataFrame:
        found = ((x.valid | x.adopted, x.seeds) for x in self.ledgers)
        rows = [runs[seed] for runs, seeds in found for seed in seeds if seed in runs]
        return pd.DataFrame(rows, columns=COLUMNS).assign(format=FORMAT)

    def adopted_stamps(self) -> set[str]:
        return {row["code"] for ledger in self.ledgers for row in ledger.adopted.values()}

    def complete(self, shared: Executor, alone: Executor) -> None:
        """Leave no run missing. Timed runs go to ``alone``."""
        self._executors = {False: shared, True: alone}
        if vouched := os.environ.get(ADOPTED_BY_BOOK):
            for ledger in self.work(Ledger.in_doubt):
                ledger.review()
                self.evidence.trust(ledger.candidates().keys() & vouched.split())
            self._adopt()
        if self._seconds(doubted := self.work(Ledger.in_doubt)) > CHEAP_SECONDS:
            self.evidence.review(_recent(self.store.read()))
            for ledger in doubted:
                ledger.review()
        # Adoption comes last, because every run made before it may yet refute an edit.
        while self.work(Ledger.missing):
            doubted = self.work(Ledger.in_doubt)
            if self._seconds(doubted) <= CHEAP_SECONDS:
                self._compute(self.work(Ledger.missing))
            elif replays := self._replays(doubted):
                self._replay(replays, doubted)
            elif rest := self.work(_unsupported):
                self._compute(rest)
            else:
                self._adopt()

    def _replays(self, doubted: Work) -> Work:
        """A seed of each cell, and then further ones in turn while there is time."""
        chosen = defaultdict(list, self.work(Ledger.replays))
        spent, offers = self._seconds(chosen), []
        for ledger in doubted:
            each = self._seconds({ledger: [0]})
            for stamp, seeds in ledger.candidates().items():
                done = len(ledger.replayed(stamp))
                spent += done * each
                offers += [(rank, each, ledger, seed) for rank, seed in enumerate(seeds, done)]
        for _, each, ledger, seed in sorted(offers, key=lambda offer: offer[:2]):
            if seed not in chosen.get(ledger, []):
                if (spent := spent + each) > REPLAY_SHARE * CHEAP_SECONDS:
                    break
                chosen[ledger].append(seed)
        return chosen

    def _replay(self, replays: Work, doubted: Work) -> None:
        stamps = {stamp for ledger in doubted for stamp in ledger.candidates()}
        say(
            f"{_count(doubted):,} stored runs may be out of date ({self.evidence.names(stamps)}). "
            f"Replaying {_count(replays):,} to check, {self._time(replays)}."
        )
        self._run(replays, "replaying", Ledger.settle)

    def _compute(self, work: Work) -> None:
        self._explain(work)
        cached = self.size - _count(self.work(Ledger.missing))
        cost = f"{_count(work):,} to compute, {self._time(work)}"
        say(f"{self.size:,} runs: {cached:,} cached, {cost}.")
        for number, grid in enumerate(self._grids, 1):
            if part := {ledger: work.pop(ledger) for ledger in grid if ledger in work}:
                wall, cpu = time.perf_counter(), cpu_seconds()
                self._run(part, "computing", Ledger.enter)
                if len(self._grids) > 1:
                    say(
                        f"Grid {number} of {len(self._grids)}: {len(grid) * len(grid[0].seeds):,} "
                        f"runs, {_count(part):,} computed in {time.perf_counter() - wall:.1f} s, "
                        f"with {cpu_seconds() - cpu:.1f} CPU seconds on this machine."
                    )

    def _explain(self, work: Work) -> None:
        """Say why runs that are in the store are made again."""
        old = [x.latest[seed]["code"] for x in work for seed in work[x] if seed in x.latest]
        stamps = set(old)
        refuted = sorted(filter(self.evidence.refutes, stamps))
        if old:
            say(
                f"Recomputing {len(old):,} stored runs that may be out of date "
                f"({self.evidence.names(stamps)})"
                + (f": {self.evidence.against(refuted[0])}." if refuted else ".")
            )

    def _adopt(self) -> None:
        for ledger in self.ledgers:
            ledger.adopted |= ledger.supported()
        stamps = {x: {row["code"] for row in x.adopted.values()} for x in self.ledgers if x.adopted}
        if stamps:
            replayed = sum(len(x.replayed(stamp)) for x in stamps for stamp in stamps[x])
            say(
                f"Adopted {sum(len(x.adopted) for x in stamps):,} stored runs without recomputing "
                f"them ({self.evidence.names(self.adopted_stamps())}): all {replayed:,} "
                f"replays in their {len(stamps):,} cells agree. FRESH=1 recomputes them."
            )

    def _seconds(self, work: Work) -> float:
        """The wall time that ``work`` is likely to take."""
        workers = {timed: executor.workers for timed, executor in self._executors.items()}
        return sum(len(work[x]) * x.seconds_a_run() / workers[x.cell.timed] for x in work)

    def _time(self, work: Work) -> str:
        guess = any(x.own and not (x.valid or x.latest) for x in work)
        workers = self._executors[all(ledger.cell.timed for ledger in work)].workers
        rough = duration(2 + self._seconds(work))
        return f"about {rough} on {workers} worker(s){' plus your own code' * guess}"

    def _run(self, work: Work, title: str, enter: Callable[[Ledger, list[Row]], list[Row]]) -> None:
        remember_code([ledger.cell for ledger in work], self.store)
        held: list[Row] = []
        with bar(_count(work), title) as progress:

            def receive(batch: Batch, outcome: Outcome) -> None:
                ledger = self._of[batch.cell.key]
                held.extend(enter(ledger, outcome.rows))
                for seed, reason in outcome.failures.items():
                    parts = zip(KEY, (*batch.cell.key, seed), strict=True)
                    self.failures[", ".join(f"{name}={value}" for name, value in parts)] = reason
                    ledger.fail(seed)
                progress.update(len(batch.seeds))
                if title == "computing" or sum(row["seconds"] for row in held) > 20:
                    self._keep(held)  # replays come singly, and a file for each is slow

            try:
                for timed, executor in self._executors.items():
                    part = {x: seeds for x, seeds in work.items() if x.cell.timed == timed}
                    execute(executor, _batches(part, timed, executor.workers), receive)
            finally:
                self._keep(held)
        self.store.tidy(ledger.cell.algorithm.label for ledger in work)

    def _keep(self, held: list[Row]) -> None:
        rows, held[:] = held[:], []
        if rows:
            self.store.add(pd.DataFrame(rows))


def remember_code(cells: list[Cell], store: Store) -> None:
    """Store what the cells' fingerprints stand for, so that later edits can be told apart."""
    for stamp, roots in {cell.code: cell._roots for cell in cells}.items():
        if stamp and not store._read_manifest(stamp):
            store._add_manifest(stamp, manifest(*roots))


def _batches(work: Work, timed: bool, workers: int) -> list[Batch]:
    """Timed cells take turns, a seed at a time, so that drift affects all alike."""
    most = 1 if timed else max(1, _count(work) // (8 * workers))  # enough to finish level
    batches = [batch for ledger, seeds in work.items() for batch in ledger.batches(most, seeds)]
    return sorted(batches, key=lambda batch: batch.seeds) if timed else batches


def _unsupported(ledger: Ledger) -> list[int]:
    supported = ledger.supported()
    return [seed for seed in ledger.missing() if seed not in supported]


def _count(work: Work) -> int:
    return sum(map(len, work.values()))


def _recent(stored: pd.DataFrame) -> pd.DataFrame:
    return stored[stored["created"] >= os.environ.get("ADGRMODE_NOT_BEFORE", "")]
