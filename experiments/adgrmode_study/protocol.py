"""The paper's experiments, and the further ones that the book adds."""

from collections.abc import Callable
from typing import Any, NamedTuple

from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.lone_leader import LoneLeader
from adgrmode.algorithms.lone_mates import LoneMates
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.algorithms.spear import SPEAR
from adgrmode.algorithms.sra_paired import PairedSRA
from adgrmode_study import readings
from adgrmode_study.readings import CHANGES, TRIED, Case, Change, realised

RUNS = 30
N_OBJ = (3, 5, 8, 10)
DTLZ = tuple(f"DTLZ{i}" for i in range(1, 8))
WFG = tuple(f"WFG{i}" for i in range(1, 10))
WFG_UNIT = tuple(f"{name}-unit" for name in WFG)
FITTED_PROBLEMS = (*DTLZ[:6], "DTLZ7-k10", *WFG_UNIT)
REAL_WORLD = ("RCBD", "PVD", "GTD")

RIVALS = ("NSGA-III", "SPEA-R", "VaEA", "SRA", "MODE", "EMyO-C", "MyODEMR", "GAMODE")
PROPOSED = ("ad-GrMODE1*", "ad-GrMODE2*")
COMPARED = RIVALS + PROPOSED
FIXED_GRIDS = tuple(f"ad-GrMODE{i}" for i in range(1, 6))
ADAPTIVE_GRIDS = tuple(f"{name}*" for name in FIXED_GRIDS)
GRID_SETTINGS = FIXED_GRIDS + ADAPTIVE_GRIDS
PLUS = "ad-GrMODE+"

# Names that stand for a list in a notebook parameter.
PROBLEM_GROUPS: dict[str, tuple[str, ...]] = {
    "DTLZ": DTLZ,
    "WFG": WFG,
    "WFG-unit": WFG_UNIT,
    "real-world": REAL_WORLD,
}
ALGORITHM_GROUPS: dict[str, tuple[str, ...]] = {
    "rivals": RIVALS,
    "compared": COMPARED,
    "grid-settings": GRID_SETTINGS,
}

# Every cell of the printed tables, as the paper states it. Each reading has 35,460 runs.
STATED = [
    *readings.cases(RIVALS + GRID_SETTINGS, DTLZ + WFG, N_OBJ),
    *readings.cases(COMPARED, REAL_WORLD, N_OBJ),
]
# The same with WFG in [0, 1] and no other change, as arguments of run_grid.
PAPER: list[dict[str, Any]] = [
    {"algorithms": RIVALS + GRID_SETTINGS, "problems": DTLZ + WFG_UNIT},
    {"algorithms": COMPARED, "problems": REAL_WORLD},
]

