"""Signs, in a run's first values, that a function does not do what its author meant."""

import numpy as np

from adgrmode._warn import warn
from adgrmode.engine.evaluations import Evaluations, shape
from adgrmode.engine.frames import value_names
from adgrmode.kernels.jit import Floats
from adgrmode.problems.description import Description
from adgrmode.problems.points import spelt


def first_failure(problem: Description, x: Floats, doubt: str | None) -> None:
    """Say that a point has failed."""
    message = f"NaN or infinity at {spelt(problem, x)}, or None. Such points count as the worst."
    warn(f"{message} {doubt}" if doubt else message)


def check_keys(seen: Evaluations, doubt: str) -> None:
    """A key that no point has given is misspelt."""
    if np.isnan(seen.reported).all(axis=0).any():
        raise ValueError(doubt)


def check_truths(problem: Description, first: Evaluations) -> None:
    """Point out True and False that became 1 and 0 when NumPy put them beside numbers."""
    m, inequalities, _ = shape(problem, first.widths)
    if inequalities < 2 or max(first.widths[1:]) < 2:
        return
    G = first.reported[:, m : m + inequalities]
    G = G[np.isfinite(G).all(axis=1)]
    if (np.floor(G) == G).all():
        return
    for k in np.flatnonzero(((G == 0) | (G == 1)).all(axis=0) & G.any(axis=0)):
        warn(
            f"The constraint {value_names(problem, first.widths)[m + k]!r} is only ever 0 or 1, "
            "and 1 counts as violated. If that is True or False, write a >= b as b - a instead.",
            UserWarning,
        )
