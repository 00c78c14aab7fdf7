"""The algorithms, by name. To add one, write its file and list it in ``_REGISTRY``."""

from dataclasses import fields, replace
from typing import Any

from adgrmode.algorithms.adgrmode import DIVISIONS, AdGrMODE
from adgrmode.algorithms.base import Algorithm, FrontAlgorithm, Search
from adgrmode.algorithms.emyoc import EMyOC
from adgrmode.algorithms.gamode import GAMODE
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.mode_one_to_one import OneToOneMODE
from adgrmode.algorithms.myodemr import MyODEMR
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.algorithms.plus import AdGrMODEPlus
from adgrmode.algorithms.spear import SPEAR
from adgrmode.algorithms.sra import SRA
from adgrmode.algorithms.vaea import VaEA
from adgrmode.checks import find_name

__all__ = ["ALGORITHMS", "Algorithm", "FrontAlgorithm", "Search", "get_algorithm"]

_REGISTRY: list[Algorithm] = [
    NSGA3(),
    SPEAR(),
    VaEA(),
    SRA(),
    MODE(),
    EMyOC(),
    MyODEMR(),
    GAMODE(),
    *(AdGrMODE(divisions, adaptive) for adaptive in (False, True) for divisions in DIVISIONS),
    AdGrMODEPlus(),
    OneToOneMODE(),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _REGISTRY}


def get_algorithm(algorithm: str | Algorithm, **options: Any) -> Algorithm:
    """An algorithm by name, in any letter case, with any options changed.

    >>> get_algorithm("nsga3", bounded_sbx=True).label
    'NSGA-III (bounded_sbx=True)'
    """
    if isinstance(algorithm, type):
        raise TypeError(f"Pass an instance, {algorithm.__name__}(), not the class.")
    if not isinstance(algorithm, Algorithm):
        algorithm = ALGORITHMS[find_name(algorithm, ALGORITHMS, "algorithm")]
    known = [field.name for field in fields(algorithm)]
    changes = {find_name(key, known, f"{algorithm.name} option"): options[key] for key in options}
    return replace(algorithm, **changes) if changes else algorithm
