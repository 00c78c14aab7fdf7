"""Our algorithms and their peers side by side, on one core, after warm-up."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any

import adgrmode as ag
from adgrmode_study import Store, protocol, run_grid
from adgrmode_study.running.progress import say
from experiments.benchmarks import example, save, scaling, seconds
from experiments.benchmarks.peers import PEERS

OURS = (*protocol.RIVALS, protocol.PROPOSED[0], protocol.PLUS)
ROUNDS = 3
FIRST_RUN = "import adgrmode as ag; ag.minimize('DTLZ2', 'ad-GrMODE1*', generations=10, seed=1)"


def side_by_side(n_obj: int) -> dict[str, float]:
    """Median seconds on DTLZ1. The contestants take turns, so drift affects all alike."""

    def ours(name: str, problem: ag.Problem, generations: int, seed: int) -> None:
        ag.minimize(problem, name, generations=generations, seed=seed, progress=False)

    problem = ag.get_problem("DTLZ1", n_obj)
    contestants: dict[str, Any] = {name: partial(ours, name) for name in OURS} | PEERS
    for run in contestants.values():
        run(problem, 30, 0)
    rounds = [
        {name: seconds(partial(run, problem, 500, seed)) for name, run in contestants.items()}
        for seed in range(1, ROUNDS + 1)
    ]
    return {name: median(times[name] for times in rounds) for name in contestants}


def scoring() -> float:
    problem = ag.get_problem("DTLZ1", 10)
    F = ag.minimize(problem, protocol.PROPOSED[0], seed=1).F
    metrics = ag.hypervolume, ag.igd, ag.igd_plus
    return median(seconds(lambda: [metric(F, problem) for metric in metrics]) for _ in range(11))


def first_run() -> float:
    start = partial(subprocess.run, [sys.executable, "-c", FIRST_RUN], check=True)
    return median(seconds(start) for _ in range(ROUNDS))


def readme_example() -> dict[str, dict[str, float]]:
    """Seconds for the README's example: warm, and in a new process with nothing compiled."""

    def first(name: str) -> float:
        with tempfile.TemporaryDirectory() as empty:
            command = [sys.executable, example.__file__, name]
            environment = os.environ | {"NUMBA_CACHE_DIR": empty}
            return seconds(partial(subprocess.run, command, env=environment, check=True))

    for run in example.RUNS.values():
        run(3)
    found = {}
    for kind, timed in (("warm", lambda name: seconds(example.RUNS[name])), ("first", first)):
        rounds = [{name: timed(name) for name in example.RUNS} for _ in range(ROUNDS)]
        found[kind] = {name: median(times[name] for times in rounds) for name in example.RUNS}
    return found


def scaled(algorithm: str) -> dict[str, Any]:
    sizes = {"base": (275, 14), "10 N": (2750, 14), "10 D": (275, 140)}
    command = [sys.executable, "-m", "experiments.benchmarks.scaling", algorithm]
    return {
        name: json.loads(subprocess.check_output([*command, *map(str, size)]))
        for name, size in sizes.items()
    }


def campaign(workers: int) -> float:
    """Wall seconds of 360 runs from an empty store, starting the workers included."""
    with tempfile.TemporaryDirectory() as scratch:
        store = Store(Path(scratch) / "none", Path(scratch))
        grid = partial(run_grid, protocol.PROPOSED, "DTLZ2", runs=45, store=store, workers=workers)
        return seconds(grid)


def main() -> None:
    figures: dict[str, Any] = {"peers": f"pymoo {version('pymoo')}", "rounds": ROUNDS}
    if "pygmo MOEA/D" in PEERS:
        figures["peers"] += f", pygmo {version('pygmo')}"
    for name in OURS:  # compile, if the kernels are not cached yet
        ag.minimize("DTLZ1", name, generations=30, progress=False)
    figures["campaign_seconds"] = {workers: campaign(workers) for workers in (1, 2)}
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    say("Timing against the peers, then at ten times the size: a few minutes.")
    figures["run_seconds"] = {n_obj: side_by_side(n_obj) for n_obj in (3, 10)}
    figures |= {"scoring_seconds": scoring(), "first_run_seconds": first_run()}
    figures["example_seconds"] = readme_example()
    figures["scaling_generations"] = scaling.GENERATIONS
    save("speed", figures | {"scaling": {name: scaled(name) for name in OURS}})


if __name__ == "__main__":
    main()
