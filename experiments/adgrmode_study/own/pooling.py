"""Scoring runs on a problem whose front is not known, against the best points of them all.

Those are thinned evenly. Otherwise an algorithm that ends on the same points in every run would
have most of the reference right under its own solutions.
"""

from dataclasses import replace
from typing import Any

import moocore
import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import with_front
from adgrmode_study.own.scales import front_hash
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.scoring import Found
from adgrmode_study.running.solutions import solutions_of
from adgrmode_study.running.store import Solutions, Store, unless_read_only
from adgrmode_study.running.worker import Row

# The reference has half of the best points, but from one to this many populations of them. With
# fewer, most lie on the front's edges; with more, crowds of nearly equal points get in.
_POPULATIONS = 4


def score_together(rows: list[Row], cells: list[Cell], store: Store) -> list[Cell]:
    """Score the rows whose cells lack a front. Returns the cells, each with its reference."""
    instances: dict[tuple[Any, ...], list[tuple[Cell, Row]]] = {}
    for cell, row in zip(cells, rows, strict=True):
        if not cell.has_front:
            instances.setdefault((row["problem"], row["n_obj"]), []).append((cell, row))
    scored: dict[Cell, Cell] = {}
    for runs in instances.values():
        reused = [(cell, row) for cell, row in runs if "front" not in row]
        given = [cell.algorithm for cell, _ in runs], [runs[0][0].problem]
        kept = solutions_of([row for _, row in reused], *given, store)
        for (_, row), found in zip(reused, kept, strict=True):
            row["front"] = found.F
        scored |= _score([(cell, row, row["front"]) for cell, row in runs], store)
    return [scored.get(cell, cell) for cell in cells]


def _score(runs: list[tuple[Cell, Row, Floats]], store: Store) -> dict[Cell, Cell]:
    """Score the runs of one instance, each with its cell and its front."""
    first = runs[0][0]
    problem, signs = first.problem, first.problem.signs(first.n_obj)
    pool = np.vstack([F for _, _, F in runs]) * signs
    if not len(pool):
        raise ValueError(f"No run found a feasible point of {problem.name}, so none has a score.")
    best = np.unique(moocore.filter_dominated(pool), axis=0)
    if not np.ptp(best, axis=0).all():
        raise ValueError(
            f"The runs found no trade-off in some objective of {problem.name}, so HV has no "
            "scale: give Problem(front=...)."
        )
    size = min(max(first.pop_size, len(best) // 2), _POPULATIONS * first.pop_size)
    reference = thinned(best, size)
    name = front_hash(reference)
    with unless_read_only(store):
        store.add_front(name, Solutions(reference[:, :0], reference * signs))
    problem = with_front(problem, reference * signs)
    cells = {cell: replace(cell, source=problem, has_front=True) for cell, _, _ in runs}
    told = f"the non-dominated points of {len(runs):,} runs, thinned evenly to {len(reference):,}"
    for cell, row, F in runs:
        row.update(cells[cell].scores(Found(F[:, :0], F, 0, ""), row["seed"]))
        row.update(scale=f"{row['scale'].partition('/')[0]}/{name}", reference=told)
    return cells


def thinned(points: Floats, size: int) -> Floats:
    """At most ``size`` points: each objective's extremes, and then always the farthest from those.

    >>> thinned(np.array([[0, 9], [1, 8], [2, 7], [5, 4], [9, 0]]), 3).tolist()
    [[0, 9], [5, 4], [9, 0]]
    """
    if len(points) <= size:
        return points
    scaled = points / np.ptp(points, axis=0)
    chosen = list({*points.argmin(axis=0), *points.argmax(axis=0)})
    gap = np.min([((scaled - scaled[row]) ** 2).sum(axis=1) for row in chosen], axis=0)
    while len(chosen) < size:
        chosen.append(gap.argmax())
        offsets = scaled - scaled[chosen[-1]]
        gap = np.minimum(gap, np.einsum("ij,ij->i", offsets, offsets))
    return points[np.sort(chosen)]
