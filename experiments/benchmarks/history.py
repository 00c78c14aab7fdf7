"""What a history costs in CPU time and memory, up to a million evaluations.

Each size runs in a process of its own: ``python -m experiments.benchmarks.history``.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import adgrmode as ag
from experiments.benchmarks import save
from experiments.benchmarks.scaling import peak_megabytes

SIZES = (250_000, 500_000, 1_000_000)


def measure(evaluations: int, path: Path) -> dict[str, float]:
    """DTLZ2 with 12 variables and 3 objectives, in populations of 100."""
    problem, figures = ag.get_problem("DTLZ2"), dict[str, float](evaluations=evaluations)

    def run(count: int = evaluations, **options: Any) -> ag.Result:
        budget: dict[str, Any] = {"pop_size": 100, "max_evaluations": count}
        return ag.minimize(problem, seed=1, progress=False, **budget | options)

    def saving() -> None:
        run = ag.Optimizer(problem, pop_size=100, max_evaluations=evaluations, seed=1, history=True)
        while not run.done:
            run.tell(problem.evaluate(run.ask()))
            if run.generation % 10 == 0:
                run.save(path)

    def timed(name: str, work: Callable[[], Any]) -> Any:
        start = time.process_time()
        value = work()
        figures[f"{name}_seconds"] = round(time.process_time() - start, 2)
        return value

    run(300, evaluated=run(300, history=True).history)  # loads the kernels and pandas
    timed("plain", run)
    before = peak_megabytes()
    result = timed("history", lambda: run(history=True))
    figures["history_megabytes"] = round(peak_megabytes() - before)
    frame = timed("frame", lambda: result.history)
    figures["frame_megabytes"] = round(peak_megabytes() - before)
    timed("evaluated", lambda: run(100, evaluated=frame))
    timed("saving", saving)
    figures["file_megabytes"] = round(path.stat().st_size / 1e6)
    return figures


def many_objectives() -> dict[int, float]:
    """The time of the frame, by evaluations, where most of them are optimal."""
    seconds = {}
    for count in (10_000, 100_000):
        options: dict[str, Any] = {"pop_size": 100, "max_evaluations": count, "progress": False}
        result = ag.minimize(ag.get_problem("DTLZ2", 20), "MODE", seed=1, history=True, **options)
        start = time.process_time()
        frame = result.history
        seconds[len(frame)] = round(time.process_time() - start, 2)
    return seconds


def main() -> None:
    commands = ([sys.executable, "-m", __spec__.name, str(size)] for size in SIZES)
    sizes = [json.loads(subprocess.check_output(command)) for command in commands]
    save("history", {"sizes": sizes, "frame_seconds_with_20_objectives": many_objectives()})


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        with tempfile.TemporaryDirectory() as folder:
            print(json.dumps(measure(int(sys.argv[1]), Path(folder) / "run.npz")))
