"""Constraints on resuming and in ``evaluated=``: edited ones, and ones that read what f left."""

import re
import warnings

import numpy as np
import pytest

import adgrmode as ag

SIZE = {"algorithm": "ad-GrMODE1*", "pop_size": 12, "seed": 1, "history": True}
STRESS = 0.5


def stress(x):
    return x[0] * (1 + x[1])


def problem_of(f, constraint, **options):
    return ag.Problem(f, [0, 0], [1, 1], constraints=constraint, name="beam", **options)


def through_a_dict(limit, folder):
    last = {"stress": 0.5}

    def f(x):
        last["stress"] = stress(x)
        return x[0], 1 - x[0] + x[1]

    return problem_of(f, lambda x: last["stress"] - limit - 0.3 * x[1])


def through_a_global(limit, folder):
    def f(x):
        global STRESS
        STRESS = stress(x)
        return x[0], 1 - x[0] + x[1]

    return problem_of(f, lambda x: STRESS - limit - 0.3 * x[1])


def through_an_object(limit, folder):
    class Model:
        def run(self, x):
            self.stress = stress(x)
            return x[0], 1 - x[0] + x[1]

        def excess(self, x):
            return self.stress - limit - 0.3 * x[1]

    model = Model()
    return problem_of(model.run, model.excess)


def through_a_file(limit, folder):
    name = str(folder / "stress.txt")

    def f(x):
        with open(name, "w") as file:
            file.write(str(stress(x)))
        return x[0], 1 - x[0] + x[1]

    def excess(x):
        with open(name) as file:
            return float(file.read()) - limit - 0.3 * x[1]

    return problem_of(f, excess)


def vectorized(limit, folder):
    last = [np.zeros(1)]

    def f(X):
        last[0] = stress(X.T)
        return np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]])

    return problem_of(f, lambda X: last[0] - limit - 0.3 * X[:, 1], vectorized=True)


@pytest.fixture(
    params=[through_a_dict, through_a_global, through_an_object, through_a_file, vectorized]
)
def simulation(request, tmp_path):
    return lambda limit: request.param(limit, tmp_path)


@pytest.mark.filterwarnings("error")
def test_a_constraint_that_reads_what_f_computed_resumes_exactly(simulation, tmp_path):
    whole = ag.minimize(simulation(0.4), generations=8, **SIZE)
    options = {"generations": 8, "checkpoint": tmp_path / "run.npz", **SIZE}
    ag.minimize(simulation(0.4), callback=lambda so_far: so_far.generations == 4, **options)
    for _ in range(2):  # the second time, nothing is left to do
        resumed = ag.minimize(simulation(0.4), **options)
        assert resumed.history.equals(whole.history) and np.array_equal(resumed.F, whole.F)
    more = ag.minimize(simulation(0.4), evaluated=whole.history, max_evaluations=12, **SIZE)
    assert more.history["g1"][: len(whole.history)].equals(whole.history["g1"])


def test_an_edit_to_such_a_constraint_is_noticed_and_a_new_one_refused(simulation):
    history = ag.minimize(simulation(0.4), generations=2, **SIZE).history
    with pytest.warns(UserWarning, match="stand for 36 earlier designs.*no longer holds"):
        ag.minimize(simulation(0.2), evaluated=history, max_evaluations=0, **SIZE)
    with pytest.raises(ValueError, match="needs a call of f before it"):
        ag.minimize(simulation(0.4), evaluated=history.drop(columns="g1"), generations=0, **SIZE)


def plain(least, calls):
    def f(x):
        calls.append(x)
        return x[0], -x[0]

    return ag.Problem(f, [0], [1], constraints=lambda x: least - x[0])


