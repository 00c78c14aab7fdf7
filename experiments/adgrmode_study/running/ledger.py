"""Which stored runs of a cell are today's, and which are still to be made."""

import statistics
from typing import Any

from adgrmode_study.own import stamps
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.store import differences
from adgrmode_study.running.worker import Batch, Row

BATCH_SECONDS = 2.0  # the most work that a kill loses per worker, unless one run is longer


def guessed_seconds(n_obj: Any, pop_size: Any, generations: Any) -> Any:
    """About the most that one of the package's runs takes on a free core."""
    return generations * (1.2e-4 + 8e-10 * pop_size**2 * n_obj)


class Ledger:
    """The runs of one cell by seed: ``valid`` if today's code computed them, else ``outdated``."""

    def __init__(
        self, cell: Cell, seeds: list[int], stored: list[Row], patched: bool = False
    ) -> None:
        self.cell, self.seeds, self.patched = cell, seeds, patched
        self.own = patched or cell.code is None
        self.reusable = not patched and stamps.is_reusable(cell)
        self.code = stamps.new_stamp() if patched else cell.code or stamps.stamp(cell)
        self.valid: dict[int, Row] = {}
        self.outdated: dict[int, Row] = {}
        for row in stored:  # oldest first
            if row["ran_code"] == self.code:
                self.valid[row["seed"]] = row
            elif row["ran_code"].startswith(stamps.OWN) == self.own:
                self.outdated[row["seed"]] = row

    def missing(self) -> list[int]:
        """The seeds asked for that today's code has not run."""
        return [seed for seed in self.seeds if seed not in self.valid]

    def enter(self, rows: list[Row]) -> list[Row]:
        """Take in new runs. Returns those to store: all but copies that could never be served."""
        self.valid |= {row["seed"]: row for row in rows}
        if self.reusable:
            return rows
        old = self.outdated
        return [row for row in rows if row["seed"] not in old or differences(old[row["seed"]], row)]

    def seconds_a_run(self) -> float:
        """The stored runs' usual time, or a guess from the sizes; with the time to score one."""
        cell = self.cell
        scoring = 0.005 if cell.n_obj <= 3 else 0.03
        guess = guessed_seconds(cell.n_obj, cell.pop_size, cell.generations)
        runs = self.outdated | self.valid
        if not runs:
            return scoring + guess
        stored = statistics.median(row["seconds"] for row in runs.values())
        # A run made on a busy machine took longer than it will now.
        return scoring + (stored if self.own else min(stored, guess))

    def batches(self, most: int, seeds: list[int] | None = None) -> list[Batch]:
        """The missing runs, or ``seeds``, in batches of at most ``most`` and about two seconds."""
        seeds = self.missing() if seeds is None else seeds
        unknown = self.own and not (self.valid or self.outdated)
        size = 1 if unknown else max(1, min(most, int(BATCH_SECONDS / self.seconds_a_run())))
        return [
            Batch(self.cell, seeds[i : i + size], self.code) for i in range(0, len(seeds), size)
        ]
