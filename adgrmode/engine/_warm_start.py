"""Starting from points that are already evaluated."""

import numpy as np

from adgrmode._evaluations import Evaluations
from adgrmode.engine._design_set import design_keys
from adgrmode.engine._ranking import Ranking, undominated
from adgrmode.engine.population import Population
from adgrmode.kernels.geometry import normalize
from adgrmode.kernels.jit import Floats, Ints


def first_population(
    records: Evaluations | None, ranking: Ranking, size: int
) -> Evaluations | None:
    """The best of the designs that were evaluated beforehand, if any of them is valid.

    Of several measurements of one design, the best counts, wherever it stands among them.
    """
    if records is None:
        return None
    ranked, keys = ranking.ranked(records)[0], design_keys(records.X)
    valid = np.flatnonzero(ranked.violation < np.inf)
    chosen = dict.fromkeys((keys[row] for row in valid.tolist()), 0)
    if len(chosen) < len(valid):
        merits = np.column_stack([ranked.violation, ranked.F, records.values])
        valid = valid[np.lexsort(merits[valid].T[::-1])]
    chosen.update((keys[row], row) for row in valid[::-1].tolist())
    rows = np.array(list(chosen.values()), np.int64)
    return records.take(rows[best(ranked.take(rows), size)]) if len(rows) else None


def best(points: Population, count: int) -> Ints:
    """Up to ``count`` rows, of any number: by front if feasible, and then by violation.

    An algorithm's own survival will not do here. It expects two generations, and its memory
    of making the second.
    """
    left, chosen = np.flatnonzero(points.violation == 0), np.empty(0, np.int64)
    while len(left) and len(chosen) < count:
        leading = undominated(points.F[left])
        front, left = left[leading], left[~leading]
        chosen = np.concatenate((chosen, front[_spread(points.F[front], count - len(chosen))]))
    infeasible = np.flatnonzero(points.violation > 0)
    order = np.argsort(points.violation[infeasible], kind="stable")
    return np.concatenate((chosen, infeasible[order[: count - len(chosen)]]))


def _spread(F: Floats, count: int) -> Ints:
    """The best row in each objective, then again and again the farthest from those chosen."""
    if len(F) <= count:
        return np.arange(len(F))
    columns = normalize(F).T.copy()
    chosen, gaps = list(dict.fromkeys(F.argmin(axis=0).tolist()))[:count], np.full(len(F), np.inf)
    for k in range(count):
        if k == len(chosen):
            chosen.append(int(gaps.argmax()))
        squares = np.zeros(len(F))
        for column in columns:
            difference = column - column[chosen[k]]
            squares += difference * difference
        gaps = np.minimum(gaps, squares)
        gaps[chosen[k]] = -1.0
    return np.array(chosen)
