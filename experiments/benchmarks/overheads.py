"""What a reader's study costs beyond the work that it cannot avoid. It takes under a minute."""

import os
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import loky
import numpy as np

import adgrmode as ag
from adgrmode_study import fronts_of, make_cells, run_grid, score
from experiments.benchmarks import save, seconds

ROUNDS = 3


class Mine(ag.AdGrMODE):
    """Stands for a reader's algorithm. With no ``cache_version``, its runs are made each time."""

    def choose_mates(self, F: Any, cell: Any, search: Any) -> Any:
        return tuple(search.generator().integers(len(cell), size=(2, len(cell))))


def short_runs(folder: Path, seed: int) -> dict[str, float]:
    """One seed of each DTLZ problem, against making and scoring those runs one after another."""
    grid = "ad-GrMODE1*", "DTLZ", 3
    cells = make_cells(*grid, generations=200)
    call = partial(run_grid, *grid, generations=200, seeds=[seed])
    return {"work": seconds(lambda: [cell.measure(seed) for cell in cells]), "call": seconds(call)}


def fronts(folder: Path, seed: int) -> dict[str, float]:
    """The fronts of 140 runs, against the study that made them."""
    made = []
    study = seconds(lambda: made.append(run_grid(Mine(), "DTLZ", "3,5", 10, generations=50)))
    each = [runs for _, runs in made[0].groupby("seed")]  # a run alone is its own median
    return {"work": study, "call": seconds(lambda: [fronts_of(runs) for runs in each])}


def files(folder: Path, seed: int) -> dict[str, float]:
    """Scoring 30 populations with ten objectives from files, against the same as arrays."""
    points = np.random.default_rng(seed).random((30, 275, 10))
    arrays = list(1.01 * points / np.linalg.norm(points, axis=2, keepdims=True))
    paths = [folder / f"run{number}.csv" for number in range(len(arrays))]
    for path, F in zip(paths, arrays, strict=True):
        np.savetxt(path, F, delimiter=",")
    scored = partial(score, algorithm="Theirs", problem="DTLZ2", n_obj=10)
    return {"work": seconds(partial(scored, arrays)), "call": seconds(partial(scored, paths))}


def archive(folder: Path, seed: int) -> dict[str, float]:
    """Scoring one file of 100,000 points, against ``np.loadtxt`` and the three metrics."""
    points = np.random.default_rng(seed).random((100_000, 3))
    path, problem = folder / "archive.dat", ag.get_problem("DTLZ2", 3)
    np.savetxt(path, points / np.linalg.norm(points, axis=1, keepdims=True))

    def directly() -> None:
        F = np.loadtxt(path)
        for metric in (ag.hypervolume, ag.igd, ag.igd_plus):
            metric(F, problem)

    call = partial(score, path, algorithm="Theirs", problem="DTLZ2", n_obj=3)
    return {"work": seconds(directly), "call": seconds(call)}


def main() -> None:
    figures = {}
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(ADGRMODE_STORE=str(Path(scratch, "store")), ADGRMODE_QUIET="1")
        for timed in (short_runs, fronts, files, archive):
            _warm_up, *rounds = (timed(Path(scratch), seed) for seed in range(1 + ROUNDS))
            figures[timed.__name__] = rounds
    save("overheads", {"cores": loky.cpu_count(), "seconds": figures})


if __name__ == "__main__":
    main()
