"""Runs under a reading of the paper, filed under the names that the paper prints.

A filed frame has the paper's names in ``algorithm`` and ``problem``, so that it joins the
printed tables. Its further columns:

- ``ran_algorithm``, ``ran_problem``: what ran.
- ``reading``, and ``departs``: the name that did not run as that reading has it, if any.
- ``full_budget``: whether the population and the generations are the reading's.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import pandas as pd

from adgrmode._subclasses import is_ours
from adgrmode.algorithms import ALGORITHMS
from adgrmode.problems import Problem, get_problem
from adgrmode_study import parameters, protocol, readings
from adgrmode_study.own.parents import parent_of, require_whole
from adgrmode_study.own.scalable import instances
from adgrmode_study.readings import CHANGES, READINGS, Case, Change, realised
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.grids import run_cells
from adgrmode_study.running.planning import make_cells

# The paper's name for each algorithm and problem that only the fitted reading has.
_PRINTED: dict[str, Any] = {}
for _case in protocol.STATED:
    _ran = realised(_case, CHANGES)
    _PRINTED[_ran.algorithm.label] = ALGORITHMS[_case.algorithm.label]
    if _ran.problem not in protocol.REAL_WORLD:
        _PRINTED.setdefault(str(_ran.problem), _case.problem)


class Filing(NamedTuple):
    """A cell of a table: the paper's case, the case that runs, and the reading's own."""

    printed: Case
    ran: Case
    expected: Case

    @property
    def departs(self) -> str:
        """The name of the algorithm or problem that does not run as the reading has it, if any."""
        pairs = zip(self.ran[:2], self.expected[:2], strict=True)
        return next((_name(ran) for ran, expected in pairs if _name(ran) != _name(expected)), "")


def run_reading(
    algorithms: Any,
    problems: Any,
    n_obj: Any = protocol.N_OBJ,
    runs: Any = protocol.RUNS,
    reading: str | None = None,
    *,
    pop_size: Any = None,
    generations: Any = None,
    timed: bool = False,
) -> pd.DataFrame:
    """:func:`run_grid` under a reading of the paper, with the paper's names on the rows.

    The columns ``ran_algorithm`` and ``ran_problem`` say what ran under each name.

    Args:
        reading: ``stated`` or ``fitted``. ``None`` is ``stated`` if an algorithm is your own or
            pymoo's, and otherwise ``fitted``; either way, an algorithm or a problem named outside
            the paper's groups then runs just as it is named. The group ``WFG-unit`` stands for
            the paper's WFG, so it follows the reading. Under ``fitted``, a subclass of a shipped
            algorithm is read as its parent is, but keeps any option that it sets itself.
    """
    plan = planned(algorithms, problems, n_obj, reading, pop_size)
    return file(fetch([plan], runs, generations, timed), plan, reading_for(algorithms, reading))


def reading_for(algorithms: Any, reading: Any = None) -> str:
    """``reading``, or the default: a user's algorithm meets the standard problems and rivals."""
    ours = all(is_ours(type(algorithm)) for algorithm in parameters.algorithm_list(algorithms))
    return parameters.reading_name(reading) or ("fitted" if ours else "stated")


def run_readings(
    algorithms: Any,
    problems: Any,
    n_obj: Any,
    runs: Any,
    *,
    pop_size: Any = None,
    generations: Any = None,
) -> dict[str, pd.DataFrame]:
    """:func:`run_reading` under both readings.

    As in the paper, only two of the grid settings run on the real-world problems.
    """
    plans = {
        name: in_paper(planned(algorithms, problems, n_obj, name, pop_size)) for name in READINGS
    }
    pool = fetch(plans.values(), runs, generations)
    return {name: file(pool, plan, name) for name, plan in plans.items()}


def in_paper(plan: list[Filing]) -> list[Filing]:
    """``plan`` without the paper's algorithms on those of its problems where it never ran them."""
    unused = set(protocol.GRID_SETTINGS) - set(protocol.PROPOSED)
    kept = [
        f
        for f in plan
        if f.printed.algorithm.label not in unused or f.printed.problem not in protocol.REAL_WORLD
    ]
    return kept or plan


