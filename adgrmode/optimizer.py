"""One run, a generation at a time: the ask/tell interface under :func:`minimize`."""

from collections.abc import Callable
from functools import cached_property
from math import isqrt
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adgrmode import checks
from adgrmode.algorithms import Algorithm, get_algorithm
from adgrmode.engine import settings
from adgrmode.engine.checkpoint import Saver, read_checkpoint
from adgrmode.engine.reading import told
from adgrmode.engine.starting import known_points, starting_points
from adgrmode.engine.stepping import Steps
from adgrmode.kernels.jit import Floats, Ints, announcing
from adgrmode.problems import as_problem
from adgrmode.problems.outputs import Batch
from adgrmode.problems.points import shown
from adgrmode.result import Result

DEFAULT_ALGORITHM = "ad-GrMODE+"
MAX_POP_SIZE = 10_000  # EMyO-C's table of distances then takes 3.2 GB
MAX_COORDINATES = 50_000_000  # 400 MB a copy of the population
LEAST_SUITED = 8


def check_pop_size(pop_size: Any, n_var: int) -> int:
    """``pop_size`` as an int that the algorithms can work with."""
    size = checks.whole_number(pop_size, "pop_size", 4, "differential evolution combines four")
    limit = min(MAX_POP_SIZE, MAX_COORDINATES // n_var)
    if size > limit:
        raise ValueError(
            f"pop_size {size:,} is too large for memory: with {n_var:,} variables the limit is "
            f"{limit:,}."
        )
    return size


def _suited_size(evaluations: int) -> int:
    """A population that lasts for twice its size in generations, and for 40 at least."""
    return max(min(isqrt(evaluations // 2), evaluations // 40), LEAST_SUITED)


class Optimizer:
    """A run whose evaluations happen elsewhere.

    >>> from adgrmode import Problem
    >>> optimizer = Optimizer(Problem(None, [0, 0], [1, 1]), pop_size=20, generations=5, seed=1)
    >>> while not optimizer.done:
    ...     X = optimizer.ask()
    ...     optimizer.tell(np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]]))
    >>> optimizer.result().evaluations
    120

    The arguments are those of :func:`minimize`, and so is the result. A call that fails or
    is interrupted leaves the run as it was.
    """

    _clock: Callable[[], float] | None = None
    """The share of its time that a run has used, if time is its only limit."""
    _size_open = False
    """Whether the population's size was left to us, so that a checkpoint's will do."""

    def __init__(
        self,
        problem: Any,
        algorithm: str | Algorithm = DEFAULT_ALGORITHM,
        *,
        pop_size: int | None = None,
        generations: int | None = None,
        max_evaluations: int | None = None,
        seed: int | None = None,
        x0: ArrayLike | None = None,
        evaluated: Any = None,
        history: bool = False,
    ) -> None:
        self.problem = problem = as_problem(problem)
        self.algorithm = get_algorithm(algorithm)
        self._size_open = pop_size is None and self.algorithm._thrifty
        pop_size = problem.pop_size if pop_size is None else pop_size
        self.pop_size = check_pop_size(pop_size, problem.n_var)
        if generations is not None or max_evaluations is None:
            generations = problem.generations if generations is None else generations
            generations = checks.whole_number(generations, "generations", 0)
        if max_evaluations is not None:
            least = int(evaluated is None)
            max_evaluations = checks.whole_number(max_evaluations, "max_evaluations", least)
        checks.one_of(history, "history", (True, False))
        self._seed_given = seed is not None
        drawn = int(np.random.default_rng().integers(2**63)) if seed is None else seed
        self.seed = checks.whole_number(drawn, "seed", 0)
        self._x0 = starting_points(x0, problem, self.pop_size)
        known = known_points(
            problem, evaluated._all() if isinstance(evaluated, Result) else evaluated
        )
        if self._size_open and generations is None and max_evaluations is not None:
            suited = _suited_size(max_evaluations + (len(known.X) if known else 0))
            self.pop_size = min(max(suited, len(self._x0), problem.n_obj or 0), self.pop_size)
        self._budget, self._most_generations = max_evaluations, generations
        self._steps = Steps(problem, self.algorithm, self.pop_size, self._x0, known)
        self.generations = self._generations_of(self._steps)
        self._now, self._saver = self._steps.begin(self.seed, history), Saver()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_budget" not in state:  # pickled by release 0.1.0
            self._steps = Steps(self.problem, self.algorithm, self.pop_size, self._x0, None)
            self._budget, self._saver = None, Saver()
            self._now = settings.upgraded(self.problem, self._now)

    @property
    def generation(self) -> int:
        """Generations finished. It is 0 once the first population is evaluated, -1 before."""
        return self._now.generation

    @property
    def done(self) -> bool:
        """Whether the last generation is finished, or ``max_evaluations`` are spent."""
        now = self._now
        return now.generation >= self.generations or now.evaluations == self._budget

    def ask(self) -> NDArray[Any]:
        """The points to evaluate next, a row each; the same ones until :meth:`tell`.

        There are ``pop_size``, or fewer where ``max_evaluations`` or ``evaluated`` says so.
        They are floats, or objects if any variable is a choice.
        """
        with announcing(quiet=False):
            return shown(self.problem, self._wanted()[0])

    def tell(self, F: Any, G: Any = None) -> None:
        """Give the objectives of the points asked for, in their order, and any constraints.

        ``F`` holds what the problem's function would return for each point, or is a frame or
        dict of columns. ``G`` holds the constraints that ``F`` does not, equalities last.
        """
        if self._now.asked is None:
            raise RuntimeError("Call ask() before tell().")
        X, rows = self._wanted()
        with announcing(quiet=False):
            if len(X):
                self._tell(X, rows, F, G)
            else:
                self._pass()

    def result(self) -> Result:
        """The best points so far."""
        now = self._steps.view(self._now, self._progress())
        if now.population is None:
            raise RuntimeError("Nothing has been evaluated yet.")
        return Result.of(now.population, self, now)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a checkpoint that a kill cannot damage. Points asked for and not told are kept."""
        self._save(Path(path), whole=False)

    def load(self, path: str | PathLike[str]) -> None:
        """Continue from a checkpoint of a run with the same settings, whose limits may differ."""
        theirs, now = read_checkpoint(Path(path))
        seed = self.seed if self._seed_given else theirs.get("seed")
        ours = self._settings | {"seed": seed, "pop_size": self.pop_size}
        steps, generations = self._steps, self.generations
        if self._size_open and len(self._x0) <= theirs.get("pop_size", 0) != self.pop_size:
            ours["pop_size"] = size = check_pop_size(theirs["pop_size"], self.problem.n_var)
            steps = Steps(self.problem, self.algorithm, size, self._x0, steps.evaluated)
            generations = self._generations_of(steps)
        settings.check_same(path, ours, theirs)
        now = settings.upgraded(self.problem, now)
        if self._budget is not None and now.evaluations > self._budget:
            raise settings.too_far(path, "max_evaluations", now.evaluations, self._budget)
        if now.generation > generations:
            raise settings.too_far(path, "generations", now.generation, generations)
        if self._now.history is not None and now.history is None:
            if now.evaluations:
                raise ValueError(
                    f"{path} was written without history=True, so its evaluations are gone. Load "
                    "it without, and pass that result as evaluated= to a run with another file."
                )
            now = now._replace(history=self._now.history)
        self._steps, self.pop_size, self.generations = steps, steps.pop_size, generations
        self.seed, self._now = theirs["seed"], now

    def _generations_of(self, steps: Steps) -> int:
        """The generations that the limits allow."""
        most = self._most_generations
        if self._budget is not None:
            enough = max(0, -((steps.first - self._budget) // steps.pop_size))
            most = enough if most is None else min(most, enough)
        assert most is not None
        return most

    def _wanted(self) -> tuple[Floats, Ints | None]:
        """The points to evaluate next, and their rows in the generation; None for all."""
        if self.done:
            spent = self._now.evaluations == self._budget
            limit = f"{self._budget} evaluations" if spent else f"{self.generations} generations"
            raise RuntimeError(f"The run has finished its {limit}.")
        now = self._now
        if now.asked is None:
            now = self._now = self._steps.propose(now, self._progress())
        assert now.asked is not None
        rows = self._steps.waiting(now)
        if self._budget is not None and (left := self._budget - now.evaluations) < len(now.asked):
            rows = np.arange(left) if rows is None else rows[:left]
        return (now.asked if rows is None else now.asked[rows]), rows

    def _tell(self, X: Floats, rows: Ints | None, F: Any, G: Any) -> None:
        now, steps = self._now, self._steps
        if rows is None and (after := steps.usual(now, F, G, self._progress())):
            self._now = after
        else:
            self._record(rows, told(self.problem, X, F, G, steps.widths(now)))

    def _record(self, rows: Ints | None, batch: Batch) -> None:
        self._now = self._steps.record(self._now, rows, batch, self._progress())

    def _pass(self) -> None:
        """Finish a generation in which every point was known beforehand."""
        self._now = self._steps.close(self._now, self._progress())

    def _progress(self) -> float:
        if self._clock is not None:
            return self._clock()
        return (self._now.generation + 1) / max(self.generations, 1)

    def _save(self, path: Path, whole: bool) -> None:
        changing = {"seed": self.seed, "pop_size": self.pop_size, "generations": self.generations}
        self._saver.save(path, self._settings | changing, self._now, whole)

    @cached_property
    def _settings(self) -> dict[str, Any]:
        return settings.of(self._steps, self._x0)
