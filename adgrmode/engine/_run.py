"""One run: the steps of a generation, which are the same for every algorithm and way in.

``ask`` proposes a generation. ``record`` takes in records as they finish, in any order. ``advance``
chooses the next population once all are there.
"""

from collections.abc import Callable
from pathlib import Path
from traceback import FrameSummary
from typing import NamedTuple

import numpy as np

from adgrmode._evaluations import UNKNOWN, Evaluations, History, Widths, join, sizes
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.engine import _warnings
from adgrmode.engine._design_set import DesignSet
from adgrmode.engine._proposing import Proposer
from adgrmode.engine._ranking import Ranking
from adgrmode.engine._state import Finished, Snapshot
from adgrmode.engine._warm_start import best, first_population
from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.rng import stream
from adgrmode.problems.base import Problem

FITTED = 2000  # of the designs evaluated beforehand, how many teach the equalities


class Plan(NamedTuple):
    """The checked arguments of a run."""

    problem: Problem
    algorithm: Algorithm
    pop_size: int
    generations: int | None
    max_evaluations: int | None
    seed: int
    x0: Floats
    evaluated: Evaluations | None
    history: bool
    any_size: bool
    """Whether the population's size was left to us, so that a checkpoint's will do."""
    any_seed: bool


class Run:
    """Leads from one :class:`Snapshot` of a run, its ``state``, to the next."""

    def __init__(self, plan: Plan, state: Snapshot | None = None) -> None:
        self.plan, self.algorithm, self.pop_size = plan, plan.algorithm, plan.pop_size
        self.ranking = Ranking(plan.problem)
        self.schema = self.ranking.schema
        self.proposer = Proposer(
            self.schema, plan.algorithm, plan.pop_size, plan.x0, plan.evaluated
        )
        self.clock: Callable[[], float] | None = None
        """The share of its time that the run has used, if time is its only limit."""
        self.raised_at: dict[int, FrameSummary | None] = {}
        """For rows of the generation, the user's line that raised a skipped exception."""
        self.first_members = first_population(plan.evaluated, self.ranking, plan.pop_size)
        given = 0 if self.first_members is None else len(self.first_members.X)
        self.first_size = max(len(self.proposer.x0), plan.pop_size - given)
        """How many designs generation 0 evaluates."""
        limits = [] if plan.generations is None else [plan.generations]
        if plan.max_evaluations is not None:
            limits.append(max(0, -((self.first_size - plan.max_evaluations) // plan.pop_size)))
        self.generations = min(limits)
        self.state = state or self._beginning()

    @property
    def evaluations(self) -> int:
        """How many designs are evaluated, those of the generation under way included."""
        state = self.state
        return state.evaluations + (len(state.merged().rows) if state.finished else 0)

    @property
    def done(self) -> bool:
        """Whether the last generation is finished, or the evaluations are spent."""
        budget = self.plan.max_evaluations
        spent = budget is not None and self.evaluations == budget
        return spent or self.state.generation >= self.generations

    @property
    def widths(self) -> Widths:
        """The widths that further records must have."""
        state = self.state
        return state.finished[-1].records.widths if state.finished else state.widths

    def ask(self) -> tuple[Ints, Floats]:
        """The rows of the generation that are still to be evaluated, and their designs."""
        state = self.state
        if state.asked is None:
            search, parents = self._search(state), _if_any_valid(state.population)
            size = self.first_size if state.generation < 0 else self.pop_size
            X = self.proposer.propose(state, parents, size, search)
            state = self.state = state._replace(rng=search.rng, memory=search.memory, asked=X)
        assert state.asked is not None
        rows = self.waiting()
        if self.plan.max_evaluations is not None:
            rows = rows[: self.plan.max_evaluations - self.evaluations]
        return rows, state.asked if len(rows) == len(state.asked) else state.asked[rows]

    def waiting(self) -> Ints:
        """The rows of the generation that have no record, and were not evaluated beforehand."""
        state = self.state
        assert state.asked is not None
        rows = self.proposer.new_rows(state.asked)
        return np.setdiff1d(rows, state.merged().rows) if state.finished else rows

    def record(self, rows: Ints, records: Evaluations) -> None:
        """Take in the records of some rows of the generation, if their shapes fit the run's."""
        expected, m = self.widths, records.widths[0]
        if m not in (UNKNOWN, expected[0]) and np.isfinite(records.values[:, :m]).any():
            self.plan.problem.check_width(m)
        part = Finished(rows, records.conformed(expected, len(self.schema.equalities)))
        self.state = self.state._replace(finished=(*self.state.finished, part))

    def advance(self, missing_key: str | None = None) -> None:
        """Finish the generation, if none of its designs is still to be evaluated."""
        state = self.state
        if state.asked is None:
            return
        finished = len(state.merged().rows) if state.finished else 0
        complete = finished == len(state.asked) or not len(self.waiting())
        if complete or self.done:
            after = self._next(state)
            _warnings.review(self.ranking, state, after, missing_key)
            if complete:
                self.state = after

    def view(self) -> Snapshot:
        """The run as if its generation ended here, with no members that were never evaluated."""
        state = self.state
        if not state.finished:
            return state
        after, finished = self._next(state._replace(history=None)), state.merged()
        assert state.asked is not None and after.population is not None
        absent = DesignSet(np.delete(state.asked, finished.rows, axis=0))
        real = (after.population.violation < np.inf) | ~absent.holds(after.population.X)
        rows = np.flatnonzero(real | (not real.any()))
        return after._replace(
            generation=state.generation,
            population=after.population.take(rows),
            outputs=after.members.take(rows).outputs,
            history=state.history,
            finished=(finished,),
        )

    def restarted(self, state: Snapshot, members: Evaluations, population: Population) -> Snapshot:
        """``state`` with a population that the algorithm did not choose, and starts anew from."""
        search = self._search(state._replace(memory=self.proposer.own_part(state.memory)))
        self.algorithm.start(population.F, search)
        return state._replace(
            rng=search.rng,
            memory=search.memory,
            population=population,
            widths=members.widths,
            outputs=members.outputs,
        )

    def _beginning(self) -> Snapshot:
        """A run that has evaluated nothing itself."""
        evaluated, members = self.plan.evaluated, self.first_members
        history = History([], 0) if self.plan.history else None
        if history and evaluated:
            history = history.plus(evaluated)
        widths = self.schema.first_widths
        state = Snapshot(-1, 0, stream(self.plan.seed), {}, None, None, 0, widths, history=history)
        if evaluated is None or members is None:
            return state
        some = evaluated.take(np.arange(min(len(evaluated.X), FITTED)))
        H = self.ranking.equalities(some)
        if self.proposer.equalities and H is not None:
            self.proposer.equalities.fit(some.X, H, state.memory)
        population = self.ranking.ranked(members)[0]
        if self.first_size == 0:
            return self.restarted(state, members, population)._replace(generation=0)
        return state._replace(population=population, widths=members.widths, outputs=members.outputs)

    def _next(self, state: Snapshot) -> Snapshot:
        """The run after this generation. Designs that have no record count as failed."""
        new, children = self._generation(state)
        ranked, invalid = self.ranking.ranked(children)
        parents, search = _if_any_valid(state.population), self._search(state)
        outputs = children.outputs
        if parents is None:
            population = ranked
            if invalid < len(ranked.X):
                self.algorithm.start(population.F, search)
        elif state.generation < 0 or parents.F.shape[1] != ranked.F.shape[1]:
            # The parents were evaluated beforehand, or have shown no objectives yet.
            pool = join([state.members, children])
            both = self.ranking.ranked(pool)[0]
            rows = best(both, self.pop_size)
            population, outputs = both.take(rows), pool.take(rows).outputs
            search = search._replace(memory=self.proposer.own_part(search.memory))
            self.algorithm.start(population.F, search)
        else:
            if state.widths != children.widths:
                parents = parents._replace(reported=state.members.widened(children.widths).values)
            both = parents.join(ranked)
            rows = self.algorithm.select_population(both.F, both.violation, search)
            self.algorithm.observe_pool(*both, search)
            population = both.take(rows)
            if outputs or state.outputs:
                outputs = join([state.members, children]).take(rows).outputs
        H = self.ranking.equalities(children) if self.proposer.equalities else None
        if self.proposer.equalities and H is not None:
            members = Evaluations(population.X, population.reported, children.widths, outputs)
            members_H = self.ranking.equalities(members)
            if members_H is not None:
                self.proposer.equalities.learn(ranked, H, population, members_H, search.memory)
        return Snapshot(
            generation=state.generation + 1,
            invalid=state.invalid + invalid - (len(children.X) - len(new.X)),
            rng=search.rng,
            memory=search.memory,
            population=population,
            asked=None,
            evaluations=state.evaluations + len(new.X),
            widths=children.widths,
            outputs=outputs,
            history=state.history and state.history.plus(new),
            skipped=self._skipped(state, children) if new.outputs else state.skipped,
            labels=state.labels,
        )

    def _skipped(self, state: Snapshot, children: Evaluations) -> tuple[int, str]:
        """The number of skipped exceptions with this generation's, and the first of them all."""
        (count, first), raised = state.skipped, children.exceptions()
        if raised and not first:
            row = min(raised)
            first = f"{raised[row]} (at {self.schema.describe(children.X[row])})"
            first += _source_of(self.raised_at.get(row))
        return count + len(raised), first

    def _generation(self, state: Snapshot) -> tuple[Evaluations, Evaluations]:
        """The generation's records; and the same with a failed one for each design without."""
        X, finished = state.asked, state.merged() if state.finished else None
        assert X is not None
        if finished and len(finished.rows) == len(X):
            return finished.records, finished.records
        widths = finished.records.widths if finished else state.widths
        blank = Evaluations(X, np.full((len(X), sum(sizes(widths))), np.nan), widths, {})
        if finished is None:
            return blank.take(np.arange(0)), blank
        order = np.arange(len(X))
        order[finished.rows] = len(X) + np.arange(len(finished.rows))
        return finished.records, join([blank, finished.records]).take(order)

    def _search(self, state: Snapshot) -> Search:
        progress = self.clock() if self.clock else (state.generation + 1) / max(self.generations, 1)
        bounds = self.proposer.search_bounds
        return Search(state.rng.copy(), bounds, self.pop_size, progress, dict(state.memory))


def _if_any_valid(population: Population | None) -> Population | None:
    """The population, once it holds a design to learn from."""
    if population is None or population.violation[0] < np.inf:
        return population
    return population if population.violation.min() < np.inf else None


def _source_of(place: FrameSummary | None) -> str:
    """Where an exception came from, to end a sentence. A notebook's cell is in no file."""
    if place is None:
        return ""
    file = f"{place.filename}, " if Path(place.filename).is_file() else ""
    code = f": `{place.line}`" if place.line else ""
    return f", from {file}line {place.lineno}, in {place.name}{code}"
