"""What runs made both before and after an edit say about it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

import pandas as pd

from adgrmode.study.running.fingerprint import edited, is_retuned
from adgrmode.study.running.store import KEY, Store, describe, differences
from adgrmode.study.running.worker import Row

OWN = "own-"  # starts the stamp of a reader's own code
Edit = tuple[str, str]  # what has changed, and its hash before


class Evidence:
    """Edits that are known to change a run, and those seen to leave an informative one alone."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._changes: dict[Edit, Row] = {}
        self._harmless: set[Edit] = set()
        self.edits = cache(self._edits)

    def _edits(self, stamp: str) -> frozenset[Edit]:
        """What differs between the code with this stamp and today's."""
        if stamp.startswith(OWN):
            return frozenset({("your own code", stamp), ("your own code", "")})
        earlier = self._store._read_manifest(stamp)
        return frozenset(edited(earlier).items() if earlier else [("unknown code", stamp)])

    def compare(self, today: Row | None, earlier: Iterable[Row]) -> None:
        """Take note of one run as earlier code made it and as today's does; None if it fails."""
        agreed, differing = set[Edit](), []
        for row in earlier:
            if today is not None and not differences(today, row):
                agreed |= self._suspects(row["code"])
            else:
                differing.append(row)
        if today is not None and today["hv"] > 0:  # at 0, most edits to the HV do not show
            self._harmless |= agreed
        for row in differing:
            suspects = self._suspects(row["code"])
            self._changes |= dict.fromkeys(suspects - agreed or suspects, row)

    def review(self, stored: pd.DataFrame) -> None:
        """Take note of every run that is stored more than once, whichever request made it."""
        current = {s for s in set(stored["ran_code"]) if s.startswith(OWN) or not self.edits(s)}
        by_run = stored.assign(current=stored["ran_code"].isin(current)).groupby(KEY)["current"]
        compared = stored[by_run.transform("any") & (by_run.transform("size") > 1)]
        runs = defaultdict(list)
        for row in compared.to_dict("records"):
            runs[*(row[name] for name in KEY), row["code"].startswith(OWN)].append(row)
        for (*_, own), rows in runs.items():
            if own:  # none is known to be today's, but the last is the most recent
                outdated = (row for row in rows if differences(row, rows[-1]))
                self._changes |= {("your own code", row["code"]): row for row in outdated}
            elif today := [row for row in rows if not self.edits(row["ran_code"])]:
                self.compare(today[-1], (row for row in rows if row not in today))

    def trust(self, stamps: Iterable[str]) -> None:
        """Take over a larger request's finding that the edits since these stamps are harmless."""
        self._harmless.update(*map(self._suspects, stamps))

    def refutes(self, stamp: str) -> bool:
        """Whether any of the edits since ``stamp`` may have changed a run, in any cell."""
        return any(edit in self._changes or is_retuned(*edit) for edit in self._suspects(stamp))

    def supports(self, stamp: str) -> bool:
        """Whether each edit since ``stamp`` has left some run with an HV above 0 as it was."""
        return self._suspects(stamp) <= self._harmless

    def against(self, stamp: str) -> str:
        """Why ``stamp`` is refuted."""
        for edit in sorted(self._suspects(stamp) & self._changes.keys()):
            return f"{describe(self._changes[edit])} differs"
        return "a number or an operator has changed"

    def names(self, stamps: Iterable[str]) -> str:
        """The first few definitions that were edited since these stamps."""
        edits = {edit for stamp in stamps for edit in self._suspects(stamp)}
        names = sorted({name.removeprefix("adgrmode.") for name, _ in edits})
        return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")

    def _suspects(self, stamp: str) -> frozenset[Edit]:
        return self.edits(stamp) or frozenset({("unknown code", stamp)})
