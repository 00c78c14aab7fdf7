"""Which stored runs of a cell may be used with today's code."""

import statistics
import uuid
from collections import defaultdict
from typing import Any

from adgrmode.study.running.cells import Cell
from adgrmode.study.running.store import Store, differences
from adgrmode.study.running.validity.evidence import OWN, Evidence
from adgrmode.study.running.worker import Batch, Row

BATCH_SECONDS = 2.0  # the most work that a kill loses per worker, unless one run is longer


def guessed_seconds(n_obj: Any, pop_size: Any, generations: Any) -> Any:
    """About the most that one of the package's runs takes on a free core."""
    return generations * (1.2e-4 + 8e-10 * pop_size**2 * n_obj)


class Ledger:
    """The runs of one cell, by the stamp of the code that they are valid for.

    Runs with today's stamp are valid. Those with another are in doubt until ``evidence``, which
    the cells of a request share, refutes them. A reader's own code gets a new stamp every
    time, so its stored runs are always in doubt.
    """

    def __init__(
        self, cell: Cell, seeds: list[int], stored: list[Row], evidence: Evidence | None = None
    ) -> None:
        self.cell, self.seeds = cell, seeds
        self.evidence = evidence or Evidence(Store())
        self.own = cell.code is None
        self.code = cell.code or OWN + uuid.uuid4().hex[:8]
        self.valid: dict[int, Row] = {}
        self.adopted: dict[int, Row] = {}
        self.failed: set[int] = set()
        self.latest: dict[int, Row] = {}  # of the runs of other code: only these can be adopted
        self._older: dict[str, dict[int, Row]] = defaultdict(dict)
        for row in sorted(stored, key=lambda row: (row["created"], row["code"] != row["ran_code"])):
            if self.code in (row["code"], row["ran_code"]):
                self.valid[row["seed"]] = row | {"code": self.code}
            elif row["code"].startswith(OWN) == self.own:
                self._older[row["code"]][row["seed"]] = self.latest[row["seed"]] = row

    def missing(self) -> list[int]:
        """The seeds asked for that have no valid or adopted run, and have not failed."""
        done = self.valid.keys() | self.adopted.keys() | self.failed
        return [seed for seed in self.seeds if seed not in done]

    def in_doubt(self) -> list[int]:
        """The missing seeds that other code has run, and that are not refuted."""
        return [seed for seeds in self.candidates().values() for seed in seeds]

    def candidates(self) -> dict[str, list[int]]:
        """The seeds in doubt by stamp, most telling first: the best, the worst, and inwards.

        The best run has the most to lose in its metrics; the worst took the rarest turns.
        """
        rows = [self.latest[seed] for seed in self.missing() if seed in self.latest]
        found = defaultdict(list)
        for row in sorted(rows, key=lambda row: (-row["hv"], row["igd_plus"])):
            found[row["code"]].append(row["seed"])
        return {
            stamp: [seeds[~(i // 2) if i % 2 else i // 2] for i in range(len(seeds))]
            for stamp, seeds in found.items()
            if not self.evidence.refutes(stamp)
        }

    def replayed(self, stamp: str) -> list[int]:
        """The seeds that both ``stamp`` and today's code have themselves run."""
        both = self._older[stamp].keys() & self.valid.keys()
        return [seed for seed in both if self.valid[seed]["ran_code"] == self.code]

    def replays(self) -> list[int]:
        """The seeds to run before any is adopted: for each stamp one, with HV if any has it."""
        seeds: list[int] = []
        for stamp, (best, *_) in self.candidates().items():
            runs = self._older[stamp]
            tried = (runs[seed] for seed in self.replayed(stamp) + seeds if seed in runs)
            if not any(row["hv"] > 0 or runs[best]["hv"] == 0 for row in tried):
                seeds.append(best)
        return seeds

    def review(self) -> None:
        """Add the replays that earlier requests made to the evidence."""
        for seed, row in self.valid.items():
            if row["ran_code"] == self.code:
                self.evidence.compare(row, self._versions(seed))

    def settle(self, replayed: list[Row]) -> list[Row]:
        """Enter replays. One that agrees keeps the stored run's time. Returns the rows to store."""
        rows = []
        for row in replayed:
            old, news = self.latest.get(row["seed"], row), ("code", "ran_code", "created")
            rows.append(row if differences(old, row) else old | {name: row[name] for name in news})
        return self.enter(rows)

    def enter(self, rows: list[Row]) -> list[Row]:
        """Take in runs of today's code. Returns those to store."""
        for row in rows:
            self.valid[row["seed"]] = row
            self.evidence.compare(row, self._versions(row["seed"]))
        return [row for row in rows if not (self.own and self._repeats(row))]

    def fail(self, seed: int) -> None:
        """Note that today's code cannot make a run."""
        self.failed.add(seed)
        self.evidence.compare(None, self._versions(seed))

    def supported(self) -> dict[int, Row]:
        """The runs in doubt that the evidence so far lets stand."""
        if self.replays():
            return {}
        stands = (s for stamp, s in self.candidates().items() if self.evidence.supports(stamp))
        return {seed: self.latest[seed] for seeds in stands for seed in seeds}

    def seconds_a_run(self) -> float:
        """The stored runs' usual time, or a guess from the sizes; with the time to score one."""
        cell = self.cell
        scoring = 0.005 if cell.n_obj <= 3 else 0.03
        guess = guessed_seconds(cell.n_obj, cell.pop_size, cell.generations)
        if not (runs := self.latest | self.valid):
            return scoring + guess
        stored = statistics.median(row["seconds"] for row in runs.values())
        # A run made on a busy machine took longer than it will now.
        return scoring + (stored if self.own else min(stored, guess))

    def batches(self, most: int, seeds: list[int] | None = None) -> list[Batch]:
        """The missing runs, or ``seeds``, in batches of at most ``most`` and about two seconds."""
        seeds = self.missing() if seeds is None else seeds
        unknown = self.own and not (self.valid or self.latest)
        size = 1 if unknown else max(1, min(most, int(BATCH_SECONDS / self.seconds_a_run())))
        return [
            Batch(self.cell, seeds[i : i + size], self.code) for i in range(0, len(seeds), size)
        ]

    def _versions(self, seed: int) -> list[Row]:
        return [runs[seed] for runs in self._older.values() if seed in runs]

    def _repeats(self, row: Row) -> bool:
        """Whether storing ``row`` would only copy the last one, which still stands."""
        old = self.latest.get(row["seed"])
        return not (old is None or differences(old, row) or self.evidence.refutes(old["code"]))
