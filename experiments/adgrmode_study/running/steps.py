"""The runs on each side of every difference between the two readings."""

from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.readings import CHANGES, Case, Change, realised
from adgrmode_study.running.filing import Filing, changed, fetch, file, in_paper, planned


class Step(NamedTuple):
    """Filed runs of the cells that one change touches, without it and with it."""

    before: pd.DataFrame
    after: pd.DataFrame


class Path(NamedTuple):
    """From the stated reading to the fitted one. Steps are named after the changes tried."""

    stated: pd.DataFrame
    fitted: pd.DataFrame
    steps: dict[str, Step]
    alternatives: dict[str, Step]
    """A change's alternative from ``protocol.ALTERNATIVES``, and then the change, on DTLZ."""
    floor: Step | None
    """The floor under the reference weights, which both readings have, on DTLZ."""


def run_steps(
    algorithms: Any,
    problems: Any,
    n_obj: Any,
    runs: Any,
    *,
    pop_size: Any = None,
    generations: Any = None,
) -> Path:
    """Make the changes one after another, each on top of those before it."""

    def sides(contrast: protocol._Contrast) -> list[list[Filing]]:
        """The cells that differ, on each side. Empty if none does."""
        plan = [
            f for f in stated if f.printed.problem in protocol.DTLZ or not contrast.on_dtlz_only
        ]
        pairs = zip(made(plan, contrast.before), made(plan, contrast.after), strict=True)
        differing = [(a, b) for a, b in pairs if _key(a.ran) != _key(b.ran)]
        return [list(side) for side in zip(*differing, strict=True)]

    def made(plan: list[Filing], changes: tuple[Change, ...]) -> list[Filing]:
        return changed(plan, partial(realised, changes=changes), pop_size)

    stated = in_paper(planned(algorithms, problems, n_obj, "stated", pop_size))
    fitted = made(stated, CHANGES)
    groups = []
    for contrasts in (protocol._STEPS, protocol._OTHER_WAYS, {"": protocol._FLOOR}):
        pairs = {name: sides(contrast) for name, contrast in contrasts.items()}
        groups.append({name: pair for name, pair in pairs.items() if pair})
    wanted = [side for group in groups for pair in group.values() for side in pair]
    pool = fetch([stated, fitted, *wanted], runs, generations)
    steps, others, floor = (
        {name: Step(*(file(pool, side, "") for side in pair)) for name, pair in group.items()}
        for group in groups
    )
    ends = file(pool, stated, "stated"), file(pool, fitted, "fitted")
    return Path(*ends, steps, others, floor.get(""))


def _key(case: Case) -> tuple[Any, ...]:
    return case.algorithm.label, *case[1:]
