"""Evaluated points with all that they gave, and the history of a run's."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from adgrmode.engine.population import Population, prepare
from adgrmode.kernels.jit import Flags, Floats, Ints
from adgrmode.problems.description import Description
from adgrmode.problems.outputs import EQUALITY_TOLERANCE, Batch, Extras

UNKNOWN = -1
Widths = tuple[int, ...]
"""How many values the objectives and each source of constraints have, or ``UNKNOWN``.

A problem that declares no constraints still has one source: what ``tell`` gets as ``G``.
"""


def first_widths(problem: Description) -> Widths:
    """The widths before any point is evaluated."""
    return problem.n_obj or UNKNOWN, *[UNKNOWN] * max(len(problem._sources), 1)


def sizes(widths: Widths) -> list[int]:
    """The columns of each part. One of unknown width gets the fewest that it can have."""
    return [(1 if k else 2) if width == UNKNOWN else width for k, width in enumerate(widths)]


def shape(problem: Description, widths: Widths) -> tuple[int, int, int]:
    """The columns of objectives, of inequalities and of equalities."""
    m, *rest = sizes(widths)
    equal = sum(rest[len(rest) - len(problem.equalities) :])
    return m, sum(rest) - equal, equal


class Evaluations(NamedTuple):
    """Points as the search holds them, and their values exactly as the problem gave them."""

    X: Floats
    reported: Floats
    widths: Widths
    extras: Extras

    def take(self, rows: Ints) -> "Evaluations":
        """The points at ``rows``."""
        extras = {key: column[rows] for key, column in self.extras.items()}
        return Evaluations(self.X[rows], self.reported[rows], self.widths, extras)

    def widened(self, widths: Widths) -> Floats:
        """``reported`` once the widths are known. Only failed values had other widths."""
        old, new = sizes(self.widths), sizes(widths)
        if (old[0], sum(old)) == (new[0], sum(new)):
            return self.reported
        parts = np.hsplit(self.reported, list(accumulate(old))[:-1])
        return np.hstack(
            [
                part if part.shape[1] == size else np.full((len(part), size), np.nan)
                for part, size in zip(parts, new, strict=True)
            ]
        )

    def bounded(self, problem: Description) -> Floats:
        """``reported`` with each equality as an inequality, which is met at 0 or below."""
        if not problem.equalities:
            return self.reported
        values, first = self.reported.copy(), sum(shape(problem, self.widths)[:2])
        values[:, first:] = np.abs(values[:, first:]) - EQUALITY_TOLERANCE
        return values

    def equalities(self, problem: Description) -> Floats | None:
        """The signed values of the equalities, if there are any."""
        if problem.equalities:
            return self.reported[:, sum(shape(problem, self.widths)[:2]) :].copy()
        if problem._signed and all(key in self.extras for key in problem._signed):
            return np.column_stack([self.extras[key] for key in problem._signed]).astype(float)
        return None

    def ranked(self, problem: Description) -> Population:
        """The points as algorithms see them."""
        signs = np.ones(2) if self.widths[0] == UNKNOWN else problem.signs(self.widths[0])
        return Population(self.X, *prepare(self.bounded(problem), signs)[:2], self.reported)

    def optimal(self, problem: Description) -> Flags:
        """Whether each point is feasible, and no other feasible one dominates it."""
        feasible = np.flatnonzero(self.ranked(problem).violation == 0)
        flags, m = np.zeros(len(self.X), bool), self.widths[0]
        if len(feasible):
            flags[feasible] = undominated(self.reported[feasible, :m] * problem.signs(m))
        return flags


def undominated(F: Floats) -> Flags:
    """Whether no other row dominates each row, for any number of rows."""
    import moocore

    return moocore.is_nondominated(F, keep_weakly=True)


def evaluations_of(problem: Description, X: Floats, batch: Batch, known: Widths) -> Evaluations:
    """A batch of values, if their shapes fit those ``known``."""
    parts = batch.parts
    if len(parts) < len(known):
        none = known[1] > 0 and not np.isfinite(parts[0]).any()
        parts = [*parts, np.full((len(X), int(none)), np.nan)]
    widths = tuple([part.shape[1] for part in parts])
    if widths != known:
        blank = [part.shape[1] == 1 and not np.isfinite(part).any() for part in parts]
        widths = tuple(k if b else w for w, k, b in zip(widths, known, blank, strict=True))
        parts = [
            np.repeat(part, size, axis=1) if b else part
            for part, size, b in zip(parts, sizes(widths), blank, strict=True)
        ]
        if not blank[0] and (known[0] == UNKNOWN or known == first_widths(problem)):
            problem.check_width(widths[0])
        changed = any(k not in (UNKNOWN, w) for w, k in zip(widths, known, strict=True))
        now, before = shape(problem, widths), shape(problem, known)
        if changed and now != before:
            raise ValueError(
                f"The output changed shape: {now[0]} objectives and {sum(now[1:])} "
                f"constraints, after {before[0]} and {sum(before[1:])}."
            )
    alone = len(parts) == 2 and not parts[1].size
    return Evaluations(X, parts[0] if alone else np.hstack(parts), widths, batch.extras)


def joined(pieces: Sequence[Evaluations]) -> Evaluations:
    """The pieces one after another, with the widths of the last."""
    if len(pieces) == 1:
        return pieces[0]
    widths = pieces[-1].widths
    reported = [p.reported if p.widths == widths else p.widened(widths) for p in pieces]
    X = np.concatenate([piece.X for piece in pieces])
    extras = joined_extras([piece.extras for piece in pieces], [len(piece.X) for piece in pieces])
    return Evaluations(X, np.concatenate(reported), widths, extras)


def joined_extras(pieces: Sequence[Extras], lengths: Sequence[int]) -> Extras:
    """Other outputs one after another. Where a piece lacks one, it is NaN or None."""
    extras = {}
    for key in {key: None for piece in pieces for key in piece}:
        floats = all(piece[key].dtype == float for piece in pieces if key in piece)
        column = extras[key] = np.full(sum(lengths), np.nan if floats else None)
        for piece, length, end in zip(pieces, lengths, accumulate(lengths), strict=True):
            if key in piece:
                column[end - length : end] = piece[key]
    return extras


class History(NamedTuple):
    """Every evaluation so far. Growing it takes constant time and leaves this one as it is."""

    pieces: list[Evaluations]
    """Shared with longer histories of the same run."""
    length: int

    def plus(self, piece: Evaluations) -> "History":
        """This history followed by ``piece``."""
        pieces = self.pieces if len(self.pieces) == self.length else self.pieces[: self.length]
        pieces.append(piece)
        return History(pieces, self.length + 1)

    def since(self, start: int) -> list[Evaluations]:
        """The pieces from the one at ``start`` on."""
        return self.pieces[start : self.length]
