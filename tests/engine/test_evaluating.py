"""Limits and failures."""

import copy
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import adgrmode as ag

SMALL = {"pop_size": 12, "seed": 1}


@pytest.fixture
def clock(monkeypatch):
    """A time that moves only when the test says so."""
    now = [0.0]
    for module in ("minimize", "engine._evaluating", "engine._mapping"):
        monkeypatch.setattr(sys.modules[f"adgrmode.{module}"], "time", lambda: now[0])
    return now


def crash(values, calls):
    if calls[-1][0] > 4:
        raise ArithmeticError("no mesh")
    return values


@pytest.mark.parametrize("budget", [1, 5, 12, 13, 100, 3100])
def test_the_budget_is_spent_exactly(beam, budget):
    problem = beam(constraints=None)
    result = ag.minimize(problem, max_evaluations=budget, history=True, **SMALL)
    assert len(problem.calls) == result.evaluations == len(result.history) == budget
    assert len(result.population.X) == min(budget, 12)
    assert set(map(tuple, result.X)) <= set(problem.calls)


def test_a_budget_alone_sets_the_schedule():
    options = {"problem": "DTLZ2", "algorithm": "ad-GrMODE5*", **SMALL}
    by_budget, by_count = (
        ag.minimize(**options, **limit) for limit in ({"max_evaluations": 252}, {"generations": 20})
    )
    assert np.array_equal(by_budget.X, by_count.X)
    assert ag.minimize(**options, generations=3, max_evaluations=252).evaluations == 48


def test_the_last_points_of_a_budget_count():
    values = iter(range(99, 0, -1))
    problem = ag.Problem(lambda x: [next(values)] * 2, [0], [1])
    assert ag.minimize(problem, max_evaluations=14, **SMALL).F.tolist() == [[86, 86]]


@pytest.mark.parametrize("map_", [None, map])
@pytest.mark.parametrize("seconds", [0.5, 29.5, 3100])
def test_no_point_starts_after_the_time_is_up(beam, clock, seconds, map_):
    def tick(values, calls):
        clock[0] += 1
        return values

    problem = beam(tick, constraints=None)
    result = ag.minimize(problem, max_seconds=seconds, map=map_, history=True, **SMALL)
    assert len(problem.calls) == result.evaluations == len(result.history) == np.ceil(seconds)


def test_time_alone_sets_the_schedule(clock):
    shares = []

    class Watching(ag.AdGrMODE):
        def vary(self, X, F, search):
            shares.append(search.progress)
            clock[0] += 1
            return super().vary(X, F, search)

    ag.minimize("DTLZ2", Watching(), max_seconds=4, **SMALL)
    assert shares == [0, 0.25, 0.5, 0.75]


def test_a_result_has_a_point_however_short_the_time():
    assert ag.minimize("DTLZ2", max_seconds=1e-9).evaluations == 1


@pytest.mark.parametrize("limit", [{"max_evaluations": 30}, {"max_seconds": 30}])
def test_limits_hold_while_no_point_is_valid(beam, clock, limit):
    def fail(values, calls):
        clock[0] += 1
        raise OSError("no licence")

    with (
        pytest.warns(RuntimeWarning, match="All evaluations so far.*no licence"),
        pytest.raises(ag.NoValidPointError, match=r"all 30 .*OSError: no licence"),
    ):
        ag.minimize(beam(fail), on_error="skip", **limit, **SMALL)


def mistyped(x):
    return x[0], np.random.default_rng(0).normal(scale=-1)  # it raises deep inside NumPy


@pytest.mark.filterwarnings("ignore:All evaluations so far")
@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_skipped_exception_names_the_users_line(elsewhere):
    def sending(task, points):
        return [pickle.loads(pickle.dumps(copy.copy(task)(x))) for x in points]

    options = {"on_error": "skip", "map": sending if elsewhere else None}
    with pytest.raises(ag.NoValidPointError) as caught:
        ag.minimize(ag.Problem(mistyped, [0], [1]), generations=1, **options, **SMALL)
    line = mistyped.__code__.co_firstlineno + 1
    assert f"{__file__}, line {line}, in mistyped: `return x[0], np" in str(caught.value)
    assert "NaN" not in str(caught.value)


