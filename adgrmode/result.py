"""What a run found."""

import copy
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from adgrmode.algorithms.base import Algorithm
from adgrmode.engine.evaluations import Evaluations, History, joined
from adgrmode.engine.frames import columns_of, frame_of, optional
from adgrmode.engine.population import Population
from adgrmode.engine.portable import portable_points, portable_problem
from adgrmode.engine.state import Snapshot
from adgrmode.kernels.dominance import quick_fronts
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem
from adgrmode.problems.points import has_choices, read_points, shown, variable_columns
from adgrmode.problems.tables import numbered

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class _Run(Protocol):
    """What a result records of its run."""

    problem: Problem
    algorithm: Algorithm
    seed: int
    _now: Snapshot


class _Kept(NamedTuple):
    """Every evaluation, in pieces that are joined only if someone looks."""

    finished: History
    under_way: Evaluations | None = None

    def whole(self) -> Evaluations:
        return joined(self.finished.since(0) + ([self.under_way] if self.under_way else []))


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

    @classmethod
    def of(cls, population: Population, run: _Run, now: Snapshot | None = None) -> "Result":
        """The result of a run whose population is ``population``."""
        now, problem, least = now or run._now, run.problem, population.violation.min()
        if least == np.inf:
            count, first = now.raised
            raised = f" {count:,} raised an exception; the first was {first}." if count else ""
            raise NoValidPointError(
                f"No valid point: all {now.evaluations:,} evaluations gave NaN or infinity or None."
                + raised
            )
        extras = now.extras if population is now.population else {}
        rows, m = np.flatnonzero(population.violation == least), population.F.shape[1]
        values = population.reported[rows, :m]
        known = np.isfinite(values).all(axis=1)  # an infeasible point may have no objectives
        if known.any():
            rows = rows[known][quick_fronts(values[known] * problem.signs(m), 1)[0]]
        rows = rows[np.sort(np.unique(population.X[rows], axis=0, return_index=True)[1])]
        best = Evaluations(population.X, population.reported, now.widths, extras).take(rows)
        F, G = (part.copy() for part in np.hsplit(best.bounded(problem), [m]))
        whole = population.take(np.arange(len(population.X)))  # a copy, which callbacks cannot harm
        about = now.evaluations, max(now.generation, 0), run.seed, run.algorithm.label, problem
        kept = now.history and _Kept(now.history, now.pending and now.pending.values)
        return cls(shown(problem, best.X), F, G, bool(least == 0), *about, whole, best, kept)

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
        if has_choices(self.problem):
            vars(self)["X"] = shown(self.problem, self.X)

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
        return frame_of(self._columns(self._points())).take(np.lexsort(self.F.T[::-1]))

    @cached_property
    def history(self) -> "pd.DataFrame":
        """Every evaluation in order, after any ``evaluated``, if the run had ``history=True``.

        The columns are those of :meth:`to_frame`, and ``optimal``: whether the point is feasible
        and no other feasible one dominates it.
        """
        points = self._history()
        return frame_of(self._columns(points, optimal=points.optimal(self.problem)))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """A scatter for two or three objectives, parallel coordinates for more."""
        optional("matplotlib")
        from adgrmode.plotting import plot_front

        ax = plot_front(self.F, self.objectives, ax, **style)
        if not self.feasible:
            ax.set_title("No feasible point: the least violating are shown")
        return ax

    def plot_progress(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """The hypervolume found so far against evaluations, if the run had ``history=True``.

        If no point is feasible, it shows the least violation so far.
        """
        optional("matplotlib")
        from adgrmode.plotting import plot_progress

        return plot_progress(self._history().ranked(self.problem), ax, **style)

    def _history(self) -> Evaluations:
        if self._kept is None:
            raise AttributeError("This run kept no history. Ask for one: minimize(history=True).")
        return self._kept.whole()

    def _points(self) -> Evaluations:
        """``X``, ``F`` and ``G`` as they are now, with what else is known of those points."""
        X = np.atleast_2d(read_points(self.problem, self.X, "X")[0])
        best, values = self._best, np.hstack([self.F, self.G])
        if best is None:
            rest = [0] * (len(self.problem._sources) - 1)
            return Evaluations(X, values, (self.F.shape[1], self.G.shape[1], *rest), {})
        if not np.array_equal(X, best.X):
            return Evaluations(X, values, best.widths, {})
        unchanged = values == best.bounded(self.problem)
        return best._replace(reported=np.where(unchanged, best.reported, values))

    def _columns(self, points: Evaluations, **last: NDArray[Any]) -> dict[Any, NDArray[Any]]:
        return columns_of(self.problem, variable_columns(self.problem, points.X), points, **last)

    def _all(self) -> dict[Any, NDArray[Any]]:
        """The columns of every point that this result knows, to start another run from."""
        return self._columns(self._points() if self._kept is None else self._history())
