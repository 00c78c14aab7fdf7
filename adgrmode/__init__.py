"""Grid-led differential evolution for several objectives: ad-GrMODE, its rivals and its problems.

>>> import adgrmode as ag
>>> problem = ag.get_problem("DTLZ2", n_obj=3)
>>> result = ag.minimize(problem, "ad-GrMODE1*", seed=1)
>>> round(ag.hypervolume(result.F, problem), 1)
0.6
"""

import time

from adgrmode import _patches, operators
from adgrmode.algorithms import ALGORITHMS, Algorithm, FrontAlgorithm, Search, get_algorithm
from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.lone_mates import LoneMates
from adgrmode.algorithms.plus import AdGrMODEPlus
from adgrmode.metrics import hypervolume, igd, igd_plus
from adgrmode.minimize import minimize
from adgrmode.optimizer import Optimizer
from adgrmode.problems import PROBLEMS, Problem, get_problem
from adgrmode.result import NoValidPointError, Result

__version__ = "2.0.0"
_IMPORTED_AT = time.time()
_patches.watch_library()

__all__ = [
    "ALGORITHMS",
    "PROBLEMS",
    "AdGrMODE",
    "AdGrMODEPlus",
    "Algorithm",
    "FrontAlgorithm",
    "LoneMates",
    "NoValidPointError",
    "Optimizer",
    "Problem",
    "Result",
    "Search",
    "get_algorithm",
    "get_problem",
    "hypervolume",
    "igd",
    "igd_plus",
    "minimize",
    "operators",
]
