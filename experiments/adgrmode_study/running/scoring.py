"""From a run of the loop to the values that the store keeps."""

import hashlib
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from adgrmode.algorithms.base import Algorithm
from adgrmode.kernels import quality
from adgrmode.kernels.dominance import quick_fronts
from adgrmode.kernels.jit import Floats
from adgrmode.problems.named import NamedProblem
from adgrmode_study.running.loop import populations


class Found(NamedTuple):
    """The distinct non-dominated members of a population."""

    X: Floats
    F: Floats
    evaluations: int
    """How many points the run has evaluated so far."""
    digest: str
    """A hash of the whole population."""
    feasible: bool = True


def run(
    algorithm: Algorithm,
    problem: NamedProblem,
    pop_size: int,
    generations: int,
    seed: int,
    watched: Collection[int],
) -> list[Found]:
    """What a run has found after each of the ``watched`` generations."""
    found = []
    for t, X in enumerate(populations(algorithm, problem, pop_size, generations, seed)):
        if t in watched:
            F = problem.f(X)  # anew, since an algorithm could have changed those that it saw
            found.append(best_of(X, F, pop_size * (t + 1)))
    return found


def best_of(X: Floats, F: Floats, evaluations: int) -> Found:
    """Of a population with finite objectives to minimise, the members that count."""
    rows = quick_fronts(F, 1)[0]
    first_copies = np.unique(X[rows], axis=0, return_index=True)[1]
    rows = rows[np.sort(first_copies)]
    return Found(X[rows], F[rows], evaluations, digest(X, F))


def digest(X: Floats, values: Floats) -> str:
    """A hash of a population."""
    return hashlib.sha256(np.hstack([X, values]).tobytes()).hexdigest()[:16]


def scores(found: Found, problem: NamedProblem, hv_samples: int, seed: int) -> dict[str, float]:
    """The metrics. The run's seed is also that of its HV estimate."""
    front = problem.pareto_front()
    return {
        "hv": quality.hypervolume(found.F, front, hv_samples, seed),
        "igd": quality.igd(found.F, front),
        "igd_plus": quality.igd_plus(found.F, front),
    }
