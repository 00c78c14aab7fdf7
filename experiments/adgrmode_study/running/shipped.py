"""Whether what a run would execute is the library, just as it ships."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np

from adgrmode import _patches
from adgrmode._patches import Patch
from adgrmode.problems import Problem, get_problem
from adgrmode.problems.named import NamedProblem
from adgrmode_study.running.cells import Cell, _kept_problem
from adgrmode_study.running.fingerprint import manifest, ships

# The budget is in a cell's key, and the front is there only once it has been asked for.
_FREE = {"pop_size", "generations", "cache_version", "_reference"}
# In no fingerprint, but a reader who patches one expects other runs.
_BESIDE = (
    "adgrmode.metrics",
    "adgrmode.problems",
    "adgrmode.problems.base",
    Cell.__module__,
    "moocore",
)


def as_shipped(problem: Problem) -> bool:
    """Whether a problem is the benchmark of its name, in its class and in every attribute."""
    if not (isinstance(problem, NamedProblem) and ships(problem)):
        return False
    try:
        fresh = get_problem(problem.name, problem.n_obj)
    except ValueError:
        return False
    if type(problem) is not type(fresh) or _patches.class_is_patched(type(problem)):
        return False
    ours, theirs = vars(fresh), vars(problem)
    if "_reference" in theirs:
        kept = _kept_problem(fresh.name, fresh.n_obj)
        if not _equal(kept._reference, theirs["_reference"]):
            return False
    names = (ours.keys() | theirs.keys()) - _FREE
    return all(name in ours and _equal(ours[name], theirs.get(name)) for name in names)


def require_shipped(cells: Iterable[Cell]) -> None:
    """Refuse a benchmark that was changed through a cell, which shares it with all later ones."""
    for name, n_obj in {(c.source, c.n_obj) for c in cells if isinstance(c.source, str)}:
        problem = _kept_problem(name, n_obj)
        if not (as_shipped(problem) or _patches.class_is_patched(type(problem))):
            _kept_problem.cache_clear()
            raise ValueError(f"A cell's {name} was changed. Change one from get_problem instead.")


def _equal(ours: Any, theirs: Any) -> bool:
    if type(ours) is not type(theirs):
        return False
    return bool(np.array_equal(ours, theirs) if isinstance(ours, np.ndarray) else ours == theirs)


def _modules_of(thing: object) -> list[str]:
    return [kind.__module__ for kind in type(thing).__mro__]


def patches_of(cell: Cell, patches: list[Patch]) -> list[Patch]:
    """Those that a cell's runs could meet. One that would not take effect is refused."""
    if not patches:
        return []
    classes = _modules_of(cell.algorithm) + _modules_of(cell.problem)
    roots = [module for module in classes if module.startswith("adgrmode.")]
    core = {*manifest(cell._roots[0], *roots), *_BESIDE}
    for patch in patches:
        if patch.module in core and patch.owner is None:
            raise _patches.refusal(patch)
        if patch.module in core and _is_option(patch):
            raise ValueError(f"Setting {patch} changes no run: pass {patch.name}= to the class.")
    return [patch for patch in patches if patch.module in core or cell.code is None]


def _is_option(patch: Patch) -> bool:
    owner: Any = patch.owner
    return hasattr(owner, "__dataclass_fields__") and patch.name in (f.name for f in fields(owner))
