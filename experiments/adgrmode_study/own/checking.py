"""Checking that workers run a reader's code as this process does, by making one run in both.

A worker lacks what the reader changed in memory beyond plain data, and each has its own copy of
any state, such as a random generator. So a cell's first batch has two seeds, and the second is
made again here: state that one run hands to the next then shows as a difference too.
"""

from collections import deque
from collections.abc import Callable, Iterable

from adgrmode.engine._sending import dumps
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.executors import Parcel
from adgrmode_study.running.progress import say
from adgrmode_study.running.worker import Batch, Outcome, Row, compute

Receiver = Callable[[Batch, Outcome], None]


class Checker:
    """Hands on the outcomes of a reader's cell once that is checked, and all others at once.

    ``waiting`` is the queue of batches. Those of a cell that fails its check are made here.
    """

    def __init__(self, batches: Iterable[Batch], receive: Receiver) -> None:
        self.waiting = deque(_first_two_together(batches))
        self._hand_on = receive
        self._failed: set[Cell] = set()
        self._fail_alike: set[Cell] = set()
        own = [batch.cell for batch in self.waiting if batch.cell.code is None and not batch.here]
        self._unchecked = dict.fromkeys(own)
        try:
            self.parcel = Parcel(list(self._unchecked))
        except Exception:
            for cell in list(self._unchecked):
                self._require_sendable(cell)
            self.parcel = Parcel(list(self._unchecked))

    def receive(self, batch: Batch, outcome: Outcome) -> None:
        """Take what a worker, or this process, made of a batch."""
        if batch.cell in self._unchecked and not outcome.is_fatal:
            self._check(batch, outcome)
        if batch.cell in self._failed and not batch.here:
            self.waiting.appendleft(batch._replace(here=True))
        else:
            self._hand_on(batch, outcome)

    def _check(self, batch: Batch, outcome: Outcome) -> None:
        """Make a finished run again. If there is none, see once whether it fails here too."""
        if not outcome.rows and batch.cell in self._fail_alike:
            return
        seed = outcome.rows[-1]["seed"] if outcome.rows else batch.seeds[-1]
        here = compute(batch._replace(seeds=[seed]))
        if not (outcome.rows or here.rows):
            self._fail_alike.add(batch.cell)
        elif _result(here.rows) == _result(outcome.rows[-1:]):
            del self._unchecked[batch.cell]
        else:
            self._keep_here(batch.cell, f"a worker gave seed {seed} another result")

    def _require_sendable(self, cell: Cell) -> None:
        try:
            dumps(cell)
        except Exception as error:
            self._keep_here(cell, f"it cannot be sent to a worker ({error})")

    def _keep_here(self, cell: Cell, cause: str) -> None:
        algorithm, problem, m, *_ = cell.key
        say(f"Running {algorithm} on {problem}, M = {m}, in this process: {cause}.", always=True)
        del self._unchecked[cell]
        self._failed.add(cell)
        others = [batch for batch in self.waiting if batch.cell is not cell]
        moved = [batch._replace(here=True) for batch in self.waiting if batch.cell is cell]
        self.waiting.clear()
        self.waiting += moved + others


def _result(rows: list[Row]) -> list[str]:
    return [row["digest"] for row in rows]


def _first_two_together(batches: Iterable[Batch]) -> list[Batch]:
    """The batches, with at least two seeds in the first of each of a reader's cells."""
    joined: list[Batch] = []
    firsts: dict[Cell, int] = {}
    for batch in batches:
        place = firsts.setdefault(batch.cell, len(joined))
        if place < len(joined) and len(joined[place].seeds) == 1 and batch.cell.code is None:
            joined[place] = batch._replace(seeds=joined[place].seeds + batch.seeds)
        else:
            joined.append(batch)
    return joined