# What the paper does not run: a grid that stays at its first size, no grid, and ad-GrMODE1*'s
# schedule backwards, which is as long at each size but goes from fine to coarse.
_CONTROLS = AdGrMODE(2, adaptive=False), AdGrMODE(1, adaptive=False), AdGrMODE(2, first_divisions=3)
CONTROLS = tuple(control.label for control in _CONTROLS)
COARSEST, NO_GRID, COARSENING = CONTROLS
# The finest grid, fixed and refining, with mates for the members that are alone in their cell.
_LONE_MATES = LoneMates(20, adaptive=False), LoneMates(20)
LONE_FIXED, LONE_REFINING = (algorithm.label for algorithm in _LONE_MATES)
# Other explanations of what that does: a leader for those members, and mates from anywhere.
_LONE_LEADER = LoneLeader(20, adaptive=False)
_OPEN_MATES = AdGrMODE(mates="population")
LONE_LEADER, OPEN_MATES = _LONE_LEADER.label, _OPEN_MATES.label
# ad-GrMODE is SRA with two changes: grid-led DE in place of SBX, and the one-to-one step. Here is
# each alone, and then the pairing of each member with one child, which the step needs.
_STEP_TRIALS = AdGrMODE(one_to_one=False), PairedSRA(), PairedSRA(one_to_one=False)
DE_ALONE, STEP_ALONE, PAIRING_ALONE = (algorithm.label for algorithm in _STEP_TRIALS)
TWO_BY_TWO = "SRA", DE_ALONE, STEP_ALONE, PROPOSED[0]
# Two rivals that already sort by dominance, and each with the step.
PAIRED_SORTERS = {"NSGA-III": "NSGA-III-paired", "VaEA": "VaEA-paired"}
# The other option for each choice that the paper leaves open.
OPEN_CHOICES = {
    "first_divisions=1": "divisions start at 1",
    "mates=population": "mates from the whole population",
    "sde_neighbours=all": "SDE against all members",
    "normalize=True": "normalised objectives",
}
OPEN_N_OBJ = (3, 5, 8)  # where they are tried; ten objectives would double the time
_FLIPPED = [f"ad-GrMODE1* ({choice})" for choice in OPEN_CHOICES]
# One change to ad-GrMODE1* each, then the two that help most together.
ABLATIONS = {
    NO_GRID: "no grid (one cell)",
    "ad-GrMODE1* (first_divisions=1)": "divisions start at 1",
    "ad-GrMODE1* (mates=population)": "mates from the whole population",
    "ad-GrMODE1* (sde_neighbours=all)": "SDE against all members",
    "ad-GrMODE1* (normalize=True)": "normalised objectives",
    "ad-GrMODE1* (indicators=epsilon)": "epsilon fitness alone",
    "ad-GrMODE1* (indicators=sde)": "SDE alone",
    DE_ALONE: "no one-to-one step",
    "ad-GrMODE1* (mutation=False)": "no polynomial mutation",
    "ad-GrMODE1* (mates=population, normalize=True)": "normalised plus mates from the population",
}
# One of ad-GrMODE+'s changes undone each, and then what it took from the paper.
PLUS_ABLATIONS = {
    "ad-GrMODE+ (scaling=none)": "raw objectives",
    "ad-GrMODE+ (scaling=range)": "undamped scaling",
    "ad-GrMODE+ (survival=stochastic)": "stochastic ranking",
    "ad-GrMODE+ (kappa=0.05)": "kappa fixed at 0.05",
    "ad-GrMODE+ (adaptive_crossover=False)": "no wide step or SBX",
    "ad-GrMODE+ (mates=cell)": "mates from the cell",
    "ad-GrMODE+ (without=outposts)": "no outposts",
    "ad-GrMODE+ (without=narrow)": "no narrow step",
    "ad-GrMODE+ (divisions=1)": "no grid (one cell)",
}
SUBSET = ("DTLZ1", "DTLZ2", "DTLZ7", "WFG4", "WFG6", "WFG9")
SUBSET_N_OBJ = (3, 8)
PROBLEM_GROUPS["subset"] = SUBSET
ALGORITHM_GROUPS["ablations"] = tuple(ABLATIONS)
ALGORITHM_GROUPS["extension-ablations"] = tuple(PLUS_ABLATIONS)

TIMED: dict[str, Any] = {"algorithms": COMPARED, "problems": "DTLZ1", "timed": True}

# The problems and objectives for convergence curves, and for every pair of these F and CR.
PROBED = ("DTLZ1", "DTLZ2", "WFG4", "WFG9"), (5,)
CURVE_RUNS = 10
F_VALUES, CR_VALUES = (0.1, 0.3, 0.5, 0.7, 0.9), (0.05, 0.15, 0.3, 0.6, 0.9)
_F_AND_CR = [AdGrMODE(scale=F, crossover_rate=CR) for F in F_VALUES for CR in CR_VALUES]

# For some changes, another explanation of the same numbers. It is tried on DTLZ.
ALTERNATIVES = {
    "MODE": (
        "the same, but a value beyond a bound stays at that bound",
        readings.one_to_one(repair="nearest"),
    ),
    "Adaptive divisions": ("equal steps from 1", readings.options((AdGrMODE,), first_divisions=1)),
}
# The fitted NSGA-III without its tournament, which PlatEMO's normalisation might make needless.
NO_TOURNAMENT = NSGA3(normalization="platemo")
NO_FLOOR = readings.options((NSGA3, SPEAR), weight_floor=0)


