"""Final populations from another tool, scored as our own runs are."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from adgrmode import checks, metrics
from adgrmode._inputs.reader import Reader, objective_table
from adgrmode._inputs.results import violated
from adgrmode._inputs.tables import Columns, Labels, is_column
from adgrmode._warn import warn
from adgrmode.kernels.jit import Flags, Floats
from adgrmode.problems import Problem, as_problem, get_problem
from adgrmode.problems.base import schema_of, with_front
from adgrmode_study import parameters
from adgrmode_study.own import recent_cells, scalable
from adgrmode_study.own.csv_files import read_csv
from adgrmode_study.running import scoring


def score(
    populations: Any,
    *,
    algorithm: str,
    problem: Any,
    n_obj: Any = None,
    evaluations: Any = None,
    hv_samples: Any = metrics.HV_SAMPLES,
) -> pd.DataFrame:
    """A row for each run of another tool, to join with those of :func:`run_grid`.

    As in our runs, only the feasible non-dominated members count. The rows have ``paired=False``:
    their ``seed`` only numbers them, so compare them with ``test="ranksum"``.

    Args:
        populations: For each run its last objective values, a row for each member: an array, a
            frame or the path of a CSV file. A table that has other columns too must call the
            objectives f1, f2 and so on, or by the problem's names.
        algorithm: The name in tables.
        problem: One problem, as :func:`run_grid` takes it.
        n_obj: The number of objectives, if the problem scales.
        evaluations: How many each run took, if you know: one number, or one for each run.
        hv_samples: The size of the HV estimate above five objectives.
    """
    if not (isinstance(algorithm, str) and algorithm.strip()):
        raise ValueError(f"algorithm must be a name for the tables, not {algorithm!r:.80}.")
    samples = checks.whole_number(hv_samples, "hv_samples", 1, most=metrics.MAX_SAMPLES)
    posed = _instance(problem, n_obj)
    m = posed.pareto_front().shape[1]
    runs = _one_a_run(populations)
    counts = _evaluations(evaluations, len(runs))
    rows = []
    for seed, (given, count) in enumerate(zip(runs, counts, strict=True), 1):
        F = _front(given, f"Population {seed}", posed, m)
        rows.append(
            {
                "algorithm": algorithm,
                "problem": posed.name,
                "n_obj": m,
                "hv_samples": samples,
                "seed": seed,
                "hv": metrics.hypervolume(F, posed, samples=samples, seed=seed),
                "igd": metrics.igd(F, posed),
                "igd_plus": metrics.igd_plus(F, posed),
                "evaluations": count,
                "paired": False,
            }
        )
    return pd.DataFrame(rows)


def _instance(typed: Any, n_obj: Any) -> Problem:
    """The one problem that is meant, with the reference front that our runs of it have."""
    items = parameters.problem_list(typed)
    counts = parameters.objective_counts(n_obj)
    possible = scalable.own_counts(items)
    if n_obj is None and possible:
        counts = possible
    if len(items) > 1 or len(counts) > 1:
        raise ValueError("score takes one problem, and one n_obj if that problem scales.")
    (m,) = counts
    if possible and possible != counts:
        name = as_problem(items[0]).name
        raise ValueError(f"{name} has {possible[0]} objectives, so n_obj cannot be {m}.")
    (item,) = scalable.instances(items, counts)
    problem = get_problem(item, m) if isinstance(item, str) else item
    try:
        problem.pareto_front()
    except ValueError:  # its runs are scored against pilot runs, which depend on their budget
        ran = recent_cells.latest_on(problem.name, m)
        if ran is None:
            raise ValueError(
                f"{problem.name} has no reference front. Give one, Problem(front=...), or call "
                "run_grid first, whose front is then used."
            ) from None
        return with_front(problem, ran.problem.pareto_front())
    return problem


def _one_a_run(populations: Any) -> list[Any]:
    """A list of populations, also from a single one."""
    if isinstance(populations, str | PathLike) or getattr(populations, "ndim", 0) == 2:
        return [populations]
    if isinstance(populations, Mapping) or not isinstance(populations, Iterable):
        raise ValueError(f"populations must be a list, one for each run, not {populations!r:.80}.")
    runs = list(populations)
    if not runs:
        raise ValueError("populations is empty: give one for each run.")
    return runs


def _evaluations(given: Any, runs: int) -> list[float]:
    counts = list(given) if is_column(given) else [given] * runs
    if len(counts) != runs:
        raise ValueError(f"evaluations has {len(counts)} numbers for {runs} runs.")
    return [np.nan if pd.isna(n) else checks.whole_number(n, "evaluations", 1) for n in counts]


def _front(given: Any, what: str, problem: Problem, m: int) -> Floats:
    """The objectives of the members that count."""
    if isinstance(given, str | PathLike):
        what = str(given)
        given = read_csv(Path(given), m)
    table = Columns.of(given, what)
    F = _objectives(given, what, problem, m)
    rows = np.arange(len(F))
    if table is not None:
        table = table.without_blank_rows()
        rows = np.asarray(table.rows)
    feasible = _feasible(table, problem, m, len(F))
    unusable = feasible & ~np.isfinite(F).all(axis=1)
    if unusable.any():
        raise ValueError(f"Row {rows[unusable.argmax()]} of {what} lacks a finite objective value.")
    if not feasible.any():
        return F[:0]
    signs = problem.signs(m)
    minimised = F[feasible] * signs
    return scoring.best_of(minimised, minimised, 0).F * signs


def _objectives(given: Any, what: str, problem: Problem, m: int) -> Floats:
    try:
        F, labels = objective_table(schema_of(problem)._replace(n_obj=m), given, what)
    except ValueError as error:
        if what in str(error):
            raise
        raise ValueError(
            f"{what} does not show which columns are the {m} objectives. Call them f1 to f{m}, or "
            "leave out the others."
        ) from error
    if F.ndim != 2 or F.shape[1] != m or not len(F):
        raise ValueError(
            f"{what} needs a row of {m} objective values for each member, not shape {F.shape}. "
            f"If it has other columns, call the objectives f1 to f{m}."
        )
    if not problem.objectives and 0 < len(Labels(labels).numbered("f")) < m:
        raise ValueError(f"{what} has the columns {labels}, of which too few are objectives.")
    return F


def _feasible(table: Columns | None, problem: Problem, m: int, size: int) -> Flags:
    """Whether each member meets the constraints, as far as their values are given."""
    schema = schema_of(problem)._replace(n_obj=m)
    needed = len(schema.sources) or int(schema.unlisted > 0)
    if not needed:
        return np.ones(size, bool)
    blocks = {0: np.empty((size, m))}
    if table is not None:
        blocks = Reader(schema).table(table, numbered_constraints=True)[0].blocks
    if len(blocks) <= needed:
        warn(
            f"{problem.name} has constraints whose values are not given, so they count as met. "
            "Leave out infeasible members, or add the constraints' columns (g1, g2 and so on).",
            UserWarning,
        )
    return ~violated(schema, blocks)
