"""The wall time of the paper's whole protocol, from an empty cache, on all cores."""

import os
import tempfile
import time
from pathlib import Path

import loky

from adgrmode_study import Store, protocol, run_grid
from experiments.benchmarks import save


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        empty = Store(published=Path(scratch) / "none", local=Path(scratch))
        start = time.perf_counter()
        try:
            runs = sum(len(run_grid(**grid, store=empty)) for grid in protocol.PAPER)
            seconds, cpu = time.perf_counter() - start, sum(os.times()[:4])
        finally:
            Store().add(empty.read())  # the runs are worth keeping
    times = {"seconds": round(seconds), "cpu_seconds": round(cpu)}
    save("protocol", {"runs": runs, "workers": loky.cpu_count(), **times})


if __name__ == "__main__":
    main()
