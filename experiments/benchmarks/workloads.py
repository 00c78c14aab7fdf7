"""Times the same work in whichever checkout it is run: ``python workloads.py CELLS [compile]``.

``CELLS`` is a JSON file of arguments of ``make_cells``. It uses only names that the release has
too, and prints the seconds as JSON.
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

SEEDS_A_CELL = 3


def workloads(small: bool) -> dict[str, Callable[[], Any]]:
    ag, study = import_module("adgrmode"), import_module("adgrmode.study")
    campaign = import_module("adgrmode.study.running.grids")
    pair, budget = ["ad-GrMODE1*", "NSGA-III"], {"generations": 20} if small else {}
    cells = [study.make_cells(*key)[0] for key in json.loads(Path(sys.argv[1]).read_text())]

    def minimize() -> None:
        for name in pair:
            for n_obj in (3, 5, 10):
                for seed in range(1, 2 if small else 6):
                    ag.minimize(ag.get_problem("DTLZ2", n_obj), name, seed=seed, progress=False)

    return {
        "dtlz_grid": lambda: study.run_grid(pair, "DTLZ", "3,5", 1 if small else 30, **budget),
        "random_cells": lambda: campaign.run_cells(cells, 1 if small else SEEDS_A_CELL),
        "minimize": minimize,
    }


def main() -> None:
    seconds = {}
    with tempfile.TemporaryDirectory() as empty:
        os.environ["ADGRMODE_DATA"] = empty
        for name, work in workloads("compile" in sys.argv).items():
            os.environ["ADGRMODE_STORE"] = str(Path(empty, name))
            start = time.perf_counter()
            work()
            seconds[name] = round(time.perf_counter() - start, 2)
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
