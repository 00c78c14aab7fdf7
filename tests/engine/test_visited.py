import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms import _visited


def counting(calls, **variables):
    def f(**x):
        calls.append(tuple(x.values()))
        values = np.array([len(v) if isinstance(v, str) else v for v in x.values()])
        return ((values - 1) ** 2).sum(), ((values - 2) ** 2).sum()

    return ag.Problem(f, variables=variables)


@pytest.mark.parametrize("size", [4, 25, 300])
def test_every_point_is_evaluated_before_any_is_again(size):
    calls = []
    problem = counting(calls, a=range(9), b=range(0, 20, 2), c=["x", "yy", "zzz"], d=(1, 1))
    result = ag.minimize(problem, pop_size=size, max_evaluations=400, seed=1)
    assert len(set(calls[:270])) == 270 and len(calls) == result.evaluations == 400


def test_real_variables_that_stick_to_their_bounds_are_not_repeated():
    calls = []
    ag.minimize(counting(calls, a=(-1, 0), b=(3, 4)), pop_size=20, generations=100, seed=1)
    assert len(set(calls)) == len(calls) == 2020 and (0, 3) in calls


def test_a_box_of_one_point_or_of_two_floats_still_runs():
    for high in (1, np.nextafter(1, 2)):
        calls = []
        ag.minimize(counting(calls, a=(1, high)), pop_size=4, generations=3, seed=1)
        assert set(calls) == {(1,), (high,)} and len(calls) == 16


@pytest.mark.parametrize("history", [False, True])
def test_a_checkpoint_remembers_what_was_evaluated(history, tmp_path):
    whole, broken, grid = [], [], dict.fromkeys("abc", range(7))
    options = {"pop_size": 10, "generations": 30, "seed": 1, "history": history}
    ag.minimize(counting(whole, **grid), **options)
    options["checkpoint"] = tmp_path / "run.npz"
    for stop in (lambda result: result.generations == 12, None):
        ag.minimize(counting(broken, **grid), callback=stop, **options)
    assert broken == whole and len(set(whole)) == 310


def test_known_points_count_as_evaluated():
    calls = []
    problem = counting(calls, a=range(10), b=range(10))
    first = ag.minimize(problem, max_evaluations=45, history=True, seed=1)
    ag.minimize(problem, evaluated=first.history, max_evaluations=55, seed=2)
    assert len(set(calls)) == len(calls) == 100


def test_a_long_run_forgets_only_its_older_points(monkeypatch):
    monkeypatch.setattr(_visited, "MOST", 64)
    run, asked = ag.Optimizer(counting([], a=range(12), b=range(12)), pop_size=10, seed=1), []
    for _ in range(40):
        X = run.ask()
        asked += map(tuple, X)
        run.tell(run.problem.evaluate(X))
        assert len(run._run.state.memory[_visited.KEY]) <= 64
    assert all(len(set(asked[i : i + 32])) == 32 for i in range(len(asked) - 32))


def test_points_with_the_same_values_in_another_order_are_different():
    calls, grid = [], dict.fromkeys("abcdefghij", range(2))
    ag.minimize(counting(calls, **grid), pop_size=32, max_evaluations=1024, seed=1)
    assert len(set(calls)) == 1024


def test_a_proposal_that_is_dropped_leaves_no_trace():
    run = ag.Optimizer(counting([], a=range(5), b=range(5)), pop_size=8, seed=1)
    run.tell(run.problem.evaluate(run.ask()))
    before, asked = run._run.state, run.ask()
    run._run.state = before
    assert (run.ask() == asked).all()
