"""Runs under the rules of other published code, for ``data/benchmarks/outside.json``.

- ``variant-wfg3``: the fitted algorithms on the WFG3 of ISDE+'s code.
- ``platemo-survivors``: SPEA-R and VaEA as PlatEMO selects, on half of the instances.
- ``platemo-fronts``: runs of the fitted reading on WFG1 and WFG2, scored on PlatEMO's scale too.
- ``fresh-seeds``: the fitted NSGA-III on seeds 31 to 60, which had no part in choosing its rules.

Name some of these to make only them again.
"""

import sys
from collections.abc import Iterator
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from adgrmode.algorithms import ALGORITHMS, Algorithm
from adgrmode.kernels.quality import hypervolume
from adgrmode.metrics import HV_SAMPLES
from adgrmode_study.judging.printed_igd import YARDSTICKS
from adgrmode_study.protocol import COMPARED, DTLZ, N_OBJ, PROPOSED, RUNS, WFG
from adgrmode_study.readings import CHANGES, Case, realised
from adgrmode_study.running import outside, scoring
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.json_cache import Row
from adgrmode_study.running.variant_wfg3 import VariantWFG3
from experiments.benchmarks.platemo_rules import PlatemoSPEAR, PlatemoVaEA, sampled_maxima

EXPERIMENTS = "variant-wfg3", "platemo-survivors", "platemo-fronts", "fresh-seeds"


class Trial(NamedTuple):
    """A row of the file, and what runs for it."""

    experiment: str
    name: str
    algorithm: Algorithm
    problem: str
    n_obj: int
    seeds: range = range(1, RUNS + 1)


def trials() -> Iterator[Trial]:
    """Every row of the file."""
    for name, n_obj in product(YARDSTICKS + PROPOSED, N_OBJ):
        algorithm = _fitted(name, "WFG3", n_obj).algorithm
        yield Trial("variant-wfg3", name, algorithm, "WFG3-variant", n_obj)

    # Each problem as both readings have it, with 3 and 8 objectives or with 5 and 10, in turn.
    for name, algorithm in {"SPEA-R": PlatemoSPEAR(), "VaEA": PlatemoVaEA()}.items():
        for stated, counts in zip(DTLZ + WFG, cycle([N_OBJ[::2], N_OBJ[1::2]])):
            fitted = str(_fitted(name, stated, counts[0]).problem)
            for problem, n_obj in product(dict.fromkeys([stated, fitted]), counts):
                yield Trial("platemo-survivors", name, algorithm, problem, n_obj)

    for name, stated, n_obj in product(COMPARED, ("WFG1", "WFG2"), N_OBJ):
        case = _fitted(name, stated, n_obj)
        yield Trial("platemo-fronts", name, case.algorithm, str(case.problem), n_obj, range(1, 4))

    fresh = range(RUNS + 1, 2 * RUNS + 1)
    for stated, n_obj in product(DTLZ + WFG, N_OBJ):
        case = _fitted("NSGA-III", stated, n_obj)
        yield Trial("fresh-seeds", "NSGA-III", case.algorithm, str(case.problem), n_obj, fresh)


def _fitted(name: str, problem: str, n_obj: int) -> Case:
    return realised(Case(ALGORITHMS[name], problem, n_obj), CHANGES)


def measure(trial: Trial, seed: int) -> tuple[str, dict[str, float]]:
    """The digest and the scores of one run."""
    problem: Any
    if trial.experiment == "variant-wfg3":
        problem = VariantWFG3(trial.n_obj)
    else:
        problem = named_problem(trial.problem, trial.n_obj)
    last = problem.generations
    (found,) = scoring.run(trial.algorithm, problem, problem.pop_size, last, seed, [last])
    scores = scoring.scores(found, problem, HV_SAMPLES, seed)
    del scores["igd_plus"]
    if trial.experiment == "platemo-fronts":
        box = np.array([np.zeros(trial.n_obj), sampled_maxima(problem.number, trial.n_obj)])
        scores["rescaled_hv"] = hypervolume(found.F, box, HV_SAMPLES, seed)
    return found.digest, {name: float(f"{value:.8g}") for name, value in scores.items()}


def _row(trial: Trial) -> Row:
    digests, scores = zip(*(measure(trial, seed) for seed in trial.seeds), strict=True)
    return {
        "experiment": trial.experiment,
        "algorithm": trial.name,
        "problem": trial.problem,
        "n_obj": trial.n_obj,
        "digest": digests[0],
        "scores": {name: [run[name] for run in scores] for name in scores[0]},
    }


def main(names: list[str]) -> None:
    if not set(names) <= set(EXPERIMENTS):
        sys.exit(f"The experiments are {', '.join(EXPERIMENTS)}.")
    path = outside.published_file()
    for name in names or EXPERIMENTS:
        wanted = [trial for trial in trials() if trial.experiment == name]
        rows = [_row(trial) for trial in tqdm(wanted, name, disable=None)]
        rows += [row for row in outside.RECORDS.read(path) if row["experiment"] != name]
        outside.RECORDS.write(path, sorted(rows, key=lambda row: row["experiment"]))


if __name__ == "__main__":
    main(sys.argv[1:])
