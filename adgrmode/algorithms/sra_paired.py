"""SRA with ad-GrMODE's one-to-one step. It is not in the paper."""

from dataclasses import dataclass

from adgrmode.algorithms.paired import Paired
from adgrmode.algorithms.sra import SRA


@dataclass(frozen=True)
class PairedSRA(Paired, SRA):
    """SRA with the one-to-one step: ad-GrMODE with SBX in place of its grid-led DE.

    >>> PairedSRA(one_to_one=False).label
    'SRA-paired (one_to_one=False)'
    """

    title = "SRA-paired"
