"""Every algorithm on every problem, to compare one platform's bits with another's.

``python -m experiments.benchmarks.platforms FILE`` writes FILE if it is new, and otherwise
repeats its runs and fails on any difference. It needs the library's dependencies alone.
"""

import argparse
import hashlib
import json
import math
import sys
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import adgrmode as ag
from adgrmode.problems import FIXED

OPTIONS: list[tuple[str, dict[str, Any]]] = [
    ("NSGA-III", {"tournament": True, "bounded_sbx": True}),
    ("ad-GrMODE5*", {"schedule": "geometric", "normalize": True}),
]
SIZES = (3, 5, 8, 10, 2)
_problem = cache(ag.get_problem)


def cases() -> list[tuple[ag.Algorithm, ag.Problem]]:
    """Each pair once. The numbers of objectives take turns, so that all meet each of either."""
    algorithms = [*ag.ALGORITHMS.values(), *(ag.get_algorithm(n, **o) for n, o in OPTIONS)]
    return [
        (algorithm, _problem(name, None if name in FIXED else SIZES[(i + j) % len(SIZES)]))
        for (i, algorithm), (j, name) in product(enumerate(algorithms), enumerate(ag.PROBLEMS))
    ]


def outcome(algorithm: ag.Algorithm, problem: ag.Problem, generations: int | None) -> list[Any]:
    """A hash of the last population, then HV, IGD and IGD+."""
    result = ag.minimize(problem, algorithm, generations=generations, seed=1, progress=False)
    bits = result.population.X.tobytes() + result.population.reported.tobytes()
    metrics = [metric(result.F, problem) for metric in (ag.hypervolume, ag.igd, ag.igd_plus)]
    return [hashlib.sha256(bits).hexdigest()[:16], *metrics]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--generations", type=int, help="by default the paper's")
    parser.add_argument("--every", type=int, default=1, help="take a sample: every n-th case")
    asked = parser.parse_args()
    here = {
        f"{algorithm.label} on {problem.name}, M = {problem.n_obj}, T = {asked.generations}": (
            outcome(algorithm, problem, asked.generations)
        )
        for algorithm, problem in cases()[:: asked.every]
    }
    if not asked.file.exists():
        asked.file.write_text(json.dumps(here, indent=1))
        print(f"Wrote {len(here)} runs.")
        return
    there = json.loads(asked.file.read_text())
    if here.keys() - there.keys():
        sys.exit(f"{asked.file} lacks some of these runs: use the options that wrote it.")
    differing = [
        name
        for name, (bits, *metrics) in here.items()
        if bits != there[name][0]
        or not all(
            math.isclose(a, b, rel_tol=1e-12) for a, b in zip(metrics, there[name][1:], strict=True)
        )
    ]
    print(*differing, f"{len(here) - len(differing)} of {len(here)} runs are the same.", sep="\n")
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
