"""ad-GrMODE with a leader for members that are alone in their cell. It is not in the paper."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.base import Search
from adgrmode.kernels.jit import Floats, Ints


@dataclass(frozen=True)
class LoneLeader(AdGrMODE):
    """ad-GrMODE, but a member alone in its cell follows the leader of the whole population.

    >>> LoneLeader(divisions=20, adaptive=False).label
    'LoneLeader (divisions=20, adaptive=False)'

    It is the control for ``LoneMates``, which gives such a member the other term of its step.
    While no member is alone, it makes the same draws as ad-GrMODE, whose options it has.
    """

    title = "LoneLeader"

    def choose_leaders(self, F: Floats, cell: Ints, search: Search) -> Ints:
        leader = super().choose_leaders(F, cell, search)
        alone = np.bincount(cell)[cell] == 1
        if not alone.any():
            return leader
        leader_of_all = super().choose_leaders(F, np.zeros_like(cell), search)
        return np.where(alone, leader_of_all, leader)
