"""Going on from a checkpoint: whether it is this run's, and whether its constraints are today's."""

import hashlib
import re
from pathlib import Path
from typing import Any

import numpy as np

from adgrmode import checks
from adgrmode._evaluations import UNKNOWN, Evaluations, History, join
from adgrmode._inputs.choices import label
from adgrmode._warn import warn
from adgrmode.engine._calling import Caller
from adgrmode.engine._constraints import is_same, meets, turned, with_todays_constraints
from adgrmode.engine._run import Run
from adgrmode.engine._starting import check_pop_size
from adgrmode.engine._state import Finished, Snapshot
from adgrmode.engine.checkpoint import read_checkpoint
from adgrmode.engine.migrations import completed
from adgrmode.kernels.jit import Floats

VARIABLES, TYPES, OBJECTIVES = "list of variables", "types of choices", "list of objectives"
ORDER = "order of choices"
EVALUATED, OLD_EVALUATED = "evaluated designs (as a hash)", "evaluated (as a hash)"


def settings_of(run: Run) -> dict[str, Any]:
    """What tells one run from another. Any setting that format 1 lacks is None if unused."""
    plan, schema, earlier = run.plan, run.schema, run.plan.evaluated
    variables = [
        [name, list(map(label, domain)) if isinstance(domain, list) else str(domain)]
        for name, domain in zip(schema.variables, schema.domains, strict=True)
    ]
    types = [[type(c).__name__ for c in d] for d in schema.domains if isinstance(d, list)]
    keys = [source if isinstance(source, str) else None for source in schema.sources]
    blocks = enumerate(earlier.blocks() if earlier else [])
    given = [block for k, block in blocks if k not in schema.functions]
    return {
        "problem": plan.problem.name,
        "algorithm": plan.algorithm.label,
        "pop_size": plan.pop_size,
        "generations": run.generations,
        "seed": plan.seed,
        VARIABLES: variables if schema.by_name else None,
        TYPES: types,
        ORDER: [list(map(_traits, d)) for d in schema.domains if isinstance(d, list)],
        "bounds": [schema.lower.tolist(), schema.upper.tolist()],
        "integer": np.flatnonzero(schema.integer).tolist(),
        OBJECTIVES: list(map(str, schema.objectives)) or None,
        "maximize": np.asarray(plan.problem.maximize).tolist(),
        "number of constraint functions": len(schema.constraints),
        "number of equalities": len(schema.equalities) or None,
        "list of named constraints": keys if any(keys) else None,
        "x0 (as a hash)": _hash(plan.x0),
        EVALUATED: earlier and _hash(np.hstack([earlier.X, *given])),
    }


def _traits(choice: Any) -> str:
    """What tells apart objects of one class, or lambdas, whose labels are alike."""
    code = getattr(choice, "__code__", None)
    parts = getattr(choice, "__dict__", {}).values()
    parts = [code.co_code, *code.co_consts, *code.co_names] if code else parts
    text = repr([part for part in parts if isinstance(part, str | bytes | int | float)])
    return hashlib.sha256(text.encode()).hexdigest()[:6] if text != "[]" else ""


def _hash(array: Floats) -> str:
    same_nan = np.where(np.isnan(array), np.nan, array)
    return hashlib.sha256(same_nan.tobytes()).hexdigest()[:12]


def resumed(fresh: Run, path: Path, skip: bool = False) -> Run:
    """The run in a checkpoint, under the limits of ``fresh``."""
    (theirs, state), plan = read_checkpoint(path), fresh.plan
    if plan.any_seed:
        plan = plan._replace(seed=theirs.get("seed", 0))
    if plan.any_size and len(plan.x0) <= theirs.get("pop_size", -1):
        plan = plan._replace(pop_size=check_pop_size(theirs["pop_size"], plan.problem.n_var))
    run = Run(plan, state)
    _check_same(path, run, theirs)
    run.state = state = completed(run, state)
    for limit, spent, allowed in (
        ("max_evaluations", run.evaluations, plan.max_evaluations),
        ("generations", state.generation, run.generations),
    ):
        if allowed is not None and spent > allowed:
            raise ValueError(
                f"{path} has reached {spent:,} {limit.removeprefix('max_')}, which is past "
                f"{limit}={allowed}. The limit counts the whole run: raise it, or use another file."
            )
    if plan.history and state.history is None:
        if run.evaluations:
            raise ValueError(
                f"{path} was written without history=True, so its evaluations are gone. Load "
                "it without, and pass that result as evaluated= to a run with another file."
            )
        run.state = state._replace(history=fresh.state.history)
    if run.schema.functions and run.schema.f is not None:
        run.state = _under_todays_constraints(run, Caller(run.schema, skip))
    if state.finished and not len(run.waiting()):  # it was saved just before that
        run.advance()
    return run


