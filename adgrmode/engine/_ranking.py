"""Records as the algorithms see them, and which of any number of them are optimal."""

import numpy as np
from numpy.typing import NDArray

from adgrmode._evaluations import UNKNOWN, Evaluations, totals
from adgrmode._schema import EQUALITY_TOLERANCE
from adgrmode.engine.population import Population, prepare
from adgrmode.kernels.dominance import non_dominated
from adgrmode.kernels.jit import Flags, Floats, Ints
from adgrmode.problems.base import Problem, schema_of

BLOCK = 1024  # rows that are compared with the others at a time, as bits


class Ranking:
    """The directions and the constraints of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.schema = problem, schema_of(problem)
        self._signs = {UNKNOWN: np.ones(2)}

    def ranked(self, records: Evaluations) -> tuple[Population, int]:
        """The records with objectives to minimise and violations; and how many of them failed."""
        m = records.widths[0]
        if m not in self._signs:
            self._signs[m] = self.problem.signs(m)
        F, violation, invalid = prepare(self.bounded(records), self._signs[m])
        return Population(records.X, F, violation, records.values), invalid

    def bounded(self, records: Evaluations) -> Floats:
        """The values with each equality as an inequality, which is met at 0 or below."""
        if not self.schema.equalities:
            return records.values
        values, first = records.values.copy(), self._first_equality(records)
        values[:, first:] = np.abs(values[:, first:]) - EQUALITY_TOLERANCE
        return values

    def equalities(self, records: Evaluations) -> Floats | None:
        """The signed values of the equalities, if there are any."""
        if self.schema.equalities:
            return records.values[:, self._first_equality(records) :].copy()
        if self.schema.signed and all(key in records.outputs for key in self.schema.signed):
            return np.column_stack([records.outputs[k] for k in self.schema.signed]).astype(float)
        return None

    def optimal(self, records: Evaluations) -> Flags:
        """Whether each design is feasible, and no other feasible one dominates it."""
        feasible = np.flatnonzero(self.ranked(records)[0].violation == 0)
        flags, m = np.zeros(len(records.X), bool), records.widths[0]
        if len(feasible):
            flags[feasible] = undominated(records.values[feasible, :m] * self._signs[m])
        return flags

    def _first_equality(self, records: Evaluations) -> int:
        return sum(totals(records.widths, len(self.schema.equalities))[:2])


def undominated(F: Floats) -> Flags:
    """Whether no other row dominates each row, for any number of rows."""
    if F.shape[1] > 255 and len(F) <= BLOCK:  # more than moocore takes
        return np.isin(np.arange(len(F)), non_dominated(np.ascontiguousarray(F)))
    if F.shape[1] <= 3 or len(F) <= BLOCK:
        import moocore

        return moocore.is_nondominated(F, keep_weakly=True)
    # In lexicographic order only an earlier row can dominate, so each block sifts those after it.
    distinct, original = np.unique(F + 0.0, axis=0, return_inverse=True)
    ranks = np.array([np.unique(column, return_inverse=True)[1] for column in distinct.T], np.int32)
    kept, left = np.zeros(len(distinct), bool), np.arange(len(distinct))
    while len(left):
        block, left = left[:BLOCK], left[BLOCK:]
        kept[block] = undominated(distinct[block])
        left = np.setdiff1d(left, _dominated_by(ranks, block[kept[block]], left), True)
    return kept[original.ravel()]


def _dominated_by(ranks: NDArray[np.int32], block: Ints, rows: Ints) -> Ints:
    """The ``rows`` that some row of ``block`` is nowhere worse than. ``ranks`` is (M, n)."""
    bits = np.packbits(np.eye(len(block), BLOCK, dtype=bool), axis=1).view(np.uint64)
    rivals = np.full((len(rows), bits.shape[1]), ~np.uint64(0))
    for k, rank in enumerate(ranks[1:], 1):
        order = np.argsort(rank[block], kind="stable")
        no_worse = np.bitwise_or.accumulate(np.vstack([0 * bits[:1], bits[order]]))
        how_many = np.bincount(rank[block], minlength=len(rank)).cumsum()
        rivals &= no_worse.take(how_many[rank[rows]], axis=0)
        if k % 4 == 0 or k == len(ranks) - 1:
            threatened = rivals.any(axis=1)
            rows, rivals = rows[threatened], rivals[threatened]
    return rows
