"""The designs of a generation: an algorithm's children, made fit for the problem."""

import numpy as np

from adgrmode._evaluations import Evaluations
from adgrmode._schema import Schema
from adgrmode.algorithms._visited import KEY, Visited
from adgrmode.algorithms.base import RESERVE, Algorithm, Search
from adgrmode.engine._design_set import DesignSet
from adgrmode.engine._equalities import PREFIX, Equalities, Memory
from adgrmode.engine._state import Snapshot
from adgrmode.engine.population import Population
from adgrmode.kernels.elementary import exp, log
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.rng import integers, uniforms

FRESH_CHOICE = 0.5  # the chance that a changed choice is drawn from all, not from the population


class Proposer:
    """Makes designs for one run. It keeps no state: that lives in ``Search``."""

    def __init__(
        self,
        schema: Schema,
        algorithm: Algorithm,
        pop_size: int,
        x0: Floats,
        evaluated: Evaluations | None,
    ) -> None:
        self.algorithm, self.evaluated = algorithm, evaluated
        self.earlier = None if evaluated is None else DesignSet(evaluated.X)
        self.x0 = x0[self.new_rows(x0)]
        bounds = np.array([schema.lower, schema.upper])
        (self.lower, self.upper), self.whole = bounds, schema.integer
        choices = np.array([isinstance(domain, list) for domain in schema.domains])
        self.choices, self.integers = np.flatnonzero(choices), np.flatnonzero(self.whole & ~choices)
        self.logs = np.flatnonzero([domain == "log" for domain in schema.domains])
        self.search_bounds = bounds.copy()
        """The bounds that the algorithm sees: their logarithms, for a variable on that scale."""
        for j in self.logs:
            self.search_bounds[:, j] = log(bounds[:, j].copy())
        self._tiled = tuple(np.tile(bound, (pop_size, 1)) for bound in bounds)  # clips faster
        self.visited = None
        if algorithm.spares_evaluations:
            self.visited = Visited(bounds, self.whole, self.choices, self.logs)
        self.equalities = None
        if schema.equalities or schema.signed:
            self.equalities = Equalities(bounds, self.whole, choices)

    def propose(
        self, state: Snapshot, parents: Population | None, size: int, search: Search
    ) -> Floats:
        """The next generation: random at first and while no design is valid, and then children."""
        if state.generation < 0:
            X = self._sample(size, search)
            X[: len(self.x0)] = self.x0
        else:
            X = self._sample(size, search) if parents is None else self._children(parents, search)
        if self.visited is not None:
            if KEY not in search.memory:
                pieces = (
                    state.history.since(0) if state.history else [self.evaluated, state.population]
                )
                self.visited.recall([piece.X for piece in pieces if piece is not None], search)
            self.visited.renew(X, search)
        elif self.earlier is not None:
            self.earlier.redraw(X, search, self._sample)
        return X

    def new_rows(self, X: Floats) -> Ints:
        """The rows that are none of the designs that were evaluated beforehand."""
        return np.arange(len(X)) if self.earlier is None else np.flatnonzero(~self.earlier.holds(X))

    def own_part(self, memory: Memory) -> Memory:
        """A run's memory without the algorithm's part."""
        return {key: array for key, array in memory.items() if key.startswith((PREFIX, KEY))}

    def _sample(self, count: int, search: Search) -> Floats:
        """Designs drawn evenly from the box, or from its logarithm."""
        lower, upper, whole = self.lower, self.upper, self.whole
        shares = uniforms(search.rng, count, len(lower))
        X = lower + shares * (upper - lower + whole)
        for j in self.logs:
            low, high = log(np.array([lower[j], upper[j] + whole[j]]))
            X[:, j] = np.maximum(exp(low + shares[:, j] * (high - low)), lower[j])
        return np.minimum(np.where(whole, np.floor(X), X), upper)

    def _children(self, parents: Population, search: Search) -> Floats:
        """The algorithm's children, inside the box and whole where they must be."""
        if len(self.choices) or len(self.logs):
            X = self._vary_in_code(parents, search)
        else:
            X = self._vary(parents.X, parents.F, search)
        if len(self.integers):
            # Rounding at random lets steps smaller than a half move an integer too.
            X, dither = X.copy(), uniforms(search.rng, len(X), len(self.integers))
            X[:, self.integers] = np.floor(X[:, self.integers] + dither)
        X = np.maximum(X, self._tiled[0])
        np.minimum(X, self._tiled[1], out=X)
        return X if self.equalities is None else self.equalities.steer(X, search.memory)

    def _vary(self, parents: Floats, F: Floats, search: Search) -> Floats:
        X = np.asarray(self.algorithm.vary(parents, F, search), float, order="C")
        if X.shape != parents.shape:
            raise ValueError(f"{self.algorithm.name}.vary made {X.shape}, not {parents.shape}.")
        return X

    def _vary_in_code(self, parents: Population, search: Search) -> Floats:
        """Let any algorithm vary unordered choices, and variables on a log scale.

        It sees the logarithm of the latter. Each choice gets a random number for this generation.
        A child that has such a number inherited the choice; any other says that it is to change.
        """
        rng, n, reserve = search.rng, len(parents.X), search.memory.get(RESERVE)
        plain = parents.X if reserve is None else np.concatenate((parents.X, reserve))
        coded = plain.copy()
        codes = [uniforms(rng, 1, int(top) + 1)[0] * top for top in self.upper[self.choices]]
        for j, code in zip(self.choices, codes, strict=True):
            coded[:, j] = code[plain[:, j].astype(np.int64)]
        for j in self.logs:
            coded[:, j] = log(plain[:, j].copy())
        if reserve is not None:
            search.memory[RESERVE] = coded[n:]
        X = self._vary(coded[:n], parents.F, search).copy()
        if reserve is not None:
            search.memory[RESERVE] = reserve
        for j, code in zip(self.choices, codes, strict=True):
            order = np.argsort(code, kind="stable")
            nearest = order[np.searchsorted(code[order], X[:, j] - 1e-9).clip(max=len(code) - 1)]
            fresh = uniforms(rng, 1, n)[0] < FRESH_CHOICE
            drawn = np.where(fresh, integers(rng, len(code), n), parents.X[integers(rng, n, n), j])
            X[:, j] = np.where(np.abs(X[:, j] - code[nearest]) < 1e-9, nearest, drawn)
        for j in self.logs:
            # An inherited value, or a bound, comes back to the last bit.
            (low, high), exact = (
                self.search_bounds[:, j],
                dict(zip(coded[:, j], plain[:, j], strict=True)),
            )
            exact |= {low: self.lower[j], high: self.upper[j]}
            logs = X[:, j].clip(low, high)
            X[:, j] = list(map(exact.get, logs, exp(logs)))
        return X
