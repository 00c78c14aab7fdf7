"""ad-GrMODE with mates for members that are alone in their cell. It is not in the paper."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.base import Search
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.kernels.rng import integers


@dataclass(frozen=True)
class LoneMates(AdGrMODE):
    """ad-GrMODE, but a member alone in its cell draws its mates from the whole population.

    >>> LoneMates(divisions=20, adaptive=False).label
    'LoneMates (divisions=20, adaptive=False)'

    In ad-GrMODE such a member is its own leader and both of its mates, so its step is zero.
    While no member is alone, the two make the same draws. The options are ad-GrMODE's.
    """

    title = "LoneMates"

    def choose_mates(self, F: Floats, cell: Ints, search: Search) -> tuple[Ints, Ints]:
        r1, r2 = super().choose_mates(F, cell, search)
        alone = np.flatnonzero(np.bincount(cell)[cell] == 1)
        r1[alone] = integers(search.rng, len(cell), len(alone))
        r2[alone] = integers(search.rng, len(cell), len(alone))
        return r1, r2
