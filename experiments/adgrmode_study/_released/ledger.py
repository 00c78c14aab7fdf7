"""The first release's ``study.ledger``. Only a run that is itself replayed now becomes valid."""

from adgrmode_study.running.validity import ledger
from adgrmode_study.running.validity.ledger import BATCH_SECONDS
from adgrmode_study.running.validity.own_code import OWN
from adgrmode_study.running.worker import Row

__all__ = ["BATCH_SECONDS", "OWN", "Ledger"]


class Ledger(ledger.Ledger):
    """The runs of one cell."""

    confirmed = refuted = foreign = False

    def in_doubt(self) -> list[int]:
        """The missing seeds that other code has run."""
        return [seed for seed in self.missing() if seed in self.outdated]

    def replays(self) -> list[int]:
        """The seeds to run again, which are all those in doubt."""
        return self.in_doubt()

    def settle(self, replayed: list[Row]) -> list[Row]:
        """Take in runs of today's code. Returns the rows to store."""
        return self.enter(replayed)
