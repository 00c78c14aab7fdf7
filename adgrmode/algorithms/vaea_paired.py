"""VaEA with ad-GrMODE's one-to-one step. It is not in the paper."""

from dataclasses import dataclass

from adgrmode.algorithms.paired import Paired
from adgrmode.algorithms.vaea import VaEA


@dataclass(frozen=True)
class PairedVaEA(Paired, VaEA):
    """VaEA with the one-to-one step."""

    title = "VaEA-paired"
