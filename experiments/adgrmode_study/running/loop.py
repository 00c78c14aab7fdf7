"""The loop of every published run: draw a population, then vary, evaluate and select.

It is for problems with real variables and no constraints. On those, ``adgrmode.minimize`` gives
the same bits, and a test holds the two equal.
"""

from collections.abc import Iterator

import numpy as np

from adgrmode.algorithms._visited import Visited
from adgrmode.algorithms.base import Algorithm, Search
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import stream, uniforms
from adgrmode.problems.named import NamedProblem


class UnusableChildren(ValueError):
    """An algorithm made children of the wrong shape, or with NaN in them."""


def populations(
    algorithm: Algorithm, problem: NamedProblem, pop_size: int, generations: int, seed: int
) -> Iterator[Floats]:
    """The (N, D) members of the first population, and then of each generation."""
    rng = stream(seed)
    bounds = np.array([problem.lower, problem.upper])
    lower = np.tile(problem.lower, (pop_size, 1))
    upper = np.tile(problem.upper, (pop_size, 1))
    violation = np.zeros(2 * pop_size)
    search = Search(rng, bounds, pop_size, 0.0, {})

    X = np.minimum(lower + uniforms(rng, pop_size, problem.n_var) * (upper - lower), upper)
    if algorithm.spares_evaluations:  # ad-GrMODE+ evaluates no point twice
        visited = Visited.in_real_box(bounds, search)
        visited.renew(X, search)
    F = problem.f(X)
    algorithm.start(F, search)
    yield X

    for t in range(1, generations + 1):
        search = Search(rng, bounds, pop_size, t / generations, search.memory)

        children = np.asarray(algorithm.vary(X, F, search), float, order="C")
        if children.shape != X.shape or np.isnan(children.min()):
            raise UnusableChildren(f"{algorithm.name}.vary made no {X.shape} numbers.")
        children = np.minimum(np.maximum(children, lower), upper)
        if algorithm.spares_evaluations:
            visited.renew(children, search)

        X = np.concatenate((X, children))
        F = np.concatenate((F, problem.f(children)))

        survivors = algorithm.select_population(F, violation, search)
        algorithm.observe_pool(X, F, violation, F, search)
        X = X.take(survivors, axis=0)
        F = F.take(survivors, axis=0)
        yield X
