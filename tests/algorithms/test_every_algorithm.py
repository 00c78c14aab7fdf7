import random
import subprocess
import sys

import numpy as np
import pytest

import adgrmode as ag

every = pytest.mark.parametrize("name", [n for n in ag.ALGORITHMS if n[-1] not in "1234"])
AWKWARD = {
    "all equal": lambda X: np.zeros((len(X), 3)),
    "duplicates": lambda X: np.round(X[:, :3]),
    "constant objective": lambda X: np.column_stack([X[:, 0], 1 - X[:, 0], np.ones(len(X))]),
    "one front": lambda X: np.column_stack([X[:, 0], -X[:, 0]]),
    "one chain": lambda X: X[:, [0, 0]],
    "15 objectives": lambda X: np.sin(X @ np.arange(60.0).reshape(4, 15)),
    "huge": lambda X: (2 * X[:, :3] - 1) * 1.7e308,
    "tiny": lambda X: X[:, :3] * 1e-310,
    "lopsided": lambda X: X[:, :3] ** 200 * [1e-300, 1, 1e300],
}


@every
@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize("size", [4, 37])
def test_awkward_problems(name, case, size, dominates):
    sizes = []
    problem = ag.Problem(
        lambda X: sizes.append(len(X)) or AWKWARD[case](X), np.zeros(4), 1, vectorized=True
    )
    result = ag.minimize(problem, name, pop_size=size, generations=15, seed=1)
    assert sum(sizes) == result.evaluations == 16 * size
    assert len(result.population.X) == size and ((result.X >= 0) & (result.X <= 1)).all()
    assert (problem.evaluate(result.X) == result.F).all() and not dominates(result.F).any()


@every
def test_it_converges(name):
    assert ag.igd_plus(ag.minimize("DTLZ2", name, generations=100, seed=1).F, "DTLZ2") < 0.08


@every
def test_constraints_are_met(name):
    def ring(X):
        return np.abs(np.hypot(*X.T) - 0.9) - 0.01

    problem = ag.Problem(lambda X: X, [0, 0], [1, 1], vectorized=True, constraints=ring)
    slow = name == "MODE-one-to-one"  # each member must find the ring by itself
    result = ag.minimize(problem, name, pop_size=30, generations=600 if slow else 60, seed=1)
    assert result.feasible and (result.population.violation == 0).all()
    assert (result.G[:, 0] == ring(result.X)).all() and result.G.max() <= 0


def test_a_seed_fixes_a_run_in_any_process_and_order():
    code = """
import hashlib, adgrmode as ag
runs = {a: ag.minimize("WFG4", a, generations=8, seed=5) for a in list(ag.ALGORITHMS)[::STEP]}
digests = [hashlib.sha256(runs[a].X.tobytes()).hexdigest() for a in ag.ALGORITHMS]
"""
    before, here = (np.random.get_state(), random.getstate()), {"STEP": 1}  # noqa: NPY002
    exec(code, here)
    np.testing.assert_equal((np.random.get_state(), random.getstate()), before)  # noqa: NPY002
    there = subprocess.check_output([sys.executable, "-c", f"STEP = -1{code}print(*digests)"])
    assert there.decode().split() == here["digests"]
    first, second = (ag.minimize("WFG4", "SRA", generations=1, seed=seed).F for seed in (1, 2))
    assert not np.array_equal(first, second)


def test_names():
    assert {ag.get_algorithm(name).name for name in ("nsga3", "NSGAIII", "nsga-iii")} == {
        "NSGA-III"
    }
    assert ag.get_algorithm("adgrmode1") != ag.get_algorithm("adgrmode1*")
    with pytest.raises(ValueError, match="Did you mean 'SPEA-R'"):
        ag.get_algorithm("spea")
    with pytest.raises(ValueError, match="Did you mean 'mates'"):
        ag.get_algorithm("ad-GrMODE1*", mate="cell")