def planned(
    algorithms: Any, problems: Any, n_obj: Any, reading: Any = None, pop_size: Any = None
) -> list[Filing]:
    """What each cell that a page asks for is called, and what runs for it."""
    reading = parameters.reading_name(reading)
    chosen, counts = parameters.algorithm_list(algorithms), parameters.objective_counts(n_obj)
    changes = READINGS[reading_for(chosen, reading)]
    _require_told_apart(algorithms, changes)
    posed = instances(parameters.problem_list(problems), counts)
    literal = set() if reading else parameters.named_singly(algorithms, problems)
    size = parameters.scalar(pop_size)
    own_names = {label for pair in parameters.tweaks(algorithms) for label in pair}
    own_names |= {parent.label for parent in map(parent_of, chosen) if parent is not None}
    if not changes:  # what runs as named is no cell of the stated tables
        own_names |= literal
    as_typed = readings.cases(chosen, posed, counts)
    as_printed = readings.cases(_printed(chosen, own_names), _printed(posed, own_names), counts)
    plan = []
    for given, printed in zip(as_typed, as_printed, strict=True):
        kept: dict[str, Any] = {}
        if size is not None:
            kept["pop_size"] = size
        if given.algorithm.label in literal:
            kept["algorithm"] = given.algorithm
        if given.problem in literal:
            kept["problem"] = given.problem
        ran = printed._replace(**kept)
        for change in changes:
            ran = change.apply(ran)._replace(**kept)
        plan.append(Filing(printed, ran, realised(printed, changes)))
    return plan


def _require_told_apart(algorithms: Any, changes: Sequence[Change]) -> None:
    """Refuse an algorithm of the user's that would be filed as another is."""
    ran_as: dict[str, str] = {}
    for choice in parameters._choices(algorithms):
        algorithm = choice.algorithm
        if is_ours(type(algorithm)):
            continue
        if algorithm.name in ALGORITHMS:
            raise ValueError(
                f"Your algorithm is called {algorithm.name!r}, so it would be filed as the "
                "package's. Give it another name or title."
            )
        ran = realised(Case(algorithm, "", None), changes).algorithm.label
        if ran_as.setdefault(algorithm.label, ran) != ran:
            raise ValueError(
                f"Two algorithms are called {algorithm.label!r}, and only one takes the reading. "
                "Give each a class of its own."
            )


def _printed(typed: Sequence[Any], kept: Collection[str]) -> list[Any]:
    """Algorithms or problems under the paper's names, unless those are taken or theirs ``kept``."""
    taken, found = {_name(each) for each in typed}, []
    for each in typed:
        known = each if _name(each) in kept else _PRINTED.get(_name(each), each)
        own = not isinstance(each, str) and (isinstance(each, Problem) or not is_ours(type(each)))
        found.append(each if own or _name(known) in taken else known)
        taken.add(_name(found[-1]))
    return found


def _name(thing: Any) -> str:
    return str(thing if isinstance(thing, str) else getattr(thing, "label", None) or thing.name)


def changed(
    plan: Iterable[Filing], change: Callable[[Case], Case], pop_size: Any = None
) -> list[Filing]:
    """``plan`` with one more change to what runs. A ``pop_size`` holds whatever the change."""
    given = parameters.scalar(pop_size)
    size = {} if given is None else {"pop_size": given}
    return [Filing(f.printed, change(f.ran)._replace(**size), change(f.expected)) for f in plan]


def cells_of(plan: Iterable[Filing], generations: Any = None, timed: bool = False) -> list[Cell]:
    """The cells that a plan runs."""
    wanted = [filing.ran for filing in plan]
    for case in wanted:
        require_whole(case.algorithm)
    grids = readings.grids(wanted)
    return [
        cell for grid in grids for cell in make_cells(**grid, generations=generations, timed=timed)
    ]


def fetch(
    plans: Iterable[Sequence[Filing]], runs: Any, generations: Any = None, timed: bool = False
) -> pd.DataFrame:
    """The runs of all these plans, each once."""
    return run_cells(cells_of(chain(*plans), generations, timed), runs)


def file(pool: pd.DataFrame, plan: Sequence[Filing], reading: str) -> pd.DataFrame:
    """The runs of ``plan`` out of ``pool``, in its order and under its printed names."""
    pool = pool[pool["algorithm"].isin({filing.ran.algorithm.label for filing in plan})]
    pool = pool.rename(columns={"algorithm": "ran_algorithm", "problem": "ran_problem"})
    counts = pool.groupby("ran_problem")["n_obj"].last().to_dict()
    shipped = cache(get_problem)
    rows = []
    for filing in plan:
        printed, ran, expected = filing
        problem = ran.problem
        if isinstance(problem, str):
            problem = shipped(problem, ran.n_obj)
        size = ran.pop_size or problem.pop_size
        rows.append(
            {
                "algorithm": printed.algorithm.label,
                "problem": _name(printed.problem),
                "ran_algorithm": ran.algorithm.label,
                "ran_problem": problem.name,
                "n_obj": ran.n_obj or counts.get(problem.name),
                "pop_size": size,
                "reading": reading,
                "departs": filing.departs,
                "full_budget": size == (expected.pop_size or problem.pop_size),
                "own_generations": problem.generations,
            }
        )
    key = ["ran_algorithm", "ran_problem", "n_obj", "pop_size"]
    filed = pd.DataFrame(rows).merge(pool.drop_duplicates([*key, "seed"]), on=key)
    filed["full_budget"] &= filed["generations"] == filed.pop("own_generations")
    return filed
