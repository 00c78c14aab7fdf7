"""Which stored runs of a cell may be used with today's code."""

import uuid
from collections import defaultdict

from adgrmode.study.running.cells import Cell
from adgrmode.study.running.store import METRICS, PLATFORM
from adgrmode.study.running.worker import Batch, Row

OWN = "own-"  # starts the stamp of a reader's own code
BATCH_SECONDS = 2.0  # the most work that a kill loses per worker, unless one run is longer


class Ledger:
    """The runs of one cell, by the stamp of the code that they are valid for.

    Runs with today's stamp are valid. Those with another are valid as a group once a
    seed that both have run gives the same result, bit for bit. A reader's own code gets a
    new stamp every time, so its runs are always checked that way.
    """

    def __init__(self, cell: Cell, seeds: list[int], stored: list[Row]) -> None:
        self.cell, self.seeds = cell, seeds
        self.own = cell.code is None
        self.code = cell.code or OWN + uuid.uuid4().hex[:8]
        self._older: dict[str, dict[int, Row]] = defaultdict(dict)
        for row in stored:
            if row["code"].startswith(OWN) == self.own:
                self._older[row["code"]][row["seed"]] = row
        self.valid = self._older.pop(self.code, {})
        self.confirmed = self.refuted = self.foreign = False

    def missing(self) -> list[int]:
        """The seeds asked for that have no valid run."""
        return [seed for seed in self.seeds if seed not in self.valid]

    def in_doubt(self) -> list[int]:
        """The missing seeds that other code has run."""
        return [seed for seed in self.missing() if any(seed in g for g in self._older.values())]

    def replays(self) -> list[int]:
        """Seeds to run now so that each useful older group can be compared with today's code."""
        seeds: list[int] = []
        for group in self._older.values():
            useful = [seed for seed in self.missing() if seed in group]
            if useful and not any(seed in group for seed in [*self.valid, *seeds]):
                seeds.append(useful[0])
        return seeds

    def settle(self, replayed: list[Row]) -> list[Row]:
        """Judge the older groups that can be judged. Returns the rows to store."""
        today = self.valid | {row["seed"]: row for row in replayed}
        adopted: dict[int, Row] = {}
        for code, group in list(self._older.items()):
            pairs = [(row, today[seed]) for seed, row in group.items() if seed in today]
            if not pairs or not any(seed in group for seed in self.missing()):
                continue
            del self._older[code]
            if all(_same(old, new, ["digest", *METRICS]) for old, new in pairs):
                adopted |= {seed: row | {"code": self.code} for seed, row in group.items()}
                self.confirmed = True
            else:
                self.refuted = True
                self.foreign |= not all(_same(old, new, PLATFORM) for old, new in pairs)
        news = {row["seed"]: row for row in replayed} | adopted
        news = {seed: row for seed, row in news.items() if seed not in self.valid}
        self.valid |= news
        # A one-off stamp is of no use later: storing it would only copy the adopted rows.
        return [row for seed, row in news.items() if not (self.own and seed in adopted)]

    def seconds_a_run(self) -> float:
        """A stored run's time, or a guess from the sizes."""
        for group in (self.valid, *self._older.values()):
            for row in group.values():
                return float(row["seconds"]) + 0.015
        cell = self.cell
        return 0.015 + cell.generations * (1.2e-4 + 8e-10 * cell.pop_size**2 * cell.n_obj)

    def batches(self, most: int) -> list[Batch]:
        """The missing runs, in batches of at most ``most`` runs and about two seconds."""
        unknown = self.own and not self.valid
        size = 1 if unknown else max(1, min(most, int(BATCH_SECONDS / self.seconds_a_run())))
        seeds = self.missing()
        return [
            Batch(self.cell, seeds[i : i + size], self.code) for i in range(0, len(seeds), size)
        ]


def _same(a: Row, b: Row, columns: list[str]) -> bool:
    return all(a[column] == b[column] for column in columns)
