"""The two readings of the paper: as it is stated, and as its printed numbers fit.

The stated reading is the package's algorithms and problems under the paper's own names. The
fitted one is the stated one with ``CHANGES``, each a single choice for all problems. A change to an
algorithm is a change to its subclasses too, but for an option that a subclass has set itself.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from adgrmode._subclasses import own_options, with_options
from adgrmode.algorithms import ALGORITHMS, Algorithm
from adgrmode.algorithms.adgrmode import AdGrMODE
from adgrmode.algorithms.gamode import GAMODE
from adgrmode.algorithms.gamode_adaptive import AdaptiveGAMODE
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.mode_one_to_one import OneToOneMODE
from adgrmode.algorithms.nsga3 import NSGA3
from adgrmode.problems import FIXED, Problem, get_problem
from adgrmode_study.own.parents import replaced


class Case(NamedTuple):
    """What runs for one cell of a printed table."""

    algorithm: Algorithm
    problem: str | Problem
    n_obj: int | None
    pop_size: int | None = None
    """``None`` is the problem's own."""


class Change(NamedTuple):
    """One difference between the readings."""

    name: str
    stated: str
    fitted: str
    apply: Callable[[Case], Case]
    outside: str = ""
    """Evidence from outside the printed numbers. A change without any is only a curve fit."""


def problems(names: dict[str, str]) -> Callable[[Case], Case]:
    """A change that runs other problems in place of these."""

    def apply(case: Case) -> Case:
        return case._replace(problem=names.get(case.problem, case.problem))  # type: ignore[arg-type]

    return apply


def options(kinds: tuple[type, ...], **changes: Any) -> Callable[[Case], Case]:
    """A change to options of the algorithms of these classes. A fixed grid has no schedule."""

    def apply(case: Case) -> Case:
        algorithm = case.algorithm
        if not (isinstance(algorithm, kinds) and getattr(algorithm, "adaptive", True)):
            return case
        chosen = own_options(algorithm)
        left_open = {name: value for name, value in changes.items() if name not in chosen}
        return case._replace(algorithm=with_options(algorithm, left_open))

    return apply


def population(size: int) -> Callable[[Case], Case]:
    """A change to the population of the package's problems with three objectives."""

    def apply(case: Case) -> Case:
        chosen = case.n_obj == 3 and isinstance(case.problem, str)
        return case._replace(pop_size=size) if chosen else case

    return apply


def one_to_one(**changes: Any) -> Callable[[Case], Case]:
    """A change that runs the one-to-one MODE in place of MODE."""

    def apply(case: Case) -> Case:
        return case._replace(algorithm=replaced(case.algorithm, MODE, OneToOneMODE(**changes)))

    return apply


def _mode_in_unit_box(case: Case) -> Case:
    unit = f"{case.problem}-unit"
    chosen = isinstance(case.algorithm, OneToOneMODE) and unit in FIXED
    return case._replace(problem=unit) if chosen else case


def _adaptive_gamode(case: Case) -> Case:
    return case._replace(algorithm=replaced(case.algorithm, GAMODE, AdaptiveGAMODE()))


CHANGES = (
    Change(
        "WFG's bounds",
        "variable i in [0, 2i]",
        "every variable in [0, 1]",
        problems({f"WFG{i}": f"WFG{i}-unit" for i in range(1, 10)}),
        "the code of ISDE+ has these bounds",
    ),
    Change(
        "DTLZ7's size",
        "20 distance variables",
        "10, like DTLZ2 to 6",
        problems({"DTLZ7": "DTLZ7-k10"}),
        "the code of ISDE+ runs this size",
    ),
    Change(
        "Table 6's problems",
        "the beam, the vessel, the gears",
        "the vessel, the hatch cover, the gears",
        problems({"RCBD": "PVD", "PVD": "HCD"}),
        "in their suite, each is the problem after the one named",
    ),
    Change(
        "MODE",
        "fronts and crowding",
        "a child replaces its own parent if nowhere worse",
        one_to_one(),
        "a MATLAB program called MODE works so",
    ),
    Change(
        "MODE in Table 6", "the problems' bounds", "every variable in [0, 1]", _mode_in_unit_box
    ),
    Change(
        "NSGA-III's mating",
        "at random",
        "a tournament on the sum of objectives",
        options((NSGA3,), tournament=True),
    ),
    Change(
        "NSGA-III's normalisation",
        "that of Blank, Deb and Roy",
        "that of PlatEMO",
        options((NSGA3,), normalization="platemo"),
        "the PlatEMO toolbox normalises so",
    ),
    Change(
        "Adaptive divisions",
        "grow by equal steps",
        "grow by equal factors",
        options((AdGrMODE,), schedule="geometric"),
    ),
    Change(
        "GAMODE",
        "F = CR = 0.1, survival by grid density",
        "a grid sets F and CR from 0.1 up; the less fit of the closest pair goes",
        _adaptive_gamode,
        "its abstract says that a grid controls the parameters, but not how",
    ),
)
# Tried last, and left out: it fits DTLZ better and WFG worse, and no more means agree.
SMALLER_POPULATION = Change("Population at M = 3", "120", "105", population(105))
TRIED = (*CHANGES, SMALLER_POPULATION)
READINGS = {"stated": (), "fitted": CHANGES}


def realised(case: Case, changes: Iterable[Change]) -> Case:
    """``case`` with ``changes`` made, in their order."""
    for change in changes:
        case = change.apply(case)
    return case


def cases(algorithms: Iterable[Any], problems: Iterable[Any], counts: Sequence[int]) -> list[Case]:
    """Every algorithm on every instance, as stated. Names must be spelt exactly."""
    chosen = [ALGORITHMS[each] if isinstance(each, str) else each for each in algorithms]

    def sizes(problem: str | Problem) -> Sequence[int | None]:
        if isinstance(problem, str):
            return [get_problem(problem).n_obj] if problem in FIXED else counts
        return [problem.n_obj]

    return [Case(a, problem, m) for problem in problems for m in sizes(problem) for a in chosen]


def grids(wanted: Iterable[Case]) -> list[dict[str, Any]]:
    """Arguments of a few calls of ``run_grid`` that together make just these cases."""
    by_instance: dict[Any, dict[str, Algorithm]] = defaultdict(dict)
    for algorithm, *instance in wanted:
        by_instance[tuple(instance)][algorithm.label] = algorithm
    known = {label: a for group in by_instance.values() for label, a in group.items()}
    by_problem, by_size = defaultdict(list), defaultdict(list)
    for (problem, m, size), group in by_instance.items():
        by_problem[tuple(group), size, problem].append(m)
    for (labels, size, problem), counts in by_problem.items():
        scales = isinstance(problem, str) and problem not in FIXED
        by_size[labels, size, tuple(counts) if scales else None].append(problem)
    return [
        {"algorithms": [known[a] for a in labels], "problems": names, "n_obj": ms, "pop_size": size}
        for (labels, size, ms), names in by_size.items()
    ]
