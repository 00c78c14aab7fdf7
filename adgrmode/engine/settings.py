"""What tells one run's checkpoint from another's."""

import hashlib
from typing import Any

import numpy as np

from adgrmode.engine.evaluations import first_widths
from adgrmode.engine.state import Snapshot
from adgrmode.engine.stepping import Steps
from adgrmode.kernels.jit import Floats
from adgrmode.problems.arguments import label
from adgrmode.problems.description import Description

OBJECTIVES = "list of objectives"


def of(steps: Steps, x0: Floats) -> dict[str, Any]:
    """A run's settings, but for its seed and limits. Any that format 1 lacks is None if unused."""
    problem, known = steps.problem, steps.evaluated
    variables = problem._options and [
        [name, list(map(label, options)) if isinstance(options, list) else str(options)]
        for name, options in zip(problem.variables, problem._options, strict=True)
    ]
    keys = [source if isinstance(source, str) else None for source in problem._sources]
    return {
        "problem": problem.name,
        "algorithm": steps.algorithm.label,
        "pop_size": steps.pop_size,
        "list of variables": variables,
        "bounds": steps.proposer.bounds.tolist(),
        "integer": np.flatnonzero(problem.integer).tolist(),
        OBJECTIVES: list(map(str, problem.objectives)) or None,
        "maximize": np.asarray(problem.maximize).tolist(),
        "number of constraint functions": len(problem.constraints),
        "number of equalities": len(problem.equalities) or None,
        "list of named constraints": keys if any(keys) else None,
        "x0 (as a hash)": _hash(x0),
        "evaluated (as a hash)": known and _hash(np.hstack([known.X, known.reported])),
    }


def _hash(array: Floats) -> str:
    same_nan = np.where(np.isnan(array), np.nan, array)
    return hashlib.sha256(same_nan.tobytes()).hexdigest()[:12]


def check_same(path: Any, ours: dict[str, Any], theirs: dict[str, Any]) -> None:
    """Refuse the checkpoint of another run."""
    for key, value in ours.items():
        unnamed = key == OBJECTIVES and not (value and theirs.get(key))
        if theirs.get(key) != value and not unnamed:
            raise ValueError(
                f"{path} belongs to another run: its {key} is {theirs.get(key)!r:.200}, "
                f"not {value!r:.200}. Use the same settings or another file."
            )


def too_far(path: Any, limit: str, spent: int, allowed: int | None) -> ValueError:
    """The error for a checkpoint that is past a limit."""
    return ValueError(
        f"{path} has reached {spent:,} {limit.removeprefix('max_')}, which is past "
        f"{limit}={allowed}. The limit counts the whole run: raise it, or use another file."
    )


def upgraded(problem: Description, now: Snapshot) -> Snapshot:
    """A state of format 1 with its count of evaluations, and widths, of which it has the totals."""
    if now.widths:
        return now
    if now.population is None:
        return now._replace(widths=first_widths(problem))
    (size, m), rest = now.population.F.shape, [0] * (len(problem._sources) - 1)
    widths = m, now.population.reported.shape[1] - m, *rest
    return now._replace(widths=widths, evaluations=(now.generation + 1) * size)
