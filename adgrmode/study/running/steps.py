"""The runs on each side of every difference between the two readings."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from adgrmode.study import protocol
from adgrmode.study.readings import CHANGES, SMALLER_POPULATION, Case
from adgrmode.study.running.filing import Filing, changed, fetch, file, in_paper, planned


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

    def sides(
        plan: list[Filing], first: Callable[[Case], Case], second: Callable[[Case], Case]
    ) -> list[list[Filing]]:
        pairs = zip(changed(plan, first, pop_size), changed(plan, second, pop_size), strict=True)
        differing = [(a, b) for a, b in pairs if _key(a.ran) != _key(b.ran)]
        return [list(side) for side in zip(*differing, strict=True)]

    def on_dtlz(plan: list[Filing]) -> list[Filing]:
        return [filing for filing in plan if filing.printed.problem in protocol.DTLZ]

    stated = plan = in_paper(planned(algorithms, problems, n_obj, "stated", pop_size))
    steps, others = {}, {}
    for change in CHANGES:
        steps[change.name] = sides(plan, _same, change.apply)
        if change.name in protocol.ALTERNATIVES:
            others[change.name] = sides(
                on_dtlz(plan), protocol.ALTERNATIVES[change.name][1], change.apply
            )
        plan = changed(plan, change.apply, pop_size)
    steps[SMALLER_POPULATION.name] = sides(plan, _same, SMALLER_POPULATION.apply)
    floor = sides(on_dtlz(stated), protocol.NO_FLOOR, _same)
    wanted = [side for pair in (*steps.values(), *others.values(), floor) for side in pair]
    pool = fetch([stated, plan, *wanted], runs, generations)

    def filed(pairs: dict[str, list[list[Filing]]]) -> dict[str, Step]:
        return {
            name: Step(*(file(pool, side, "") for side in pair))
            for name, pair in pairs.items()
            if pair
        }

    ends = file(pool, stated, "stated"), file(pool, plan, "fitted")
    return Path(*ends, filed(steps), filed(others), filed({"": floor}).get(""))


def _same(case: Case) -> Case:
    return case


def _key(case: Case) -> tuple[Any, ...]:
    return case.algorithm.label, *case[1:]
