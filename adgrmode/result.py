"""What a run found."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from adgrmode.algorithms.base import Algorithm
from adgrmode.engine.population import Population
from adgrmode.kernels.dominance import non_dominated
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class _Run(Protocol):
    """What a result records of its run."""

    problem: Problem
    algorithm: Algorithm
    pop_size: int
    seed: int

    @property
    def generation(self) -> int: ...


class NoValidPointError(RuntimeError):
    """Every evaluation so far gave NaN or infinity."""


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The distinct non-dominated feasible points of the last population.

    If no point was feasible, ``feasible`` is false and the points are those of least violation.

    Attributes:
        X: The points, a row each.
        F: Their objectives, exactly as the problem gave them.
        G: Their constraint values; no columns if there are no constraints.
        feasible: Whether they meet the constraints.
        evaluations: The points evaluated: ``pop_size * (generations + 1)``.
        generations: The generations finished.
        seed: The seed that repeats the run, even if none was given.
        algorithm: The algorithm's name and changed options.
        problem: The problem.
        population: The whole last population, dominated members included.
    """

    X: Floats
    F: Floats
    G: Floats
    feasible: bool
    evaluations: int
    generations: int
    seed: int
    algorithm: str
    problem: Problem
    population: Population

    @classmethod
    def of(cls, population: Population, run: _Run) -> "Result":
        """The result of a run whose population is ``population``."""
        evaluations, least = (run.generation + 1) * run.pop_size, population.violation.min()
        if least == np.inf:
            raise NoValidPointError(
                f"No valid point: all {evaluations:,} evaluations gave NaN or infinity."
            )
        best = population.take(np.flatnonzero(population.violation == least))
        m = best.F.shape[1]
        best = best.take(non_dominated(best.reported[:, :m] * run.problem.signs(m)))
        best = best.take(np.sort(np.unique(best.X, axis=0, return_index=True)[1]))
        F, G = (part.copy() for part in np.hsplit(best.reported, [m]))
        whole = population.take(np.arange(run.pop_size))  # a copy, which callbacks cannot harm
        about = evaluations, run.generation, run.seed, run.algorithm.label, run.problem
        return cls(best.X, F, G, bool(least == 0), *about, whole)

    def __repr__(self) -> str:
        found = f"{len(self.X)} non-dominated points"
        if not self.feasible:
            found = f"no feasible point (least violation {self.population.violation.min():.3g})"
        run = f"{self.algorithm} on {self.problem.name}"
        return f"<Result of {run}: {found} after {self.evaluations:,} evaluations>"

    @property
    def objectives(self) -> list[str]:
        """The objectives' names."""
        return self.problem.objectives or [f"f{k + 1}" for k in range(self.F.shape[1])]

    def to_frame(self) -> "pd.DataFrame":
        """A pandas frame of variables, objectives and constraints, by the first objective."""
        pandas = _optional("pandas")
        constraints = [f"g{k + 1}" for k in range(self.G.shape[1])]
        values = np.hstack([self.X, self.F, self.G])[np.lexsort(self.F.T[::-1])]
        whole = dict.fromkeys(np.flatnonzero(self.problem.integer), int)
        frame = pandas.DataFrame(values).astype(whole)
        return frame.set_axis([*self.problem.variables, *self.objectives, *constraints], axis=1)

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """A scatter for two or three objectives, parallel coordinates for more."""
        _optional("matplotlib")
        from adgrmode.plotting import plot_front

        ax = plot_front(self.F, self.objectives, ax, **style)
        if not self.feasible:
            ax.set_title("No feasible point: the least violating are shown")
        return ax


def _optional(package: str) -> Any:
    try:
        return import_module(package)
    except ImportError:
        raise ImportError(f"This needs {package}: pip install {package}") from None
