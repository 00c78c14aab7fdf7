"""The cache's one rule: a run is served only to the code that computed it."""

import math
import statistics

from adgrmode_study.columns import OWN
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.scheduling import guessed_seconds
from adgrmode_study.running.store import differences
from adgrmode_study.running.worker import Row


class Ledger:
    """The runs of one cell by seed: ``valid`` if today's code computed them, else ``outdated``.

    Args:
        code: The stamp of today's code.
        is_reusable: Whether that stamp can come again.
        stored: The cell's stored runs, oldest first.
    """

    def __init__(
        self, cell: Cell, seeds: list[int], code: str, is_reusable: bool, stored: list[Row]
    ) -> None:
        self.cell, self.seeds, self.code, self.is_reusable = cell, seeds, code, is_reusable
        self.own = code.startswith(OWN)
        self._todays = [row for row in stored if row["ran_code"] == code]
        self.valid = {row["seed"]: row for row in self._todays}
        self.outdated = {
            row["seed"]: row
            for row in stored
            if row["ran_code"] != code and row["ran_code"].startswith(OWN) == self.own
        }

    def missing(self) -> list[int]:
        """The seeds asked for that today's code has not run."""
        return [seed for seed in self.seeds if seed not in self.valid]

    def sittings(self) -> list[str]:
        """Those in which today's code ran every seed, the latest last."""
        seeds: dict[str, set[int]] = {}
        for row in self._todays:
            seeds.setdefault(row["sitting"], set()).add(row["seed"])
        return [name for name, ran in seeds.items() if name and ran.issuperset(self.seeds)]

    def keep_to(self, sitting: str | None) -> None:
        """Count only the runs of this sitting as valid."""
        self.valid = {row["seed"]: row for row in self._todays if row["sitting"] == sitting}

    def enter(self, rows: list[Row]) -> list[Row]:
        """Take in new runs. Returns those to store: all but copies that could never be served."""
        self.valid |= {row["seed"]: row for row in rows}
        if self.is_reusable:
            return rows
        old = self.outdated
        return [row for row in rows if row["seed"] not in old or differences(old[row["seed"]], row)]

    def seconds_a_run(self) -> float:
        """The stored runs' usual time, or a guess from the sizes; with the time to score one.

        A reader's problem may be a simulator that takes hours or crashes, so it has no time until
        each of its seeds has been run before.
        """
        runs = self.outdated | self.valid
        if not isinstance(self.cell.source, str) and not runs.keys() >= set(self.seeds):
            return math.inf
        return seconds_a_run(self.cell, [row["seconds"] for row in runs.values()])


def seconds_a_run(cell: Cell, stored: list[float]) -> float:
    """The time to make and score a run of ``cell``, given the times of any earlier ones."""
    scoring = 0.005 if cell.n_obj <= 3 else 0.03
    guess = guessed_seconds(cell.n_obj, cell.pop_size, cell.generations)
    if not stored:
        return scoring + guess
    usual = statistics.median(stored)
    # A run made on a busy machine took longer than it will now.
    return scoring + (usual if cell.code is None else min(usual, guess))