class _Contrast(NamedTuple):
    """Two ways to run the stated cases, each given as the changes that lead to it."""

    before: tuple[Change, ...]
    after: tuple[Change, ...]
    on_dtlz_only: bool = True


def _unnamed(apply: Callable[[Case], Case]) -> Change:
    return Change("", "", "", apply)


# The walk from one reading to the other: each change on top of those before it.
_STEPS = {c.name: _Contrast(TRIED[:n], TRIED[: n + 1], False) for n, c in enumerate(TRIED)}
_OTHER_WAYS = {
    name: _Contrast((*_STEPS[name].before, _unnamed(other)), _STEPS[name].after)
    for name, (_, other) in ALTERNATIVES.items()
}
_FLOOR = _Contrast((_unnamed(NO_FLOOR),), ())


def _fitted(*names: Any) -> list[dict[str, Any]]:
    return readings.grids(realised(case, CHANGES) for case in readings.cases(*names))


def _beyond_paper() -> list[dict[str, Any]]:
    """Both sides of every contrast, which take in both readings."""
    contrasts = *_STEPS.values(), *_OTHER_WAYS.values(), _FLOOR
    sides = dict.fromkeys((side, c.on_dtlz_only) for c in contrasts for side in (c.before, c.after))
    on_dtlz = [case for case in STATED if case.problem in DTLZ]
    ran = (realised(case, side) for side, few in sides for case in (on_dtlz if few else STATED))
    done = {case for g in PAPER for case in readings.cases(g["algorithms"], g["problems"], N_OBJ)}
    return readings.grids(case for case in ran if case not in done)


# Every run that the book shows: what `make publish` stores.
BOOK: list[dict[str, Any]] = [
    *PAPER,
    *_beyond_paper(),
    {"algorithms": CONTROLS, "problems": DTLZ + WFG},
    *_fitted(_CONTROLS, DTLZ + WFG, N_OBJ),
    {"algorithms": _LONE_MATES, "problems": DTLZ + WFG},
    *_fitted(_LONE_MATES, DTLZ + WFG, N_OBJ),
    {"algorithms": _FLIPPED, "problems": DTLZ + WFG, "n_obj": OPEN_N_OBJ},
    {"algorithms": [_LONE_LEADER], "problems": DTLZ + WFG, "n_obj": OPEN_N_OBJ},
    *_fitted([_LONE_LEADER, _OPEN_MATES], DTLZ + WFG, OPEN_N_OBJ),
    {"algorithms": [*ABLATIONS], "problems": SUBSET, "n_obj": SUBSET_N_OBJ},
    {"algorithms": [*_STEP_TRIALS, *PAIRED_SORTERS.values()], "problems": DTLZ + WFG},
    *_fitted(_STEP_TRIALS, DTLZ + WFG, N_OBJ),
    {"algorithms": [NO_TOURNAMENT, *PAIRED_SORTERS.values()], "problems": FITTED_PROBLEMS},
    {"algorithms": PLUS, "problems": DTLZ + WFG},
    {"algorithms": [*PLUS_ABLATIONS], "problems": SUBSET, "n_obj": SUBSET_N_OBJ},
    *_fitted(_F_AND_CR, *PROBED),
    *(grid | {"timed": True} for grid in _fitted(COMPARED, ["DTLZ1"], N_OBJ)),
]
# The cells whose median runs the book draws, and whose fronts are therefore published too.
DRAWN = readings.grids(
    realised(case, changes)
    for changes in readings.READINGS.values()
    for problems, counts in ((DTLZ + WFG + REAL_WORLD, [3]), (["DTLZ1"], [8, 10]))
    for case in readings.cases(COMPARED, problems, counts)
)