def _check_same(path: Path, run: Run, theirs: dict[str, Any]) -> None:
    """Refuse the checkpoint of another run. Its limits may differ, and so may any spelling."""
    ours, state = settings_of(run), run.state
    if EVALUATED not in theirs:  # earlier formats hashed the values of constraint functions too
        old = theirs.get(OLD_EVALUATED)
        redone = old and run.schema.functions and ours[EVALUATED]
        theirs = {TYPES: ours[TYPES], ORDER: ours[ORDER], EVALUATED: redone or old} | theirs
    m = run.widths[0] if state.widths else UNKNOWN
    if not state.widths and state.population is not None:
        m = state.population.F.shape[1]
    for key, value in ours.items():
        stored = theirs.get(key)
        if key == "generations" or (key == OBJECTIVES and not (value and stored)):
            continue
        if key == ORDER and list(map(sorted, value)) != list(map(sorted, stored or ())):
            continue  # an object may have changed, which is no sign of another run
        meant = [_meaning(key, each, m, bool(value and stored)) for each in (value, stored)]
        if meant[0] != meant[1]:
            raise ValueError(
                f"{path} belongs to another run: its {key} is {stored!r:.200}, "
                f"not {value!r:.200}. Use the same settings or another file."
            )


def _meaning(key: str, value: Any, m: int, both_given: bool) -> Any:
    """A setting in one spelling, for a run of ``m`` objectives."""
    if key == "maximize":
        return None if m == UNKNOWN else checks.flags(value, m, key, "objectives").tolist()
    if key == "algorithm":
        return (
            re.sub(r"(?<=\d)\.0\b", "", str(value)).replace("=True", "=1").replace("=False", "=0")
        )
    if key == VARIABLES:  # the bounds say all about a real variable, or a range without gaps
        domains = {i: _coding(domain) for i, (_, domain) in enumerate(value or ())}
        names = [name for name, _ in value] if both_given else None
        return names, {i: domain for i, domain in domains.items() if domain}
    return value


def _coding(domain: Any) -> Any:
    if isinstance(domain, list) or domain == "log":
        return domain
    parts = re.findall(r"-?\d+", domain)  # of "range(start, stop, step)"
    return (parts[0], parts[2]) if len(parts) == 3 else None


def _under_todays_constraints(run: Run, caller: Caller) -> Snapshot:
    """The state, with its constraint functions called anew if they give other values by now."""
    state = run.state
    parts = {}
    if state.history and state.history.length:
        parts["history"] = join(state.history.since(0))
    if state.population is not None:
        parts["members"] = state.members
    if state.finished:
        parts["finished"] = state.merged().records
    if not parts:
        return state
    stored = join(list(parts.values()))
    before = dict(enumerate(stored.blocks()))
    after = with_todays_constraints(caller, stored.X, before)
    today = Evaluations.of(stored.X, list(after.values()), stored.outputs)
    if is_same(today.values, stored.values):
        return state

    once = np.unique(stored.X, axis=0, return_index=True)[1]
    changes = turned(meets(run.schema, before)[once], meets(run.schema, after)[once])
    message = "The constraints give other values than the checkpoint has. Today's count."
    warn(f"{message} {changes}", UserWarning)
    start = 0
    for name, part in parts.items():
        rows = np.arange(start, start + len(part.X))
        parts[name] = today.take(rows)._replace(outputs=part.outputs)
        start += len(rows)
    if "finished" in parts:
        state = state._replace(finished=(Finished(state.merged().rows, parts["finished"]),))
    if "history" in parts:
        state = state._replace(history=History([parts["history"]], 1))
    if "members" in parts:
        state = run.restarted(state, parts["members"], run.ranking.ranked(parts["members"])[0])
    return state
