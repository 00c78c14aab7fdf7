"""Today's constraints for designs that were evaluated earlier.

A constraint function is called again on them, without ``f``. Other values than the stored ones
mean either that it was edited, or that it reads what ``f`` has just computed. One design is
evaluated in full to tell which.
"""

import numpy as np

from adgrmode._evaluations import EXCEPTION
from adgrmode._inputs.reader import Blocks
from adgrmode._schema import EQUALITY_TOLERANCE, Schema
from adgrmode._warn import warn
from adgrmode.engine._calling import Caller
from adgrmode.kernels.jit import Flags, Floats


def with_todays_constraints(caller: Caller, X: Floats, stored: Blocks) -> Blocks:
    """The blocks, with today's values from each constraint function that can give them.

    A design that has no value at all, though constraints are stored, failed and is left so.
    """
    schema, blocks = caller.schema, dict(stored)
    tried = np.flatnonzero(np.isfinite(np.hstack([*stored.values()])).any(1) | (len(stored) == 1))
    succeeded = np.asarray(np.isfinite(stored[0]).all(axis=1))
    for k in schema.functions:
        if not len(tried):
            blocks[k] = np.full((len(X), stored[k].shape[1] if k in stored else 1), np.nan)
            continue
        before = stored[k][tried] if k in stored else None
        values = _todays_values(caller, k, X[tried], before, succeeded[tried])
        if values is not None:
            blocks[k] = np.full((len(X), values.shape[1]), np.nan)
            blocks[k][tried] = values
    return blocks


def _todays_values(
    caller: Caller, k: int, X: Floats, stored: Floats | None, succeeded: Flags
) -> Floats | None:
    """Block ``k`` for these designs, or None if the stored one stands."""
    f = caller.schema.f
    if f is None and stored is None:
        return caller.constraint(k, X)
    alone = _without_f(caller, k, X)
    if is_same(alone, stored):
        return None
    if f is None and alone is not None:
        return alone

    row = _telling_row(alone, stored, succeeded)
    in_full = _with_f(caller, k, X[row])
    after_f = _without_f(caller, k, X)
    unmoved = alone is not None and is_same(alone, after_f)
    if alone is not None and unmoved and is_same(in_full, alone[[row]]):
        return alone
    if stored is None:
        if alone is None and after_f is None:
            return caller.constraint(k, X)  # to raise its own error
        noisy = not is_same(after_f, _without_f(caller, k, X))
        if alone is not None and (noisy or (unmoved and in_full is None)):
            return alone
        raise ValueError(
            f"Constraint {k} needs a call of f before it, and evaluated has no values for it. "
            "Give them, as the columns g1, g2 and so on, or pass the designs as x0."
        )
    if not is_same(in_full, stored[[row]]):
        outcome = "could not be checked" if in_full is None else "no longer holds"
        warn(
            f"Constraint {k} may need a call of f before it, so its stored values stand for "
            f"{len(X):,} earlier designs. The one at {caller.schema.describe(X[row])} {outcome}. "
            "If you edited the constraint, their feasibility may be wrong: start afresh.",
            UserWarning,
        )
    return None


def _with_f(caller: Caller, k: int, x: Floats) -> Floats | None:
    """Block ``k`` of one design that is evaluated in full, or None if that raises."""
    try:
        evaluation = caller.point(x)
    except Exception:  # there may be no f, or no simulator behind it
        return None
    skipped = EXCEPTION in (evaluation.outputs or ())
    return None if skipped else np.array([evaluation.blocks[k]], float)


def _without_f(caller: Caller, k: int, X: Floats) -> Floats | None:
    try:
        return caller.constraint(k, X)
    except Exception:
        return None


def _telling_row(alone: Floats | None, stored: Floats | None, succeeded: Flags) -> int:
    """The design whose values differ most, at best one for which ``f`` has given objectives."""
    if stored is None:
        return int(succeeded.argmax())
    gaps = np.zeros(stored.shape)
    if alone is not None and alone.shape == stored.shape:
        with np.errstate(invalid="ignore"):
            gaps = np.abs(np.where(np.isnan(alone), np.inf, alone) - stored)
    gap = np.where(np.isfinite(stored), gaps, -1.0).sum(axis=1)
    return int(np.lexsort((-gap, ~(succeeded & (gap > 0))))[0])


def is_same(a: Floats | None, b: Floats | None) -> bool:
    """Whether both are there, and differ by no more than rounding."""
    if a is None or b is None or a.shape != b.shape:
        return False
    return bool(np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True))


def meets(schema: Schema, blocks: Blocks) -> Flags:
    """Whether each design has objectives, and meets the constraints among these blocks."""
    met = np.asarray(np.isfinite(blocks[0]).all(axis=1))
    for k, block in blocks.items():
        if schema.equalities and k > len(schema.constraints):
            met &= (np.abs(block) <= EQUALITY_TOLERANCE).all(axis=1)
        elif k > 0:
            met &= (block <= 0).all(axis=1)
    return met


def turned(before: Flags, after: Flags) -> str:
    """How many designs have changed feasibility, in words."""
    lost, gained = int((before & ~after).sum()), int((after & ~before).sum())
    return (
        f"{lost + gained:,} of {len(before):,} designs change feasibility: "
        f"{lost:,} become infeasible and {gained:,} feasible."
    )
