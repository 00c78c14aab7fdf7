"""The points of a generation: an algorithm's children, made fit for the problem."""

import numpy as np

from adgrmode.algorithms.base import RESERVE, Algorithm, Search
from adgrmode.engine.equalities import Equalities
from adgrmode.engine.known import Known
from adgrmode.engine.population import Population
from adgrmode.engine.seen import Seen
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import integers, uniforms
from adgrmode.problems.description import Description

FRESH_CHOICE = 0.5  # the chance that a changed choice is drawn from all, not from the population
REDRAWS = 50


class Proposer:
    """Makes points for one problem. It keeps no state: that lives in ``Search``."""

    def __init__(self, problem: Description, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.bounds = np.array([problem.lower, problem.upper])
        (self.lower, self.upper), self.whole = self.bounds, problem.integer
        options = problem._options or [None] * problem.n_var
        choices = np.array([isinstance(each, list) for each in options])
        self.choices, self.integers = np.flatnonzero(choices), np.flatnonzero(self.whole & ~choices)
        self.seen = Seen(self.bounds, self.whole, self.choices) if algorithm._thrifty else None
        self.equalities = None
        if problem.equalities or problem._signed:
            self.equalities = Equalities(self.bounds, self.whole, choices)

    def sample(self, count: int, search: Search) -> Floats:
        """Points drawn evenly from the box."""
        lower, upper, whole = self.lower, self.upper, self.whole
        X = lower + uniforms(search.rng, count, len(lower)) * (upper - lower + whole)
        return np.minimum(np.where(whole, np.floor(X), X), upper)

    def children(self, parents: Population, search: Search) -> Floats:
        """The algorithm's children, inside the box and whole where they must be."""
        if len(self.choices):
            X = self._vary_with_choices(parents, search)
        else:
            X = self._vary(parents.X, parents.F, search)
        if len(self.integers):
            # Rounding at random lets steps smaller than a half move an integer too.
            X, dither = X.copy(), uniforms(search.rng, len(X), len(self.integers))
            X[:, self.integers] = np.floor(X[:, self.integers] + dither)
        X = np.maximum(X, self.lower)
        np.minimum(X, self.upper, out=X)
        return X if self.equalities is None else self.equalities.steer(X, search.memory)

    def avoid(self, known: Known, X: Floats, search: Search) -> None:
        """Redraw one variable of each known point until it is new, or seems never to be."""
        rows = np.arange(len(X))
        for _ in range(REDRAWS):
            rows = rows[known.holds(X[rows])]
            if not len(rows):
                return
            columns = integers(search.rng, X.shape[1], len(rows))
            X[rows, columns] = self.sample(len(rows), search)[np.arange(len(rows)), columns]

    def _vary(self, parents: Floats, F: Floats, search: Search) -> Floats:
        X = np.asarray(self.algorithm.vary(parents, F, search), float, order="C")
        if X.shape != parents.shape:
            raise ValueError(f"{self.algorithm.name}.vary made {X.shape}, not {parents.shape}.")
        return X

    def _vary_with_choices(self, parents: Population, search: Search) -> Floats:
        """Let any algorithm vary unordered choices.

        Each choice gets a random number for this generation. A child that has such a number
        inherited the choice. Any other number says only that the choice is to change.
        """
        rng, n, reserve = search.rng, len(parents.X), search.memory.get(RESERVE)
        coded = parents.X.copy() if reserve is None else np.concatenate((parents.X, reserve))
        codes = [uniforms(rng, 1, int(top) + 1)[0] * top for top in self.upper[self.choices]]
        for j, code in zip(self.choices, codes, strict=True):
            coded[:, j] = code[coded[:, j].astype(np.int64)]
        if reserve is not None:
            search.memory[RESERVE] = coded[n:]
        X = self._vary(coded[:n], parents.F, search).copy()
        if reserve is not None:
            search.memory[RESERVE] = reserve
        for j, code in zip(self.choices, codes, strict=True):
            same = np.abs(X[:, j, None] - code) < 1e-9
            fresh = uniforms(rng, 1, n)[0] < FRESH_CHOICE
            drawn = np.where(fresh, integers(rng, len(code), n), parents.X[integers(rng, n, n), j])
            X[:, j] = np.where(same.any(axis=1), same.argmax(axis=1), drawn)
        return X