@pytest.mark.parametrize("least", [0.1, 0.7])
@pytest.mark.parametrize("way", ["checkpoint", "history", "result", "arrays"])
def test_a_tightened_or_relaxed_constraint_counts_its_designs(least, way, tmp_path):
    path, calls = tmp_path / "run.npz", []
    history = ag.minimize(plain(0.4, []), generations=2, checkpoint=path, **SIZE).history
    arrays = tuple(history[names].to_numpy() for names in (["x1"], ["f1", "f2"], ["g1"]))
    options = {
        "checkpoint": {"checkpoint": path, "generations": 2},
        "history": {"evaluated": history},
        "result": {"evaluated": ag.minimize(plain(0.4, []), generations=2, **SIZE)},
        "arrays": {"evaluated": arrays},
    }[way]
    x = np.unique(history["x1"]) if way == "checkpoint" else history["x1"]
    count = ((x >= least) != (x >= 0.4)).sum()
    with pytest.warns(UserWarning, match=f" {count} of {len(x)} designs change feasibility"):
        budget = {} if way == "checkpoint" else {"max_evaluations": 0}
        result = ag.minimize(plain(least, calls), **options, **budget, **SIZE)
    assert count and result.history["g1"].equals(least - history["x1"]) and len(calls) == 1


@pytest.mark.parametrize(
    ("constraints", "lost", "gained"),
    [
        (lambda x: -1.0, False, True),
        (None, False, True),
        ([lambda x: 0.4 - x[0], lambda x: x[0] - 0.8], True, False),
    ],
)
def test_a_constraint_that_is_added_or_gone_counts_its_designs(constraints, lost, gained):
    history = ag.minimize(plain(0.4, []), generations=2, **SIZE).history
    problem = ag.Problem(lambda x: (x[0], -x[0]), [0], [1], constraints=constraints)
    with pytest.warns(UserWarning, match="change feasibility") as said:
        ag.minimize(problem, evaluated=history, max_evaluations=0, **SIZE)
    counts = re.search(r"(\d+) become infeasible and (\d+)", str(said[0].message)).groups()
    x = history["x1"]
    assert list(map(int, counts)) == [(x > 0.8).sum() * lost, (x < 0.4).sum() * gained]


@pytest.mark.parametrize("on_error", ["raise", "skip"])
@pytest.mark.parametrize("noise", [0, 1e-6])
def test_designs_without_values_get_them_though_the_simulator_is_away(on_error, noise):
    rng, X = np.random.default_rng(0), np.linspace(0, 1, 12)[:, None]
    problem = ag.Problem(
        lambda x: 1 / 0, [0], [1], constraints=lambda x: 0.4 - x[0] + noise * rng.random()
    )
    options = {"evaluated": (X, X * [1, -1]), "max_evaluations": 0, "on_error": on_error}
    history = ag.minimize(problem, **options, **SIZE).history
    np.testing.assert_allclose(history["g1"], 0.4 - X[:, 0], atol=1e-6)


def test_a_design_that_failed_is_not_the_one_evaluated_again():
    calls, X = [], np.linspace(0, 1, 12)[:, None]
    F = np.where(X > 0.2, X * [1, -1], np.nan)
    ag.minimize(plain(0.4, calls), evaluated=(X, F), max_evaluations=0, **SIZE)
    assert len(calls) == 1 and calls[0] > 0.2


@pytest.mark.parametrize("variable", ["a", "g1", "h1"])
@pytest.mark.parametrize("named", ["stress", "g1", "g2", "h1", "optimal", "f1"])
@pytest.mark.parametrize("output", ["note", "g1", "g2", "g3", "h1"])
def test_a_history_goes_in_whatever_its_columns_are_called(variable, named, output):
    def f(**x):
        a = x[variable]
        return {output: 7.0, "cost": a, "mass": x["b"] - a, named: a - 0.9}

    problem = ag.Problem(
        f,
        variables={variable: (0, 1), "b": (0, 1)},
        objectives=["cost", "mass"],
        constraints=[named, lambda **x: 0.3 - x["b"]],
    )
    history = ag.minimize(problem, generations=0, **SIZE).history
    with warnings.catch_warnings(action="error"):
        again = ag.minimize(problem, evaluated=history, max_evaluations=0, **SIZE)
    assert again.history.equals(history)
