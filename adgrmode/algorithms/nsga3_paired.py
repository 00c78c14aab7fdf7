"""NSGA-III with ad-GrMODE's one-to-one step. It is not in the paper."""

from dataclasses import dataclass

from adgrmode.algorithms.base import Search
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.algorithms.paired import Paired
from adgrmode.kernels.jit import Floats, Ints

_NSGA3 = NSGA3()


@dataclass(frozen=True)
class PairedNSGA3(Paired):
    """NSGA-III as it is stated, with the one-to-one step.

    It has none of NSGA-III's options, since the pairing leaves no room for a tournament.
    """

    title = "NSGA-III-paired"

    def start(self, F: Floats, search: Search) -> None:
        _NSGA3.start(F, search)

    def survive(self, F: Floats, search: Search) -> Ints:
        return _NSGA3.survive(F, search)
