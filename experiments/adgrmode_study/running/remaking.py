"""Making a stored run again from its seed, for what the store does not hold."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd

from adgrmode import _patches
from adgrmode.algorithms import Algorithm
from adgrmode.problems import FIXED, Problem
from adgrmode.problems.base import with_front
from adgrmode_study import parameters
from adgrmode_study.columns import CELL, OWN
from adgrmode_study.own import mistakes, recent_cells, scalable
from adgrmode_study.readings import CHANGES, Case, realised
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.ledger import seconds_a_run
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.progress import bar, say
from adgrmode_study.running.scheduling import Where, compute_all
from adgrmode_study.running.shipped import patches_of
from adgrmode_study.running.store import Store
from adgrmode_study.running.worker import Batch, Outcome, Row


def repeatable(runs: pd.DataFrame) -> pd.DataFrame:
    """``runs`` without those that ``score`` took from another tool, which we cannot make again."""
    foreign = runs["code"].isna() if "code" in runs else pd.Series(True, runs.index)
    names = ", ".join(map(str, runs.loc[foreign, "algorithm"].unique()))
    if foreign.all():
        raise ValueError(f"Only runs made here can be made again, which {names or 'none'} are not.")
    if foreign.any():
        say(f"Leaving out {names}, which did not run here.")
    return runs[~foreign.to_numpy()]


def as_ran(run: Row) -> Row:
    """A row under the names of what ran, which a reading may have filed under others."""
    names = {name: run.get(f"ran_{name}") for name in ("algorithm", "problem")}
    return run | {name: ran for name, ran in names.items() if pd.notna(ran)}


def cell_of(run: pd.Series | Row, algorithms: Any = None, problems: Any = None) -> Cell:
    """The cell of a stored run.

    Your own algorithm or problem must be among those given, unless this process made the run.
    """
    row = as_ran(dict(run))
    m = int(row["n_obj"])
    made = recent_cells.cell_of(row)
    algorithm: Any = _algorithm(algorithms, row["algorithm"])
    if made is not None:
        return replace(made, algorithm=algorithm or made.algorithm)
    problem: Any = None
    if str(row.get("code", OWN)).startswith(OWN) and problems is not None:
        problem = scalable.find(parameters.problem_list(problems), row["problem"], m)
    _, is_own, front = str(row.get("scale")).partition("/")
    try:
        (algorithm,) = parameters.algorithm_list([algorithm or row["algorithm"]])
        (problem,) = parameters.problem_list([problem if problem or is_own else row["problem"]])
    except (ValueError, TypeError):
        raise ValueError(
            f"{row['algorithm']} on {row['problem']}, M = {m}, is your own, and did not run in "
            "this process. Pass algorithms= and problems= as you gave them to run_grid."
        ) from None
    n_obj = None if isinstance(problem, Problem) or problem in FIXED else m
    settings = (row[name] for name in ("pop_size", "generations", "hv_samples", "timed"))
    (cell,) = make_cells([algorithm], [problem], n_obj, *settings)
    reference = None if cell.has_front else Store().read_front(front)
    if reference is None:
        return cell
    return replace(cell, source=with_front(cell.problem, reference.to_numpy()), has_front=True)


def _algorithm(algorithms: Any, label: str) -> Algorithm | None:
    """The one of ``algorithms`` that has this label, as it is or under the fitted reading."""
    given = [] if algorithms is None else parameters.algorithm_list(algorithms)
    fitted = (realised(Case(each, "", None), CHANGES).algorithm for each in given)
    return next((each for each in chain(given, fitted) if each.label == label), None)


def by_cell(runs: list[Row], algorithms: Any, problems: Any) -> dict[Cell, list[Row]]:
    """The rows under the cells that made them."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for run in runs:
        ran = as_ran(run)
        key = tuple(str(ran.get(name)) for name in (*CELL, "code", "scale"))
        groups.setdefault(key, []).append(run)
    return {cell_of(rows[0], algorithms, problems): rows for rows in groups.values()}


def remade(
    runs: dict[Cell, list[Row]], job: Callable[[Cell, int], Row], title: str
) -> Iterator[tuple[Row, Row]]:
    """Each of ``runs``, and what ``job`` makes of its cell and seed, on all cores."""
    patches = _patches.patches()
    work = {}
    for cell, rows in runs.items():
        seeds = sorted({int(row["seed"]) for row in rows})
        times = [row["seconds"] for row in rows if "seconds" in row]
        is_patched = bool(patches_of(cell, patches))
        code = OWN if is_patched else cell.code or OWN
        untimed = replace(cell, timed=False)
        work[cell] = Batch(untimed, seeds, code, seconds_a_run(cell, times), job, is_patched)
    made: dict[tuple[Cell, int], Row] = {}
    with bar(sum(len(batch.seeds) for batch in work.values()), title) as progress:

        def receive(batch: Batch, outcome: Outcome) -> None:
            for seed, reason in outcome.failures.items():
                what = f"Seed {seed} of {batch.cell.algorithm.label} on {batch.cell.problem.name}"
                raise RuntimeError(f"{what} failed:\n{mistakes.with_source(reason)}")
            made.update({(batch.cell, row["seed"]): row for row in outcome.rows})
            progress.update(len(batch.seeds))

        compute_all(list(work.values()), receive, Where())
    for cell, rows in runs.items():
        yield from ((row, made[work[cell].cell, int(row["seed"])]) for row in rows)
