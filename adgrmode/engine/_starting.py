"""From the arguments of ``minimize`` and ``Optimizer`` to a checked plan."""

from math import isqrt
from typing import Any

import numpy as np

from adgrmode import _patches, checks
from adgrmode._evaluations import UNKNOWN, Evaluations
from adgrmode._inputs.designs import read_starting_designs
from adgrmode.algorithms import get_algorithm
from adgrmode.engine._earlier_designs import read_evaluated
from adgrmode.engine._evaluating import caller_for
from adgrmode.engine._run import Plan
from adgrmode.problems import as_problem
from adgrmode.problems.base import Problem, schema_of
from adgrmode.result import Result, all_columns

MAX_POP_SIZE = 10_000  # EMyO-C's table of distances then takes 3.2 GB
MAX_COORDINATES = 50_000_000  # 400 MB a copy of the population
LEAST_SUITED = 8


def check_pop_size(pop_size: Any, n_var: int) -> int:
    """``pop_size`` as an int that the algorithms can work with."""
    size = checks.whole_number(pop_size, "pop_size", 4, "differential evolution combines four")
    limit = min(MAX_POP_SIZE, MAX_COORDINATES // n_var)
    if size > limit:
        raise ValueError(
            f"pop_size {size:,} is too large for memory: with {n_var:,} variables the limit is "
            f"{limit:,}."
        )
    return size


def make_plan(
    problem: Any,
    algorithm: Any,
    *,
    pop_size: int | None,
    generations: int | None,
    max_evaluations: int | None,
    seed: int | None,
    x0: Any,
    evaluated: Any,
    history: bool,
    skip: bool = False,
) -> Plan:
    """The arguments are those of ``minimize``."""
    _patches.require_effective()
    problem, algorithm = as_problem(problem), get_algorithm(algorithm)
    any_size, any_seed = pop_size is None and algorithm.spares_evaluations, seed is None
    size = check_pop_size(problem.pop_size if pop_size is None else pop_size, problem.n_var)
    if generations is not None or max_evaluations is None:
        generations = problem.generations if generations is None else generations
        generations = checks.whole_number(generations, "generations", 0)
    if max_evaluations is not None:
        least = int(evaluated is None)
        max_evaluations = checks.whole_number(max_evaluations, "max_evaluations", least)
    checks.one_of(history, "history", (True, False))
    seed = int(np.random.default_rng().integers(2**63)) if seed is None else seed
    designs = np.empty((0, problem.n_var))
    if x0 is not None:
        designs = read_starting_designs(schema_of(problem), x0, "x0")
    if len(designs) > size:
        raise ValueError(
            f"x0 must be up to {size} points, not {len(designs)}. Points whose values are known, "
            "in any number, go in evaluated=."
        )
    records = None if evaluated is None else _records(problem, evaluated, skip)
    if records is None and max_evaluations == 0:
        raise ValueError("evaluated has no rows, so max_evaluations must be at least 1.")
    if any_size and generations is None and max_evaluations is not None:
        suited = _suited_size(max_evaluations + (len(records.X) if records else 0))
        size = min(max(suited, len(designs), problem.n_obj or 0), size)
    return Plan(
        problem=problem,
        algorithm=algorithm,
        pop_size=size,
        generations=generations,
        max_evaluations=max_evaluations,
        seed=checks.whole_number(seed, "seed", 0),
        x0=designs,
        evaluated=records,
        history=history,
        any_size=any_size,
        any_seed=any_seed,
    )


def _suited_size(evaluations: int) -> int:
    """A population that lasts for twice its size in generations, and for 40 at least."""
    return max(min(isqrt(evaluations // 2), evaluations // 40), LEAST_SUITED)


def _records(problem: Problem, evaluated: Any, skip: bool) -> Evaluations | None:
    caller = caller_for(problem, skip)
    from_run = isinstance(evaluated, Result)
    records = read_evaluated(caller, all_columns(evaluated) if from_run else evaluated, from_run)
    if records is None:
        return None
    if records.widths[0] != UNKNOWN:
        problem.check_width(records.widths[0])
    if caller.schema.unlisted not in (UNKNOWN, records.widths[1]) and records.widths[0] != UNKNOWN:
        raise ValueError(
            f"evaluated has {max(records.widths[1], 0)} constraints a point (g1, g2, ...), but "
            f"{problem.name} has {caller.schema.unlisted}."
        )
    return records.conformed(caller.schema.first_widths, len(problem.equalities))
