"""The steps of a generation that are the same for every algorithm."""

import numpy as np

from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import uniforms
from adgrmode.problems.base import Problem


class Steps:
    """An algorithm applied to a problem's box. It keeps no state: that lives in ``Search``."""

    def __init__(self, problem: Problem, algorithm: Algorithm, pop_size: int) -> None:
        self.algorithm, self.pop_size = algorithm, pop_size
        self.bounds = np.array([problem.lower, problem.upper])
        self.whole, self.integers = problem.integer, np.flatnonzero(problem.integer)

    def sample(self, search: Search) -> Floats:
        """Points drawn evenly from the box."""
        (lower, upper), whole = self.bounds, self.whole
        X = lower + uniforms(search.rng, self.pop_size, len(lower)) * (upper - lower + whole)
        return np.minimum(np.where(whole, np.floor(X), X), upper)

    def children(self, parents: Population, search: Search) -> Floats:
        """The algorithm's children, inside the box and whole where they must be."""
        X = np.asarray(self.algorithm.vary(parents.X, parents.F, search), float, order="C")
        if X.shape != parents.X.shape:
            raise ValueError(f"{self.algorithm.name}.vary made {X.shape}, not {parents.X.shape}.")
        if len(self.integers):
            # Rounding at random lets steps smaller than a half move an integer too.
            X, dither = X.copy(), uniforms(search.rng, len(X), len(self.integers))
            X[:, self.integers] = np.floor(X[:, self.integers] + dither)
        return np.minimum(np.maximum(X, self.bounds[0]), self.bounds[1])

    def select(self, both: Population, search: Search) -> Population:
        """Feasible first: the algorithm chooses only when there are enough of them."""
        pool = self.algorithm.admit(both.F, both.violation)
        violation = both.violation[pool]
        feasible = pool[violation == 0]
        if len(feasible) < self.pop_size:
            # Newest first on a tie, so that the search drifts across plateaus of violation.
            rows = pool[np.lexsort((-pool, violation))[: self.pop_size]]
            self.algorithm.start(both.F[rows], search)
        else:
            rows = feasible[self.algorithm.survive(both.F.take(feasible, axis=0), search)]
            if len(rows) != self.pop_size:
                name = self.algorithm.name
                raise ValueError(f"{name}.survive chose {len(rows)} rows, not {self.pop_size}.")
        self.algorithm.learn(rows, search)
        return both.take(rows)
