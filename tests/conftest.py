from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(params=range(16))
def pool(request):
    """Objective vectors around the block size: smooth, tied, duplicated, or widely scaled."""
    rng = np.random.default_rng(request.param)
    n = [2, 5, 31, 32, 33, 64, 70, 97][request.param // 2]
    F = rng.random((n, rng.choice([2, 3, 5, 10])))
    return [F, np.round(F * 3), np.vstack([F, F])[rng.permutation(2 * n)[:n]], F * 60][
        request.param % 4 if request.param < 8 else (request.param + 2) % 4
    ]


@pytest.fixture
def dominates():
    """The matrix whose [i, j] says that row i dominates row j."""
    return lambda F: (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)


@pytest.fixture
def reference():
    """The folder of values from Tanabe and Ishibuchi's suite, which is not distributed."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("the RE suite's reference data is not beside this checkout")
    return folder


@pytest.fixture
def no_workers(monkeypatch):
    """Campaigns compute in this process: starting a worker takes far longer than small runs.

    Gives the list of the runs that are made.
    """
    from adgrmode_study.running import remaking, request, worker

    made = []

    def compute_all(work, receive, where):
        for batch in work:
            outcome = worker.compute(batch)
            made.extend(outcome.rows)
            receive(batch, outcome)

    for module in (remaking, request):
        monkeypatch.setattr(module, "compute_all", compute_all)
    return made


@pytest.fixture
def beam():
    """Makes a small simulation with every kind of variable. Its ``calls`` are the designs run."""
    import adgrmode as ag

    def make(spoil=None, **changes):
        calls = []

        def simulate(width, wall, material):
            calls.append((width, wall, material))
            density, modulus = {"steel": (8, 20), "oak": (1, 1), "Béton armé": (3, 4)}[material]
            values = {
                "mass": density * width * wall,
                "stiffness": modulus * width * width * wall,
                "stress": 6 / (width * wall) - 1,
                "note": f"{wall} mm",
            }
            return values if spoil is None else spoil(values, calls)

        variables = {"width": (1, 5), "wall": range(2, 11, 2)}
        variables["material"] = ["steel", "oak", "Béton armé"]
        described = {"objectives": ["mass", "stiffness"], "maximize": ["stiffness"]}
        described |= {"variables": variables, "constraints": ["stress"]}
        problem = ag.Problem(simulate, **described | changes)
        problem.calls = calls
        return problem

    return make
