"""Opening the checkpoints, pickled results and pickled optimisers of earlier releases.

``tests/formats`` has a sample of each.
"""

import sys
from types import ModuleType
from typing import Any

import numpy as np

from adgrmode._evaluations import Evaluations, History, join, sizes
from adgrmode.algorithms import _visited
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.engine._run import Plan, Run
from adgrmode.engine._state import Finished, Snapshot
from adgrmode.engine.population import Population


class _Part:
    """A part of a pickled optimiser, which is built anew from the optimiser's settings."""


# A pickle finds a class by its module's name, so older ones need the modules of their day.
_PICKLED_AS: dict[str, dict[str, type]] = {
    "adgrmode.checkpoint": {"Snapshot": Snapshot},
    "adgrmode.population": {"Population": Population},
    "adgrmode.engine.equalities": {"Equalities": _Part},
    "adgrmode.engine.evaluations": {"Evaluations": Evaluations, "History": History},
    "adgrmode.engine.known": {"Known": _Part},
    "adgrmode.engine.proposing": {"Proposer": _Part},
    "adgrmode.engine.seen": {"Seen": _Part},
    "adgrmode.engine.state": {"Snapshot": Snapshot, "Pending": Finished},
    "adgrmode.engine.stepping": {"Steps": _Part},
}
for _name, _classes in _PICKLED_AS.items():
    sys.modules[_name] = ModuleType(_name)
    vars(sys.modules[_name]).update(_classes)


def from_format_2(state: Snapshot) -> Snapshot:
    """Its counts took in the generation under way, and it kept visited points as ``seen``."""
    memory = dict(state.memory)
    if "seen" in memory and memory["seen"].dtype == np.uint64:
        memory[_visited.KEY] = memory.pop("seen")
    rows = sum(len(part.rows) for part in state.finished)
    skipped = sum(len(part.records.exceptions()) for part in state.finished)
    return state._replace(
        memory=memory,
        evaluations=state.evaluations - rows,
        invalid=state.invalid - skipped,
        skipped=(state.skipped[0] - skipped, state.skipped[1]),
    )


def completed(run: Run, state: Snapshot) -> Snapshot:
    """A stored state with what its release left out."""
    if not state.widths and state.population is None:
        return state._replace(widths=run.schema.first_widths)
    if not state.widths and state.population is not None:  # format 1 has only their totals
        (size, m), rest = state.population.F.shape, [0] * (len(run.schema.sources) - 1)
        widths = m, state.population.reported.shape[1] - m, *rest
        if state.population.violation.min() == np.inf:  # designs that failed settle none
            widths = run.schema.first_widths
            values = np.full((size, sum(sizes(widths))), np.nan)
            state = state._replace(population=state.population._replace(reported=values))
        return state._replace(widths=widths, evaluations=(state.generation + 1) * size)
    lost = "extremes" in state.memory and "seen" not in state.memory
    if isinstance(run.algorithm, NSGA3) and lost and state.history:
        return state._replace(memory=state.memory | {"seen": _nsga3_range(run, state)})
    return state


def _nsga3_range(run: Run, state: Snapshot) -> Any:
    """The range of every feasible member so far, which format 2 left out beside a history."""
    assert state.history is not None
    extremes = state.memory["extremes"]
    if not len(extremes):  # it has not chosen among feasible ones yet
        return extremes
    records, earlier = join(state.history.since(0)), run.plan.evaluated
    records = records.take(np.arange(len(earlier.X) if earlier else 0, len(records.X)))
    ranked = run.ranking.ranked(join([run.first_members or records, records]))[0]
    F = ranked.F[ranked.violation == 0]
    return np.array([F.min(axis=0), F.max(axis=0)])


def pickled_run(stored: dict[str, Any]) -> Run:
    """The run of an ``Optimizer`` that either release pickled."""
    state = stored["_now"]
    if "_budget" in stored:  # the second, whose Snapshot had one part or None as ``finished``
        state = from_format_2(state._replace(finished=(state.finished,) if state.finished else ()))
    plan = Plan(
        problem=stored["problem"],
        algorithm=stored["algorithm"],
        pop_size=stored["pop_size"],
        generations=stored["generations"],
        max_evaluations=stored.get("_budget"),
        seed=stored["seed"],
        x0=stored["_x0"],
        evaluated=getattr(stored.get("_steps"), "evaluated", None),
        history=state.history is not None,
        any_size=stored.get("_size_open", False),
        any_seed=not stored["_seed_given"],
    )
    run = Run(plan, state)
    run.state = completed(run, state)
    return run
