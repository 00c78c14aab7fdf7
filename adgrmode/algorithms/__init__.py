"""The algorithms, by name. To add one, write its file and list it in ``_REGISTRY``."""

from dataclasses import fields
from typing import Any

from adgrmode._subclasses import with_options
from adgrmode.algorithms.adgrmode import DIVISIONS, AdGrMODE
from adgrmode.algorithms.base import Algorithm, FrontAlgorithm, Search
from adgrmode.algorithms.emyoc import EMyOC
from adgrmode.algorithms.gamode import GAMODE
from adgrmode.algorithms.gamode_adaptive import AdaptiveGAMODE
from adgrmode.algorithms.lone_leader import LoneLeader
from adgrmode.algorithms.lone_mates import LoneMates
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.mode_one_to_one import OneToOneMODE
from adgrmode.algorithms.myodemr import MyODEMR
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.algorithms.nsga3_paired import PairedNSGA3
from adgrmode.algorithms.plus import AdGrMODEPlus
from adgrmode.algorithms.spear import SPEAR
from adgrmode.algorithms.sra import SRA
from adgrmode.algorithms.sra_paired import PairedSRA
from adgrmode.algorithms.vaea import VaEA
from adgrmode.algorithms.vaea_paired import PairedVaEA
from adgrmode.checks import find_name, fold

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
    AdaptiveGAMODE(),
    LoneMates(),
    LoneLeader(),
    PairedSRA(),
    PairedNSGA3(),
    PairedVaEA(),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _REGISTRY}
# The paper's symbols, and the option that each stands for.
_SYMBOLS = {"F": "scale", "CR": "crossover_rate", "div": "divisions", "Ns": "divisions"}


def get_algorithm(algorithm: str | Algorithm, **options: Any) -> Algorithm:
    """An algorithm by name, in any letter case, with any options changed.

    ad-GrMODE also takes the paper's symbols: ``F``, ``CR``, and either ``div`` for a fixed grid
    or ``Ns`` for an adaptive one. ad-GrMODE+ takes ``Ns``.

    >>> get_algorithm("nsga3", bounded_sbx=True).label
    'NSGA-III (bounded_sbx=True)'
    >>> get_algorithm("ad-GrMODE1*", F=0.7, div=20).label
    'ad-GrMODE5 (scale=0.7)'
    """
    if isinstance(algorithm, type):
        raise TypeError(f"Pass an instance, {algorithm.__name__}(), not the class.")
    if not isinstance(algorithm, Algorithm):
        algorithm = ALGORITHMS[find_name(algorithm, ALGORITHMS, "algorithm")]
    changes: dict[str, Any] = {}
    keys: dict[str, str] = {}
    for key, value in options.items():
        for option, setting in _meaning(algorithm, key, value).items():
            other = keys.setdefault(option, key)
            if other != key and changes[option] != setting:
                raise ValueError(
                    f"{other}={options[other]!r} and {key}={value!r} contradict each other: "
                    "give one of them."
                )
            changes[option] = setting
    try:
        return with_options(algorithm, changes) if changes else algorithm
    except ValueError as error:
        option, _, fault = str(error).partition(" ")
        if option not in keys or fold(keys[option]) == fold(option):
            raise
        raise ValueError(f"{keys[option]} {fault}") from None


def _option_names(algorithm: Algorithm) -> list[str]:
    """Its fields, and those of the paper's symbols that it takes."""
    own = [field.name for field in fields(algorithm)]
    symbols = []
    if {"adaptive", *_SYMBOLS.values()} <= set(own):
        symbols = list(_SYMBOLS)
    elif "divisions" in own:
        symbols = ["Ns"]
    return own + [symbol for symbol in symbols if fold(symbol) not in map(fold, own)]


def _meaning(algorithm: Algorithm, key: str, value: Any) -> dict[str, Any]:
    """The fields that one option sets."""
    known = _option_names(algorithm)
    if not known:
        raise ValueError(f"Unknown {algorithm.name} option {key!r}. It has no options.")
    name = find_name(key, known, f"{algorithm.name} option")
    if name in (field.name for field in fields(algorithm)):
        return {name: value}
    if isinstance(value, bool):
        raise ValueError(f"{key} must be a number, not {value}.")
    sets_grid = name in ("div", "Ns") and "div" in known
    return {_SYMBOLS[name]: value} | ({"adaptive": name == "Ns"} if sets_grid else {})
