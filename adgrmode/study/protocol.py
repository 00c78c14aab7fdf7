"""The paper's experiments, and the further ones that the book adds."""

from typing import Any

RUNS = 30
N_OBJ = (3, 5, 8, 10)
DTLZ = tuple(f"DTLZ{i}" for i in range(1, 8))
WFG = tuple(f"WFG{i}" for i in range(1, 10))
WFG_UNIT = tuple(f"{name}-unit" for name in WFG)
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

# The paper's 35,460 runs, as arguments of run_grid.
PAPER: list[dict[str, Any]] = [
    {"algorithms": RIVALS + GRID_SETTINGS, "problems": DTLZ + WFG_UNIT},
    {"algorithms": COMPARED, "problems": REAL_WORLD},
]

# The adaptive settings as the formula of section 3.2 has them.
FROM_ONE = {name: f"{name} (first_divisions=1)" for name in ADAPTIVE_GRIDS}
NO_GRID = "ad-GrMODE (divisions=1, adaptive=False)"
# One change to ad-GrMODE1* each, then the two that help most together.
ABLATIONS = {
    NO_GRID: "no grid (one cell)",
    FROM_ONE["ad-GrMODE1*"]: "divisions start at 1",
    "ad-GrMODE1* (mates=population)": "mates from the whole population",
    "ad-GrMODE1* (sde_neighbours=all)": "SDE against all members",
    "ad-GrMODE1* (normalize=True)": "normalised objectives",
    "ad-GrMODE1* (indicators=epsilon)": "epsilon fitness alone",
    "ad-GrMODE1* (indicators=sde)": "SDE alone",
    "ad-GrMODE1* (one_to_one=False)": "no one-to-one stage",
    "ad-GrMODE1* (mutation=False)": "no polynomial mutation",
    "ad-GrMODE1* (mates=population, normalize=True)": "normalised, mates from the population",
}
REPAIRED = "ad-GrMODE1* (mates=population, normalize=True)"
# One of ad-GrMODE+'s changes undone each, and then its grid taken away.
PLUS_ABLATIONS = {
    "ad-GrMODE+ (scaling=none)": "raw objectives",
    "ad-GrMODE+ (scaling=range)": "undamped scaling",
    "ad-GrMODE+ (survival=stochastic)": "stochastic ranking",
    "ad-GrMODE+ (kappa=0.05)": "kappa fixed at 0.05",
    "ad-GrMODE+ (adaptive_crossover=False)": "CR fixed at 0.15",
    "ad-GrMODE+ (mates=cell)": "mates from the cell",
    "ad-GrMODE+ (divisions=1)": "no grid (one cell)",
}
SUBSET = ("DTLZ1", "DTLZ2", "DTLZ7", "WFG4", "WFG6", "WFG9")
SUBSET_N_OBJ = (3, 8)
PROBLEM_GROUPS["subset"] = SUBSET
ALGORITHM_GROUPS["ablations"] = tuple(ABLATIONS)
ALGORITHM_GROUPS["extension-ablations"] = tuple(PLUS_ABLATIONS)

TIMED: dict[str, Any] = {"algorithms": COMPARED, "problems": "DTLZ1", "timed": True}
SMALLER: dict[str, Any] = {
    "algorithms": (PROPOSED[0], "NSGA-III"),
    "problems": DTLZ,
    "n_obj": 3,
    "pop_size": 105,
}
REPAIR: dict[str, Any] = {"algorithms": [REPAIRED], "problems": WFG, "n_obj": (5, 8)}

# Every run that the book shows: what `make publish` stores.
BOOK: list[dict[str, Any]] = [
    *PAPER,
    {"algorithms": GRID_SETTINGS, "problems": REAL_WORLD},
    {"algorithms": list(FROM_ONE.values()), "problems": DTLZ},
    {"algorithms": [FROM_ONE[name] for name in PROPOSED], "problems": WFG_UNIT},
    {"algorithms": COMPARED, "problems": WFG},
    {"algorithms": PLUS, "problems": DTLZ + WFG},
    {"algorithms": [*ABLATIONS, *PLUS_ABLATIONS], "problems": SUBSET, "n_obj": SUBSET_N_OBJ},
    SMALLER,
    REPAIR,
    TIMED,
]
# The cells whose median runs the book draws, and whose fronts are therefore published too.
DRAWN: list[dict[str, Any]] = [
    {"algorithms": COMPARED, "problems": "DTLZ1", "n_obj": (8, 10)},
    {"algorithms": COMPARED, "problems": REAL_WORLD},
]
