"""What a run found."""

import copy
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adgrmode._evaluations import Evaluations, History, join
from adgrmode._inputs.designs import read_designs
from adgrmode._schema import numbered
from adgrmode.engine._frames import columns_of, frame_of, optional
from adgrmode.engine._ranking import Ranking
from adgrmode.engine._run import Run
from adgrmode.engine._state import Snapshot
from adgrmode.engine.population import Population
from adgrmode.engine.portable import portable_points, portable_problem
from adgrmode.kernels.dominance import quick_fronts
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem, schema_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class _Kept(NamedTuple):
    """Every evaluation, in pieces that are joined only if someone looks."""

    finished: History
    under_way: Evaluations | None = None

    def whole(self) -> Evaluations:
        return join(self.finished.since(0) + ([self.under_way] if self.under_way else []))


class NoValidPointError(RuntimeError):
    """Every evaluation so far failed."""


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The distinct non-dominated feasible points of the last population.

    If no point was feasible, ``feasible`` is false and the points are those of least violation.
    A result pickles, and loads even where the problem's functions do not exist.

    Attributes:
        X: The points, a row each: floats, or objects if any variable is a choice.
        F: Their objectives, exactly as the problem gave them.
        G: Their constraint values, met if at most 0; no columns if there are no constraints.
            An equality h comes last, as ``abs(h) - 0.0001``.
        feasible: Whether they meet the constraints.
        evaluations: The points that this run evaluated, which leaves out ``evaluated``.
        generations: The generations finished.
        seed: The seed that repeats the run, even if none was given.
        algorithm: The algorithm's name and changed options.
        problem: The problem.
        population: The whole last population, dominated members included. Its ``F`` is negated
            where you maximise; its ``reported`` has the objectives in your signs.
    """

    X: NDArray[Any]
    F: Floats
    G: Floats
    feasible: bool
    evaluations: int
    generations: int
    seed: int
    algorithm: str
    problem: Problem
    population: Population
    _best: Evaluations | None = None
    _kept: _Kept | None = None

    def __repr__(self) -> str:
        found = f"{len(self.X)} non-dominated points"
        if not self.feasible:
            found = f"no feasible point (least violation {self.population.violation.min():.3g})"
        run = f"{self.algorithm} on {self.problem.name}"
        return f"<Result of {run}: {found} after {self.evaluations:,} evaluations>"

    def __getstate__(self) -> dict[str, Any]:
        state = self._fields()
        state["problem"] = portable_problem(self.problem)
        if self.X.dtype == object:  # the choices travel with the problem
            state["X"] = self._points().X
        if self._best is not None:
            state["_best"] = portable_points(self._best)
        if self._kept is not None:
            state["_kept"] = _Kept(History([portable_points(self._kept.whole())], 1))
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        schema = schema_of(self.problem)
        if schema.has_choices:
            vars(self)["X"] = schema.decoded(self.X)

    def __copy__(self) -> "Result":
        return type(self)(**self._fields())

    def __deepcopy__(self, memo: dict[int, Any]) -> "Result":
        return type(self)(**copy.deepcopy(self._fields(), memo))

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def objectives(self) -> list[str]:
        """The objectives' names."""
        return self.problem.objectives or numbered("f", self.F.shape[1])

    def to_frame(self) -> "pd.DataFrame":
        """A pandas frame of variables, objectives, constraints and other outputs.

        It is sorted by the first objective, and its index is the row in ``X`` and ``F``.
        """
        return frame_of(schema_of(self.problem), self._points()).take(np.lexsort(self.F.T[::-1]))

    @cached_property
    def history(self) -> "pd.DataFrame":
        """Every evaluation in order, after any ``evaluated``, if the run had ``history=True``.

        The columns are those of :meth:`to_frame`, and ``optimal``: whether the point is feasible
        and no other feasible one dominates it.
        """
        points, ranking = self._history(), Ranking(self.problem)
        return frame_of(ranking.schema, points, optimal=ranking.optimal(points))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """A scatter for two or three objectives, parallel coordinates for more."""
        optional("matplotlib")
        from adgrmode.plotting import _plot_result

        return _plot_result(self, ax, style)

    def plot_progress(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """The hypervolume found so far against evaluations, if the run had ``history=True``.

        The curve is estimated from samples, with a standard error of about 1% of its end or less.
        If no point is feasible, it shows the least violation so far.
        """
        optional("matplotlib")
        from adgrmode.plotting import plot_progress

        return plot_progress(Ranking(self.problem).ranked(self._history())[0], ax, **style)

    def _history(self) -> Evaluations:
        if self._kept is None:
            raise AttributeError("This run kept no history. Ask for one: minimize(history=True).")
        return self._kept.whole()

    def _points(self) -> Evaluations:
        """``X``, ``F`` and ``G`` as they are now, with what else is known of those points."""
        ranking = Ranking(self.problem)
        X = np.atleast_2d(read_designs(ranking.schema, self.X, "X"))
        best, values = self._best, np.hstack([self.F, self.G])
        if best is None:
            rest = [0] * (len(ranking.schema.sources) - 1)
            return Evaluations(X, values, (self.F.shape[1], self.G.shape[1], *rest), {})
        if not np.array_equal(X, best.X):
            return Evaluations(X, values, best.widths, {})
        unchanged = values == ranking.bounded(best)
        return best._replace(values=np.where(unchanged, best.values, values))


def result_of(run: Run, state: Snapshot) -> Result:
    """The result of a run in this state."""
    if state.population is None:
        raise RuntimeError("Nothing has been evaluated yet.")
    if state.population.violation.min() == np.inf:
        count, first = state.skipped
        failure = "gave NaN or infinity or None"
        if count:
            failure = f"failed. {count:,} raised an exception; the first was {first}"
        raise NoValidPointError(f"No valid point: all {state.evaluations:,} evaluations {failure}.")
    under_way = state.merged().records if state.finished else None
    return Result(
        **_best_of(run.ranking, state.population, state.members),
        evaluations=state.evaluations,
        generations=max(state.generation, 0),
        seed=run.plan.seed,
        algorithm=run.algorithm.label,
        problem=run.plan.problem,
        _kept=state.history and _Kept(state.history, under_way),
    )


def _best_of(ranking: Ranking, population: Population, members: Evaluations) -> dict[str, Any]:
    """The fields of a result that its population decides."""
    least, m = population.violation.min(), population.F.shape[1]
    rows = np.flatnonzero(population.violation == least)
    values = population.reported[rows, :m]
    judged = np.isfinite(values).all(axis=1)  # an infeasible point may have no objectives
    if judged.any():
        rows = rows[judged][quick_fronts(values[judged] * ranking.problem.signs(m), 1)[0]]
    best = members.take(rows[np.sort(np.unique(population.X[rows], axis=0, return_index=True)[1])])
    F, G = np.hsplit(ranking.bounded(best), [m])
    return {
        "X": ranking.schema.decoded(best.X),
        "F": F.copy(),
        "G": G.copy(),
        "feasible": bool(least == 0),
        "population": population.take(np.arange(len(population.X))),  # callbacks cannot harm a copy
        "_best": best,
    }


def all_columns(result: Result) -> dict[Any, NDArray[Any]]:
    """The columns of every point that a result knows, to start another run from."""
    points = result._points() if result._kept is None else result._history()
    return columns_of(schema_of(result.problem), points)
