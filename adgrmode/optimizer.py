"""One run, a generation at a time: the ask/tell interface under :func:`minimize`."""

import hashlib
import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode.algorithms import Algorithm, Search, get_algorithm
from adgrmode.engine.checkpoint import Snapshot, read_checkpoint, write_checkpoint
from adgrmode.engine.population import Population, prepare
from adgrmode.engine.reading import starting_points, told
from adgrmode.engine.stepping import Steps
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import stream
from adgrmode.problems import as_problem
from adgrmode.result import Result

DEFAULT_ALGORITHM = "ad-GrMODE+"
MAX_POP_SIZE = 10_000  # EMyO-C's table of distances then takes 3.2 GB
MAX_COORDINATES = 50_000_000  # 400 MB a copy of the population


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

    def __init__(
        self,
        problem: Any,
        algorithm: str | Algorithm = DEFAULT_ALGORITHM,
        *,
        pop_size: int | None = None,
        generations: int | None = None,
        seed: int | None = None,
        x0: ArrayLike | None = None,
    ) -> None:
        self.problem = problem = as_problem(problem)
        self.algorithm = get_algorithm(algorithm)
        pop_size = problem.pop_size if pop_size is None else pop_size
        self.pop_size = check_pop_size(pop_size, problem.n_var)
        generations = problem.generations if generations is None else generations
        self.generations = checks.whole_number(generations, "generations", 0)
        self._seed_given = seed is not None
        drawn = int(np.random.default_rng().integers(2**63)) if seed is None else seed
        self.seed = checks.whole_number(drawn, "seed", 0)
        self._x0 = starting_points(x0, problem, self.pop_size)
        self._steps = Steps(problem, self.algorithm, self.pop_size)
        self._signs = np.empty(0)
        self._now = Snapshot(-1, 0, stream(self.seed), {}, None, None)

    @property
    def generation(self) -> int:
        """Generations finished. It is 0 once the first population is evaluated, -1 before."""
        return self._now.generation

    @property
    def done(self) -> bool:
        """Whether the last generation is finished."""
        return self.generation >= self.generations

    def ask(self) -> Floats:
        """The (pop_size, D) points to evaluate next; the same ones until :meth:`tell`."""
        now = self._now
        if now.asked is not None:
            return now.asked.copy()
        if self.done:
            raise RuntimeError(f"The run has finished its {self.generations} generations.")
        search = self._search()
        parents = self._parents()
        X = self._steps.sample(search) if parents is None else self._steps.children(parents, search)
        if now.generation < 0:
            X[: len(self._x0)] = self._x0
        self._now = Snapshot(
            now.generation, now.invalid, search.rng, search.memory, now.population, X
        )
        return X.copy()

    def tell(self, F: ArrayLike, G: ArrayLike | None = None) -> None:
        """Give the objectives of the points asked for, in their order, and any constraints.

        A point is feasible when all of its row of ``G`` is at most 0.
        """
        now = self._now
        if now.asked is None:
            raise RuntimeError("Call ask() before tell().")
        parents = self._parents()
        reported, m = told(self.problem, self.pop_size, F, G, parents)
        if parents is None or len(self._signs) != m:
            self._signs = self.problem.signs(m) if m else np.ones(reported.shape[1])
        objectives, violation, invalid = prepare(reported, self._signs)
        if invalid and not now.invalid:
            point = now.asked[violation.argmax()]
            message = f"NaN or infinity at x = {point}. Such points count as the worst."
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        population, search = Population(now.asked, objectives, violation, reported), self._search()
        if parents is not None:
            population = self._steps.select(parents.join(population), search)
        elif invalid < self.pop_size:
            self.algorithm.start(population.F, search)
        self._now = Snapshot(
            now.generation + 1, now.invalid + invalid, search.rng, search.memory, population, None
        )

    def result(self) -> Result:
        """The best points so far."""
        if self._now.population is None:
            raise RuntimeError("Nothing has been evaluated yet.")
        return Result.of(self._now.population, self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a checkpoint, atomically. Points asked for and not yet told are kept."""
        write_checkpoint(Path(path), self._settings(), self._now)

    def load(self, path: str | PathLike[str]) -> None:
        """Continue from a checkpoint that a run with the same settings wrote."""
        settings, snapshot = read_checkpoint(Path(path))
        for key, ours in self._settings().items():
            if settings.get(key) != ours and (key != "seed" or self._seed_given):
                raise ValueError(
                    f"{path} belongs to another run: its {key} is {settings.get(key)!r:.80}, "
                    f"not {ours!r:.80}. Use the same settings or another file."
                )
        self.seed, self._now = settings["seed"], snapshot

    def _settings(self) -> dict[str, Any]:
        return {
            "problem": self.problem.name,
            "algorithm": self.algorithm.label,
            "pop_size": self.pop_size,
            "generations": self.generations,
            "seed": self.seed,
            "bounds": self._steps.bounds.tolist(),
            "integer": self._steps.integers.tolist(),
            "maximize": np.asarray(self.problem.maximize).tolist(),
            "number of constraint functions": len(self.problem.constraints),
            "x0 (as a hash)": hashlib.sha256(self._x0.tobytes()).hexdigest()[:12],
        }

    def _parents(self) -> Population | None:
        """The population, once it holds a valid point to learn from."""
        now = self._now
        return now.population if now.invalid < (now.generation + 1) * self.pop_size else None

    def _search(self) -> Search:
        now, progress = self._now, (self._now.generation + 1) / max(self.generations, 1)
        return Search(now.rng.copy(), self._steps.bounds, self.pop_size, progress, dict(now.memory))
