"""ad-GrMODE+'s second population, which may break the constraints.

It starts when a point first breaks one, and sees every child of the run. Its state is in the
run's memory: its points under ``RESERVE``, and the rest behind ``PREFIX``.
"""

from collections.abc import Callable

import numpy as np

from adgrmode.algorithms.base import RESERVE, Search
from adgrmode.kernels.jit import Floats, Ints

PREFIX = "scouts."
FREE_UNTIL = 0.4  # the share of a run for which scouts ignore the constraints
TOLERATED = 0.9  # after that, the share of scouts whose violation still counts as none

Select = Callable[[Floats, Floats, Search], Ints]


def search_of(search: Search) -> Search:
    """The search as the scouts see it."""
    cut = len(PREFIX)
    memory = {key[cut:]: array for key, array in search.memory.items() if key[:cut] == PREFIX}
    return Search(search.rng, search.bounds, search.pop_size, search.progress, memory)


def renew(
    select: Select, X: Floats, F: Floats, violation: Floats, reported: Floats, search: Search
) -> None:
    """Choose the next scouts. The arrays hold the first population's parents, then all children."""
    scouts, n = search_of(search), search.pop_size
    memory, tolerance = scouts.memory, np.inf
    # A point that has no objectives is never tolerated: its row of F is only a stand-in.
    judged = np.isfinite(reported[:, : F.shape[1]]).all(axis=1) & (violation < np.inf)
    if RESERVE in search.memory:
        X = np.concatenate((search.memory[RESERVE], X[n:]))
        F = np.concatenate((memory["F"], F[n:]))
        violation = np.concatenate((memory["violation"], violation[n:]))
        judged = np.concatenate((memory["judged"], judged[n:]))
        if search.progress > FREE_UNTIL:
            reached = np.sort(memory["violation"])[int(TOLERATED * (n - 1))]
            tolerance = min(memory["tolerance"][0], reached)
    elif violation[judged].any():
        memory["span"] = np.zeros(F.shape[1])
    else:
        return
    rows = select(F, np.where(judged & (violation <= tolerance), 0.0, violation), scouts)
    memory.update(F=F.take(rows, axis=0), violation=violation[rows], judged=judged[rows])
    memory["tolerance"] = np.array([tolerance])
    search.memory.update({PREFIX + key: array for key, array in memory.items()})
    search.memory[RESERVE] = X.take(rows, axis=0)
