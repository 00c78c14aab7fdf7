"""The record of an evaluation: a design with all that it gave, from the call to the history."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from traceback import FrameSummary
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adgrmode.kernels.jit import Floats, Ints

EXCEPTION = "exception"  # the output that says why a skipped design failed
UNKNOWN = -1
Column = NDArray[Any]
Outputs = dict[str, Column]
Widths = tuple[int, ...]
"""Values come in blocks: the objectives, then one for each source of constraints.

These are the blocks' widths, ``UNKNOWN`` until a design gives the block. A problem that lists no
constraints still has a second block, usually empty, for what ``tell`` gets as ``G``.
"""


@dataclass(slots=True)
class Evaluation:
    """What one design gave."""

    x: Floats
    blocks: list[Sequence[float]]
    outputs: dict[str, Any] | None = None
    missing_key: str | None = None
    """A message, if the design failed for want of a key that may be misspelt."""
    labels: tuple[str, ...] = ()
    """Those of the objectives, if they were read by position."""
    raised_at: FrameSummary | None = None
    """The user's line, if it raised an exception that was skipped."""


class Evaluations(NamedTuple):
    """What several designs gave, a row each, exactly as the problem gave it."""

    X: Floats
    values: Floats
    """The blocks, side by side."""
    widths: Widths
    outputs: Outputs

    @classmethod
    def of(cls, X: Floats, blocks: Sequence[Floats], outputs: Outputs) -> "Evaluations":
        """From blocks. One that holds only a lone NaN or infinity a row shows no width."""
        widths = [
            b.shape[1] if b.shape[1] != 1 or np.isfinite(b).any() else UNKNOWN for b in blocks
        ]
        if widths[0] == UNKNOWN:
            blocks = [np.full((len(X), 2), np.nan), *blocks[1:]]
        if len(blocks) == 1:
            return cls(X, blocks[0], (widths[0], 0), outputs)
        return cls(X, np.concatenate(blocks, axis=1), tuple(widths), outputs)

    @classmethod
    def gather(cls, X: Floats, each: Sequence[Evaluation]) -> "Evaluations":
        """From the record of each row of ``X``."""
        by_block = zip(*[one.blocks for one in each], strict=True)
        blocks = [stack(rows, "constraints" if k else "f") for k, rows in enumerate(by_block)]
        keys = {key: None for one in each if one.outputs for key in one.outputs}
        outputs = {k: output_column([(one.outputs or {}).get(k) for one in each]) for k in keys}
        return cls.of(X, blocks, outputs)

    def blocks(self) -> list[Floats]:
        """The objectives, and the values from each source of constraints."""
        return np.hsplit(self.values, list(accumulate(sizes(self.widths)))[:-1])

    def take(self, rows: Ints) -> "Evaluations":
        """The records at ``rows``."""
        outputs = {key: column[rows] for key, column in self.outputs.items()}
        return Evaluations(self.X[rows], self.values[rows], self.widths, outputs)

    def exceptions(self) -> dict[int, str]:
        """The message of each design that was skipped, by its row."""
        if EXCEPTION not in self.outputs:
            return {}
        failed = np.flatnonzero(np.isnan(self.values).all(axis=1)).tolist()
        messages = self.outputs[EXCEPTION]
        return {row: messages[row] for row in failed if isinstance(messages[row], str)}

    def conformed(self, expected: Widths, equalities: int) -> "Evaluations":
        """These records in the ``expected`` widths. A block with no number in it fits any."""
        if self.widths == expected:
            return self
        if not np.isfinite(self.values).any():
            return self.widened(expected)
        widths = tuple(
            old if new == UNKNOWN or (old != UNKNOWN and new and not np.isfinite(b).any()) else new
            for new, old, b in zip(self.widths, expected, self.blocks(), strict=True)
        )
        changed = [k for k, old in enumerate(expected) if old not in (UNKNOWN, widths[k])]
        if changed and totals(widths, equalities) != totals(expected, equalities):
            k = changed[0]
            raise ValueError(
                f"The output changed shape: {'the constraints' if k else 'f'} returned "
                f"{widths[k]} values after returning {expected[k]}."
            )
        return self.widened(widths)

    def widened(self, widths: Widths) -> "Evaluations":
        """These records once the widths are known. Only blocks that failed had other widths."""
        old, new = sizes(self.widths), sizes(widths)
        if (old[0], sum(old)) == (new[0], sum(new)):
            return self._replace(widths=widths)
        blocks = [
            block if block.shape[1] == size else np.full((len(block), size), np.nan)
            for block, size in zip(self.blocks(), new, strict=True)
        ]
        return self._replace(values=np.hstack(blocks), widths=widths)


def sizes(widths: Widths) -> list[int]:
    """The columns of each block. One of unknown width gets the fewest that it can have."""
    return [(1 if k else 2) if width == UNKNOWN else width for k, width in enumerate(widths)]


def totals(widths: Widths, equalities: int) -> tuple[int, int, int]:
    """The columns of objectives, of inequalities, and of the last ``equalities`` blocks."""
    m, *rest = sizes(widths)
    equal = sum(rest[len(rest) - equalities :])
    return m, sum(rest) - equal, equal


def stack(rows: Sequence[Sequence[float] | Floats], source: str) -> Floats:
    """Rows of equal length as a matrix. A row of only NaN or infinity may have any length."""
    lengths = set(map(len, rows))
    if len(lengths) == 1:
        shape = len(rows), len(rows[0])
        return np.fromiter(chain.from_iterable(rows), float, shape[0] * shape[1]).reshape(shape)
    widths = sorted({len(row) for row in rows if not len(row) or np.isfinite(row).any()})
    if len(widths) > 1:
        raise ValueError(f"{source} returned {widths[0]} values, and also {widths[-1]}.")
    width = max(widths or lengths, default=1)
    return np.array([row if len(row) == width else [np.nan] * width for row in rows], float)


def objects(values: Iterable[Any]) -> Column:
    """An array with one value a cell, whatever the values are."""
    return np.fromiter(values, object)


def output_column(values: list[Any]) -> Column:
    """Floats if it can be, which take a quarter of the memory. Among objects, NaN is None."""
    if all(value is None or isinstance(value, float) for value in values):
        return np.array(values, float)
    return objects(
        None if isinstance(value, float) and value != value else value for value in values
    )


def join(pieces: Sequence[Evaluations], widths: Widths | None = None) -> Evaluations:
    """The pieces one after another, by default in the widths of the last."""
    widths = widths or pieces[-1].widths
    pieces = [piece if piece.widths == widths else piece.widened(widths) for piece in pieces]
    if len(pieces) == 1:
        return pieces[0]
    X = np.concatenate([piece.X for piece in pieces])
    values = np.concatenate([piece.values for piece in pieces])
    keys = {key: None for piece in pieces for key in piece.outputs}
    return Evaluations(X, values, widths, {key: _joined_output(pieces, key) for key in keys})


def _joined_output(pieces: Sequence[Evaluations], key: str) -> Column:
    columns = [p.outputs[key] if key in p.outputs else np.full(len(p.X), np.nan) for p in pieces]
    joined = np.concatenate(columns)
    return joined if joined.dtype == float else output_column(joined.tolist())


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
