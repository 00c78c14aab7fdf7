"""Final populations from another tool, scored as our own runs are."""

from typing import Any

import numpy as np
import pandas as pd

from adgrmode import checks, metrics
from adgrmode._inputs.tables import is_column
from adgrmode.kernels.jit import Floats
from adgrmode.problems import Problem, as_problem, get_problem
from adgrmode.problems.base import schema_of
from adgrmode_study import parameters
from adgrmode_study.own import members, scalable, scales
from adgrmode_study.own.populations import last_populations
from adgrmode_study.running import scoring
from adgrmode_study.running.store import Solutions, Store, unless_read_only

FAR = 0.1
"""The share of a front's range by which no honest member beats it in every objective at once."""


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

    A file or a frame may hold several runs. A column ``run`` or ``seed`` parts them, and so do a
    file's blank lines and ``#`` lines. Of a column ``generation``, or of blocks under ``# gen 1``
    and so on, only the last counts. A line such as ``# run 2`` with no rows under it is a run that
    found nothing, and such runs come last.
    Feasibility is read from the constraints' columns, ``CV`` or ``feasible``, or else computed
    from the variables. A run with no feasible member, or none at all, has an HV of 0.
    A population that is far better than the problem's known front is refused.

    Args:
        populations: For each run its last objective values, a row for each member: an array, a
            frame or the path of a text file. A table that has other columns too must call
            the objectives f1, f2 and so on, or by the problem's names.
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
    schema = schema_of(posed)._replace(n_obj=m)
    runs = last_populations(populations, schema)
    counts = _evaluations(evaluations, len(runs))
    grounds, store = scales.of_problem(posed), Store()
    rows = []
    for seed, (table, count) in enumerate(zip(runs, counts, strict=True), 1):
        F = members.counted(table, posed, schema)
        _require_attainable(F, posed, table.what)
        digest = scoring.digest(F[:, :0], F)
        with unless_read_only(store):  # for `measure`
            store.add_front(digest, Solutions(F[:, :0], F))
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
                "digest": digest,
                **grounds,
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
    except ValueError:  # the best points of other runs would favour those runs
        raise ValueError(
            f"{problem.name} has no reference front, and that of a study favours the study's own "
            "runs. Give one that serves all the algorithms: Problem(front=...)."
        ) from None
    return problem


def _evaluations(given: Any, runs: int) -> list[float]:
    counts = list(given) if is_column(given) else [given] * runs
    if len(counts) != runs:
        raise ValueError(f"evaluations has {len(counts)} numbers for {runs} runs.")
    return [np.nan if pd.isna(n) else checks.whole_number(n, "evaluations", 1) for n in counts]


def _require_attainable(F: Floats, problem: Problem, what: str) -> None:
    """Refuse members that dominate part of the known front by far.

    HV could not tell: honest members beat that of a reference front which lacks some parts.
    """
    signs = problem.signs(F.shape[1])
    points, front = F * signs, problem.pareto_front() * signs
    extent = np.ptp(front, axis=0)
    beyond = front - FAR * extent
    beyond = beyond[(beyond >= points.min(axis=0, initial=np.inf)).all(axis=1)]
    beyond = beyond[:: 1 + len(beyond) // 200]
    better = np.ones((len(points), len(beyond)), bool)
    for k in range(len(signs)):
        better &= points[:, k, None] <= beyond[:, k]
    if better.any() and extent.any():
        member = ", ".join(f"{value:.4g}" for value in F[better.any(axis=1).argmax()])
        raise ValueError(
            f"{what} has a member, ({member}), that is far better than the known front of "
            f"{problem.name}. Check the objectives' signs and scales, that infeasible members are "
            "left out or marked, and that the runs were on this problem. If the member is right, "
            "give the problem a better front."
        )
