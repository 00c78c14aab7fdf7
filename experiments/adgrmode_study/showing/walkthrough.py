"""What the method chapter's walk through one generation starts from, and is held against."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.kernels.jit import Floats
from adgrmode_study.running.cells import Cell
from adgrmode_study.showing.display import Prose, plain
from adgrmode_study.showing.interactive.recording import record

# The options that the walk follows. The others would swap one of its steps.
_FOLLOWED = ("divisions", "adaptive", "first_divisions", "schedule", "scale", "crossover_rate")


class Walk:
    """The last generation of a real run of ad-GrMODE, as near to ``cells`` as the walk can follow.

    An algorithm with a changed F, CR, div or Ns, as ``parameters.tweaks`` lists them, goes first.
    """

    def __init__(self, cells: list[Cell], seed: int, tweaks: Iterable[tuple[str, str]]) -> None:
        pairs = list(tweaks)
        changed = {label for _, label in pairs}
        fitting = [cell for cell in cells if type(cell.algorithm) is AdGrMODE]
        asked = min(fitting or cells, key=lambda cell: cell.algorithm.label not in changed)
        options = {name: getattr(asked.algorithm, name) for name in _FOLLOWED if fitting}
        self.algorithm = AdGrMODE(**options)
        source = asked.source if isinstance(asked.source, str) else "DTLZ2"
        length = max(asked.generations, 1)
        self._cell = replace(asked, algorithm=self.algorithm, source=source, generations=length)
        self._seed = seed
        unchanged = {base for base, label in pairs if label == asked.algorithm.label}
        shown = {asked.algorithm.label, *unchanged}
        self._left_out = any(c.key[0] not in shown or c.key[1:] != asked.key[1:] for c in cells)
        self._as_asked = (self.algorithm, source) == (asked.algorithm, asked.source)
        self.problem, last = self._cell.problem, record(self._cell, seed)[0][-1]
        self.X, self.Y, self.search = last.X, last.F[: len(last.X)], last.search

    def introduction(self) -> Prose:
        """Which generation of which run this is."""
        cell, algorithm = self._cell, self.algorithm
        text = (
            f"This is generation {cell.generations} of {cell.generations} of "
            f"{plain(algorithm.label)} on {plain(self.problem.name)}, with {cell.n_obj} "
            f"objectives, {cell.pop_size} members, seed {self._seed}, F = {algorithm.scale:g} and "
            f"CR = {algorithm.crossover_rate:g}."
        )
        if self._left_out:
            text += " The page follows one algorithm on one instance, and leaves out your others."
        if not self._as_asked:
            text += (
                " That is the nearest to what you chose: the code below has only the paper's "
                "steps, and runs on the package's problems."
            )
        if cell.n_obj > 2:
            text += (
                " The pictures show the first two objectives. The steps use them all, so one "
                "square holds several cells, and a point that looks dominated may not be."
            )
        return Prose(text)

    def check(self, X: Floats) -> Prose:
        """Whether ``X`` is the population that the algorithm's own run ends with."""
        name = plain(self.algorithm.label)
        if np.array_equal(X, self._cell.solve(self._seed).population.X):
            return Prose(f"These survivors are those of {name}'s own run, bit for bit.")
        return Prose(
            f"**These survivors differ from those of {name}'s own run.** A step was changed, or "
            "was run twice and so drew other random numbers."
        )
