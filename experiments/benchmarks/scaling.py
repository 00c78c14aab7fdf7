"""One algorithm's time and peak memory at one size. Run in a process of its own."""

import json
import resource
import sys
import time

import numpy as np

import adgrmode as ag
from adgrmode.problems.dtlz import dtlz

N_OBJ = 10
GENERATIONS = 30


def peak_megabytes() -> float:
    if sys.platform == "linux":  # getrusage would report the parent's peak if that is larger
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main(algorithm: str, pop_size: int, n_var: int) -> None:
    problem = ag.Problem(lambda X: dtlz(X, 1, N_OBJ), np.zeros(n_var), 1, vectorized=True)
    ag.minimize(problem, algorithm, pop_size=20, generations=30, seed=0, progress=False)
    start = time.perf_counter()
    ag.minimize(
        problem, algorithm, pop_size=pop_size, generations=GENERATIONS, seed=1, progress=False
    )
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": round(seconds, 4), "megabytes": round(peak_megabytes())}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
