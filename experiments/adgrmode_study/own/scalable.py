"""The problems that a request stands for, each with its number of objectives."""

import copy
import warnings
from collections.abc import Callable, Collection, Iterable
from typing import Any
from weakref import WeakKeyDictionary

from adgrmode._warn import warn
from adgrmode.minimize import minimize
from adgrmode.problems import FIXED, Problem, as_problem, get_problem
from adgrmode.problems.named import NamedProblem
from adgrmode_study.own import mistakes
from adgrmode_study.protocol import N_OBJ

Scalable = Callable[[int], Any]
"""A user's function from a number of objectives to a problem."""

_ORIGINS: WeakKeyDictionary[Problem, tuple[Any, int]] = WeakKeyDictionary()


def instances(items: Iterable[str | Problem | Scalable], counts: list[int]) -> list[str | Problem]:
    """``items`` with each function called for every one of ``counts``.

    A count that no item can have is refused.
    """
    items = list(items)
    _require_possible(items, counts)
    found: list[str | Problem] = []
    for item in items:
        if isinstance(item, str | Problem):
            found.append(item)
        else:
            found += [_made(item, m) for m in counts]
    names = [problem.name for problem in found if isinstance(problem, Problem)]
    distinct: dict[Any, str | Problem] = {}
    for problem in found:
        if isinstance(problem, str):
            distinct[problem] = problem
            continue
        if problem.n_obj is None and names.count(problem.name) > 1:  # only M tells them apart
            problem = _sized(problem, _count_of(problem), origin=problem)
        distinct.setdefault(_ORIGINS.get(problem, problem), problem)
    return list(distinct.values())


def own_counts(items: Collection[str | Problem | Scalable]) -> list[int]:
    """The numbers of objectives that these problems have. Empty if any of them scales."""
    fixed = [item for item in items if isinstance(item, Problem) or item in FIXED]
    if len(fixed) < len(items):
        return []
    return sorted({_count_of(as_problem(item)) for item in fixed})


def find(items: Collection[str | Problem | Scalable], name: str, m: int) -> Problem | None:
    """Of the user's problems and functions, the instance with this name and ``m`` objectives."""
    namesakes = [item for item in items if isinstance(item, Problem) and item.name == name]
    for problem in namesakes:
        if _count_of(problem) == m:
            return problem
    for item in items:
        if not isinstance(item, str | Problem):
            problem = _made(item, m)
            if problem.name == name:
                return problem
    return None


def _require_possible(items: list[str | Problem | Scalable], counts: list[int]) -> None:
    if counts == list(N_OBJ):  # the default, which asks for nothing in particular
        return
    possible = own_counts(items)
    impossible = [m for m in counts if m not in possible]
    if not possible or not impossible:
        return
    names = dict.fromkeys(as_problem(item).name for item in items)
    message = (
        f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} "
        f"{' or '.join(map(str, possible))} objectives, so n_obj cannot be {impossible[0]}."
    )
    if counts != [3]:
        raise ValueError(message)
    # Notebooks have 3 by default, whatever their problems.
    warn(f"{message} It is ignored.", UserWarning)


def _count_of(problem: Problem) -> int:
    """A problem's number of objectives, from a few of its points if it does not say."""
    if problem.n_obj is not None:
        return problem.n_obj
    with warnings.catch_warnings(), mistakes.reported(f"{problem.name} could not be evaluated"):
        warnings.simplefilter("ignore")
        first = minimize(problem, "VaEA", generations=0, seed=0, progress=False)
    return int(first.F.shape[1])


def _made(function: Scalable, m: int) -> Problem:
    """The function's problem for ``m`` objectives, with the population that a benchmark has."""
    name = getattr(function, "__name__", "problem")
    hint = "A function among the problems must take n_obj and return a Problem"
    with mistakes.reported(f"{hint}, but {name}({m}) failed"):
        given = as_problem(function(m))
    if given.n_obj not in (None, m):
        raise ValueError(f"{name}({m}) gave a problem with {given.n_obj} objectives, not {m}.")
    problem = _sized(given, m, origin=function)
    if isinstance(problem, NamedProblem):
        return problem
    if "pop_size" not in vars(problem) and problem.pop_size == Problem.pop_size:
        problem.pop_size = get_problem("DTLZ2", m).pop_size
    is_unnamed = problem.name == getattr(problem.f, "__name__", "problem")
    if is_unnamed and name.isidentifier():
        problem.name = name
    return problem


def _sized(problem: Problem, m: int, origin: Any) -> Problem:
    """A copy that knows its ``m``. Copies of one origin and size count as the same problem."""
    sized = copy.copy(problem)
    if sized.n_obj is None:
        sized.n_obj = m
    _ORIGINS[sized] = origin, m
    return sized
