"""Signs, in a generation's records, that a function does not do what its author meant."""

import re

import numpy as np

from adgrmode._evaluations import Evaluations, join, totals
from adgrmode._schema import Schema
from adgrmode._warn import warn
from adgrmode.engine._frames import value_names
from adgrmode.engine._ranking import Ranking
from adgrmode.engine._state import Snapshot


def review(ranking: Ranking, before: Snapshot, after: Snapshot, missing_key: str | None) -> None:
    """Look at the generation that led from ``before`` to ``after``."""
    if not before.finished:
        return
    if missing_key:  # a key that no design has given is misspelt
        new = before.merged().records
        so_far = new if before.population is None else join([before.members, new])
        if np.isnan(so_far.values).all(axis=0).any():
            raise ValueError(missing_key)
    if before.generation < 0:
        first = before.merged().records
        _check_truths(ranking.schema, first)
        if first.widths[1] == 0 and before.population is None:
            _check_outputs(first)
    if after.invalid > after.skipped[0] and before.invalid <= before.skipped[0]:
        new = before.merged().records
        failed = np.flatnonzero(ranking.ranked(new)[0].violation == np.inf)
        unexplained = np.setdiff1d(failed, list(new.exceptions()))
        if len(unexplained):
            row = unexplained[0]
            where = f"NaN or infinity at {ranking.schema.describe(new.X[row])}, or None."
            warn(f"{where} Such points count as the worst. {missing_key or ''}".strip())


def _check_outputs(first: Evaluations) -> None:
    """Point out an output that is named like a constraint."""
    for key, column in first.outputs.items():
        if re.fullmatch("g[0-9]+", key) and column.dtype == float:
            message = f"{key!r} is kept as another output. If it is a constraint, list it"
            warn(f"{message} in Problem(constraints=[...]).", UserWarning)


def _check_truths(schema: Schema, first: Evaluations) -> None:
    """Point out True and False that became 1 and 0 when NumPy put them beside numbers."""
    m, inequalities, _ = totals(first.widths, len(schema.equalities))
    if inequalities < 2 or max(first.widths[1:]) < 2:
        return
    G = first.values[:, m : m + inequalities]
    G = G[np.isfinite(G).all(axis=1)]
    if (np.floor(G) == G).all():
        return
    for k in np.flatnonzero(((G == 0) | (G == 1)).all(axis=0) & G.any(axis=0)):
        warn(
            f"The constraint {value_names(schema, first.widths)[m + k]!r} is only ever 0 or 1, "
            "and 1 counts as violated. If that is True or False, write a >= b as b - a instead.",
            UserWarning,
        )
