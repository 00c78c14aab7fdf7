"""The ask/tell interface: a run whose evaluations happen elsewhere."""

from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike, NDArray

from adgrmode._compiling import announcing
from adgrmode._inputs.reader import Reader
from adgrmode.algorithms import Algorithm
from adgrmode.engine._resuming import resumed, settings_of
from adgrmode.engine._run import Run
from adgrmode.engine._starting import make_plan
from adgrmode.engine.checkpoint import Saver
from adgrmode.engine.migrations import pickled_run
from adgrmode.result import Result, result_of

DEFAULT_ALGORITHM = "ad-GrMODE+"


class Optimizer:
    """A run whose evaluations happen elsewhere.

    >>> import numpy as np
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
        plan = make_plan(
            problem,
            algorithm,
            pop_size=pop_size,
            generations=generations,
            max_evaluations=max_evaluations,
            seed=seed,
            x0=x0,
            evaluated=evaluated,
            history=history,
        )
        self._take_up(Run(plan))

    def _take_up(self, run: Run) -> None:
        self._run, self._saver = run, Saver()
        self.problem, self.algorithm = run.plan.problem, run.algorithm
        self.pop_size, self.seed = run.pop_size, run.plan.seed

    def __getstate__(self) -> dict[str, Any]:
        ours = ("_run", "_saver", "problem", "algorithm", "pop_size", "seed")
        run = {"format": 3, "plan": self._run.plan, "state": self._run.state}
        return {key: value for key, value in vars(self).items() if key not in ours} | {"_run": run}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        vars(self).update({key: value for key, value in stored.items() if key != "generations"})
        run = stored.get("_run")
        self._take_up(Run(run["plan"], run["state"]) if run else pickled_run(stored))

    @property
    def generations(self) -> int:
        """The generations that the limits allow."""
        return self._run.generations

    @property
    def generation(self) -> int:
        """Generations finished. It is 0 once the first population is evaluated, -1 before."""
        return self._run.state.generation

    @property
    def done(self) -> bool:
        """Whether the last generation is finished, or ``max_evaluations`` are spent."""
        return self._run.done

    def ask(self) -> NDArray[Any]:
        """The points to evaluate next, a row each; the same ones until :meth:`tell`.

        There are ``pop_size``, or fewer where ``max_evaluations`` or ``evaluated`` says so.
        They are floats, or objects if any variable is a choice.
        """
        self._check_unfinished()
        with announcing(quiet=False):
            return self._run.schema.decoded(self._run.ask()[1])

    def tell(self, F: Any, G: Any = None) -> None:
        """Give the objectives of the points asked for, and any constraints.

        ``F`` holds what the problem's function would return for each point, or is a frame or
        dict of columns. Its rows are in the order asked for, unless it lists the variables.
        ``G`` holds the constraints that ``F`` does not, equalities last; its rows follow ``F``'s.
        """
        run, before = self._run, self._run.state
        if before.asked is None:
            raise RuntimeError("Call ask() before tell().")
        self._check_unfinished()
        rows, X = run.ask()
        try:
            with announcing(quiet=False):
                if len(rows):
                    reader = Reader(run.schema, run.widths, before.labels)
                    run.record(rows, reader.from_tell(X, F, G))
                    run.state = run.state._replace(labels=reader.labels)
                run.advance()
        except BaseException:
            run.state = before
            raise

    def result(self) -> Result:
        """The best points so far."""
        return result_of(self._run, self._run.view())

    def save(self, path: str | PathLike[str]) -> None:
        """Write a checkpoint that a kill cannot damage. Points asked for and not told are kept."""
        self._saver.save(Path(path), settings_of(self._run), self._run.state, whole=False)

    def load(self, path: str | PathLike[str]) -> None:
        """Continue from a checkpoint of a run with the same settings, whose limits may differ."""
        self._take_up(resumed(Run(self._run.plan), Path(path)))

    def _check_unfinished(self) -> None:
        if self.done:
            budget = self._run.plan.max_evaluations
            spent = self._run.evaluations == budget
            limit = f"{budget} evaluations" if spent else f"{self.generations} generations"
            raise RuntimeError(f"The run has finished its {limit}.")
