"""The HV of ad-GrMODE+ and of other libraries' optimisers, on those libraries' problems.

Our runs are made anew. The peers' are taken from the stored file unless it lacks them or
``--peers`` is given. They take about 90 CPU-minutes, so each is kept in ``build/peers`` as it
ends, until ``make clean``.
"""

import argparse
import io
import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import moocore
import numpy as np

import adgrmode as ag
from adgrmode._files import write_atomically
from adgrmode.kernels.jit import Floats
from adgrmode_study.judging.peers import TPE, VARIANTS
from adgrmode_study.judging.speed import measured
from adgrmode_study.parameters import algorithm_list
from adgrmode_study.protocol import PLUS
from adgrmode_study.running.progress import say
from experiments.benchmarks import field, save, suites

SEEDS = (1, 2, 3, 4, 5)
UNDER_WAY = Path("build/peers")


def score(F: Floats, box: list[list[float]]) -> float:
    """The paper's HV, for a front whose extremes are the two corners of ``box``."""
    return round(ag.hypervolume(F, np.array(box)), 8)


def ours(label: str, problem: Any, budget: str, seed: int) -> Floats:
    """The feasible objectives of the last front, or at the small budget of all evaluations."""
    small = budget == "small"
    size: dict[str, Any] = {"history": True} if small else {"pop_size": field.POP_SIZE}
    size["max_evaluations"] = field.FEW if small else field.EVALUATIONS
    with warnings.catch_warnings(action="ignore"):  # of no feasible point, which scores 0
        result = ag.minimize(problem, algorithm_list(label)[0], seed=seed, progress=False, **size)
    if small:
        return np.asarray(result.history.query("optimal")[result.objectives], float)
    return result.F if result.feasible else result.F[:0]


def _kept(name: str, peer: str, run: Callable[[int], Floats]) -> list[Floats]:
    paths = [UNDER_WAY / f"{name} {peer.replace('/', '')} {seed}.npy" for seed in SEEDS]
    for seed, path in zip(SEEDS, paths, strict=True):
        if not path.exists():
            content = io.BytesIO()
            np.save(content, run(seed))
            write_atomically(path, content.getvalue())
    return [np.load(path) for path in paths]


def theirs(name: str, problem: Any) -> dict[str, Any]:
    """A problem's entry with the peers' HV. Our runs have no say in its box."""
    fronts = {
        peer: _kept(name, peer, partial(field.last_population, peer, problem))
        for peer in field.peers(problem)
    }
    front = suites.true_front(name)
    if front is None:
        front = moocore.filter_dominated(np.vstack([F for runs in fronts.values() for F in runs]))
    box = [front.min(axis=0).tolist(), front.max(axis=0).tolist()]
    entry = {"constrained": problem.has_constraints()}
    entry |= {"box": box, "full": {p: [score(F, box) for F in runs] for p, runs in fronts.items()}}
    if problem.n_var <= suites.FEW_VARIABLES:
        runs = _kept(name, TPE, partial(field.tpe, problem))
        entry["small"] = {TPE: [score(F, box) for F in runs]}
    return entry


def with_ours(entry: dict[str, Any], problem: Any) -> dict[str, Any]:
    """The entry with our runs as they are today. Variants stay off the held-out problems."""

    def runs(label: str, budget: str) -> list[float]:
        return [score(ours(label, problem, budget, seed), entry["box"]) for seed in SEEDS]

    new = dict(entry)
    for budget in sorted(entry.keys() & {"full", "small"}):
        labels = [PLUS, *([] if entry["held_out"] or budget == "small" else VARIANTS)]
        peers = {peer: hv for peer, hv in entry[budget].items() if not peer.startswith(PLUS)}
        new[budget] = {label: runs(label, budget) for label in labels} | peers
    return new


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="do not use their stored figures")
    try:
        stored = {} if parser.parse_args().peers else measured("quality")
    except FileNotFoundError:
        stored = {}
    if stored.get("seeds") != list(SEEDS):
        stored = {}
    entries: dict[str, Any] = {}
    names = suites.DEVELOPMENT + suites.HELD_OUT
    for name in names:
        problem = suites.problem(name)
        say(f"{len(entries) + 1} of {len(names)}: {name}")
        entry = stored.get("problems", {}).get(name) or theirs(name, problem)
        entries[name] = with_ours(entry | {"held_out": name in suites.HELD_OUT}, problem)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("pymoo", "pygmo", "optuna"))
    evaluations = {"full": field.EVALUATIONS, "small": field.FEW}
    about = {"peers": stored.get("peers", libraries), "seeds": SEEDS, "evaluations": evaluations}
    save("quality", about | {"problems": entries})


if __name__ == "__main__":
    main()
