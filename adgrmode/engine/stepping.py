"""The steps of a generation that are the same for every algorithm."""

from typing import Any

import numpy as np

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.engine import seen, suspicions
from adgrmode.engine.equalities import PREFIX
from adgrmode.engine.evaluations import (
    UNKNOWN,
    Evaluations,
    History,
    Widths,
    evaluations_of,
    first_widths,
    joined,
    joined_extras,
)
from adgrmode.engine.known import Known, best, first_of_each
from adgrmode.engine.population import Population, prepare
from adgrmode.engine.proposing import Proposer
from adgrmode.engine.state import Pending, Snapshot
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.rng import stream
from adgrmode.problems.description import Description
from adgrmode.problems.outputs import Batch, Extras
from adgrmode.problems.points import spelt

FITTED = 2000  # of the points known beforehand, how many teach the equalities


class Steps:
    """Leads from one :class:`Snapshot` of a run to the next."""

    def __init__(
        self,
        problem: Description,
        algorithm: Algorithm,
        pop_size: int,
        x0: Floats,
        evaluated: Evaluations | None,
    ) -> None:
        self.problem, self.algorithm, self.pop_size = problem, algorithm, pop_size
        self.evaluated, self.known, self.founders = evaluated, None, None
        if evaluated is not None:
            self.known, ranked = Known(evaluated.X), evaluated.ranked(problem)
            x0 = x0[~self.known.holds(x0)]
            valid = first_of_each(evaluated.X, np.flatnonzero(ranked.violation < np.inf))
            if len(valid):
                self.founders = evaluated.take(valid[best(ranked.take(valid), pop_size)])
        self.x0, self.proposer = x0, Proposer(problem, algorithm)
        self.first = max(len(x0), pop_size - (len(self.founders.X) if self.founders else 0))
        """How many points generation 0 evaluates."""
        self._signs = {UNKNOWN: np.ones(2)}

    def begin(self, seed: int, history: bool) -> Snapshot:
        """A run that has evaluated nothing."""
        kept = History([], 0) if history else None
        now = Snapshot(-1, 0, stream(seed), {}, None, None, 0, first_widths(self.problem))
        if kept and self.evaluated:
            kept = kept.plus(self.evaluated)
        if self.evaluated and self.founders:
            members = self.founders
            population = members.ranked(self.problem)
            now = now._replace(population=population, widths=members.widths, extras=members.extras)
            some = self.evaluated.take(np.arange(min(len(self.evaluated.X), FITTED)))
            if self.proposer.equalities and (H := some.equalities(self.problem)) is not None:
                self.proposer.equalities.fit(some.X, H, now.memory)
            if not self.first:
                search = self._search(now, 0.0)
                self.algorithm.start(population.F, search)
                now = now._replace(generation=0, rng=search.rng, memory=search.memory)
        return now._replace(history=kept)

    def propose(self, now: Snapshot, progress: float) -> Snapshot:
        """The run with the points of its next generation."""
        search, proposer = self._search(now, progress), self.proposer
        if now.generation < 0:
            X = proposer.sample(self.first, search)
            X[: len(self.x0)] = self.x0
        elif now.population is not None and self.any_valid(now):
            X = proposer.children(now.population, search)
        else:
            X = proposer.sample(self.pop_size, search)
        if proposer.seen is not None:
            if seen.KEY not in search.memory:
                proposer.seen.recall(self._evaluated_points(now), search)
            proposer.seen.renew(X, search)
        elif self.known is not None:
            proposer.avoid(self.known, X, search)
        return Snapshot._make((*now[:2], search.rng, search.memory, now.population, X, *now[6:]))

    def waiting(self, now: Snapshot) -> Ints | None:
        """The rows of the generation that are still to be evaluated; None for all."""
        if now.pending is None and self.known is None:
            return None
        assert now.asked is not None
        done = np.zeros(len(now.asked), bool) if self.known is None else self.known.holds(now.asked)
        if now.pending is not None:
            done[now.pending.rows] = True
        return np.flatnonzero(~done)

    def any_valid(self, now: Snapshot) -> bool:
        """Whether the run has a point to learn from."""
        return now.invalid < now.evaluations or self.founders is not None

    def widths(self, now: Snapshot) -> Widths:
        """The widths that further values must have. Failed points settle none."""
        if not self.any_valid(now):
            return first_widths(self.problem)
        return now.widths if now.pending is None else now.pending.values.widths

    def usual(self, now: Snapshot, F: Any, G: Any, progress: float) -> Snapshot | None:
        """A short cut for :meth:`record`, or None unless the generation is of the usual kind.

        That is a whole one, of objectives alone, with no failure so far and no history. The
        paper's problems take so little time that the general way would add a tenth to a run.
        """
        parents, X = now.population, now.asked
        if parents is None or X is None or now.invalid or now.extras or now.history or self.known:
            return None
        if not (type(F) is np.ndarray and F.dtype == float and F.shape == parents.reported.shape):
            return None
        no_G = G is None or (type(G) is np.ndarray and G.shape == (len(X), 0))
        if not no_G or now.widths[1] or self.problem.constraints or self.problem.equalities:
            return None
        F = np.ascontiguousarray(F)
        objectives, violation, invalid = prepare(F, self._signs_of(F.shape[1]))
        if invalid:
            return None
        both, search = (
            parents.join(Population(X, objectives, violation, F)),
            self._search(now, progress),
        )
        population, count = both.take(self._select(both, search)), now.evaluations + len(X)
        state = search.rng, search.memory, population, None, count, now.widths
        return Snapshot(now.generation + 1, 0, *state)

    def record(self, now: Snapshot, rows: Ints | None, batch: Batch, progress: float) -> Snapshot:
        """The run with the values of some ``rows`` of its generation; None for all."""
        assert now.asked is not None
        X = now.asked if rows is None else now.asked[rows]
        new = evaluations_of(self.problem, X, batch, self.widths(now))
        ranked, invalid = self._ranked(new)
        raised = now.raised
        if batch.raised:
            row, message = next(iter(batch.raised.items()))
            first = raised[1] or f"{message} (at {spelt(self.problem, X[row])})"
            raised = raised[0] + len(batch.raised), first
        counts = now.invalid + invalid, now.evaluations + len(X), raised
        if rows is None:
            self._check(now, new, batch.doubt)
            after = self._finish(now, new, new, ranked, counts, progress)
        else:
            pending = Pending(rows, new)
            if now.pending is not None:
                both = np.concatenate((now.pending.rows, rows))
                order = np.argsort(both, kind="stable")
                pending = Pending(both[order], joined([now.pending.values, new]).take(order))
            after = now._replace(
                invalid=counts[0], evaluations=counts[1], raised=raised, pending=pending
            )
            if not np.size(self.waiting(after)):  # type: ignore[arg-type]
                self._check(now, pending.values, batch.doubt)
                after = self.close(after, progress)
        if invalid > len(batch.raised) and now.invalid == now.raised[0]:
            failures = set(np.flatnonzero(ranked.violation == np.inf)) - set(batch.raised)
            suspicions.first_failure(self.problem, X[min(failures)], batch.doubt)
        return after

    def close(self, now: Snapshot, progress: float) -> Snapshot:
        """The run with its generation finished, though some points may have no values."""
        assert now.asked is not None
        widths = self.widths(now) if now.pending is None else now.pending.values.widths
        n, blank = len(now.asked), [np.full((len(now.asked), 1), np.nan)] * len(widths)
        whole = evaluations_of(self.problem, now.asked, Batch(blank, {}, {}), widths)
        new = whole.take(np.arange(0))
        if now.pending is not None:
            new, order = now.pending.values, np.arange(n)
            order[now.pending.rows] = n + np.arange(len(new.X))
            whole = joined([whole, new]).take(order)
        counts = now.invalid, now.evaluations, now.raised
        return self._finish(now, new, whole, self._ranked(whole)[0], counts, progress)

    def view(self, now: Snapshot, progress: float) -> Snapshot:
        """The run as if its generation ended here, with no members that were never evaluated."""
        if now.pending is None:
            return now
        assert now.asked is not None
        closed = self.close(now._replace(history=None), progress)
        assert closed.population is not None
        absent = Known(np.delete(now.asked, now.pending.rows, axis=0))
        real = (closed.population.violation < np.inf) | ~absent.holds(closed.population.X)
        rows = np.flatnonzero(real | (not real.any()))
        population, extras = closed.population.take(rows), closed.members.take(rows).extras
        return closed._replace(
            generation=now.generation,
            population=population,
            extras=extras,
            pending=now.pending,
            history=now.history,
        )

    def _evaluated_points(self, now: Snapshot) -> list[Floats]:
        """All that a run without its record of them can still tell."""
        if now.history is not None:
            return [piece.X for piece in now.history.since(0)]
        return [points.X for points in (self.evaluated, now.population) if points is not None]

    def _search(self, now: Snapshot, progress: float) -> Search:
        bounds = self.proposer.bounds
        return Search(now.rng.copy(), bounds, self.pop_size, progress, dict(now.memory))

    def _signs_of(self, m: int) -> Floats:
        if m not in self._signs:
            self._signs[m] = self.problem.signs(m)
        return self._signs[m]

    def _ranked(self, points: Evaluations) -> tuple[Population, int]:
        signs = self._signs_of(points.widths[0])
        F, violation, invalid = prepare(points.bounded(self.problem), signs)
        return Population(points.X, F, violation, points.reported), invalid

    def _check(self, now: Snapshot, generation: Evaluations, doubt: str | None) -> None:
        if doubt:
            known = generation if now.population is None else joined([now.members, generation])
            suspicions.check_keys(known, doubt)
        if now.generation < 0:
            suspicions.check_truths(self.problem, generation)

    def _finish(
        self,
        now: Snapshot,
        new: Evaluations,
        whole: Evaluations,
        children: Population,
        counts: tuple[int, int, tuple[int, str]],
        progress: float,
    ) -> Snapshot:
        """Choose the next population. ``whole`` is ``new`` and, as failures, any other rows."""
        search, parents = self._search(now, progress), now.population
        extras: Extras = whole.extras
        if parents is None or parents.violation.min() == np.inf:
            population = children
            if counts[0] < counts[1]:
                self.algorithm.start(population.F, search)
        elif now.generation < 0 or parents.F.shape[1] != children.F.shape[1]:
            pool = joined([now.members, whole])
            ranked = self._ranked(pool)[0]
            rows = best(ranked, self.pop_size)
            population, extras = ranked.take(rows), pool.take(rows).extras
            for key in [key for key in search.memory if not key.startswith((PREFIX, seen.KEY))]:
                del search.memory[key]
            self.algorithm.start(population.F, search)
        else:
            if now.widths != whole.widths:
                parents = parents._replace(reported=now.members.widened(whole.widths))
            both = parents.join(children)
            rows = self._select(both, search)
            population = both.take(rows)
            if extras or now.extras:
                extras = joined_extras([now.extras, extras], [self.pop_size] * 2)
                extras = {key: column[rows] for key, column in extras.items()}
        if self.proposer.equalities and (H := whole.equalities(self.problem)) is not None:
            members = Evaluations(population.X, population.reported, whole.widths, extras)
            kept_H = members.equalities(self.problem)
            if kept_H is not None:
                self.proposer.equalities.learn(children, H, population, kept_H, search.memory)
        history = now.history and now.history.plus(new)
        state = search.rng, search.memory, population, None, counts[1], whole.widths, extras
        return Snapshot(now.generation + 1, counts[0], *state, None, history, counts[2])

    def _select(self, both: Population, search: Search) -> Ints:
        rows = self.algorithm._select(both.F, both.violation, search)
        self.algorithm._hear(*both, search)
        return rows