def test_skipped_exceptions_are_counted_once_at_the_end(beam):
    problem, options = beam(crash), {"on_error": "skip", "generations": 5, "history": True, **SMALL}
    with pytest.warns(RuntimeWarning) as caught:
        result = ag.minimize(problem, **options)
    failed = [call for call in problem.calls if call[0] > 4]
    (message,) = (str(warning.message) for warning in caught)
    assert message.startswith(f"{len(failed)} of 72 ") and repr(failed[0][0]) in message
    history = result.history
    assert (history["exception"] == "ArithmeticError: no mesh").equals(history["width"] > 4)
    with pytest.warns(RuntimeWarning), ThreadPoolExecutor(2) as pool:
        alone = beam(lambda values, _: values if values["note"] != "4 mm" else 1 / 0)
        runs = [ag.minimize(alone, map=m, **options).history for m in (None, pool.map)]
    assert runs[0].equals(runs[1])


def test_a_vectorized_function_fails_only_the_points_that_raise():
    rows = []

    def f(X):
        rows.extend(X)
        return np.c_[X, 1 - X] if X.max() < 0.8 else 1 / 0

    problem = ag.Problem(f, [0], [1], vectorized=True)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        result = ag.minimize(problem, on_error="skip", max_evaluations=50, history=True, **SMALL)
    assert len(rows) == 50 and result.history["f1"].isna().equals(result.history["x1"] >= 0.8)


@pytest.mark.parametrize("map_", [None, map])
def test_an_exception_names_its_point_and_keeps_every_evaluation(beam, map_):
    problem = beam(lambda values, calls: values if len(calls) < 30 else 1 / 0)
    with pytest.raises(ZeroDivisionError) as caught:
        ag.minimize(problem, history=True, map=map_, **SMALL)
    point = dict(zip(problem.variables, problem.calls[-1], strict=True))
    assert caught.value.__notes__[0] == f"Raised at x = {point}"
    assert list(caught.value.result.history["width"]) == [call[0] for call in problem.calls[:-1]]


def test_a_callback_that_stops_by_accident_is_pointed_out():
    with pytest.warns(RuntimeWarning, match="callback returned 7"):
        assert ag.minimize("DTLZ2", callback=lambda result: 7).generations == 0
    assert ag.minimize("DTLZ2", callback=lambda result: np.True_).generations == 0


@pytest.mark.parametrize(
    "option",
    [
        {"max_evaluations": 0},
        {"max_evaluations": 2.5},
        {"max_seconds": 0},
        {"max_seconds": np.nan},
        {"max_seconds": "1h"},
        {"on_error": "ignore"},
        {"history": "log.csv"},
        {"evaluated": "log.csv"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises((TypeError, ValueError), match=next(iter(option))):
        ag.minimize("DTLZ2", **option)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("at", [12, 30, 35])
@pytest.mark.parametrize("odd", [None, "array", "nested", "raise", np.nan])
def test_a_result_of_another_kind_in_mid_run_is_read_as_through_a_map(odd, at):
    def run(**options):
        calls, shared = [], np.zeros(2)

        def f(x):
            calls.append(x.copy())
            shared[:], x[:] = (x[0], 1 - x[0] + x[1]), -1
            if len(calls) != at + 1:
                return shared if odd == "array" else (shared[0], float(shared[1]))
            if odd == "raise":
                raise ArithmeticError
            return {"array": shared, "nested": [shared[:1], shared[1:]]}.get(odd, odd)

        rules = [lambda x: x[0] - 0.9, lambda x: [0.1 - x[1], -1]]
        problem = ag.Problem(f, [0, 0], [1, 1], constraints=rules)
        size = {"pop_size": 12, "max_evaluations": 77, "seed": 1}
        result = ag.minimize(problem, on_error="skip", history=True, **size, **options)
        return np.array(calls), result.history.to_csv(), result.population.reported

    np.testing.assert_equal(run(), run(map=map))
