import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest

import adgrmode as ag

SMALL = {"pop_size": 12, "generations": 10, "seed": 1, "history": True}


def two(x):
    return x[0], 10 + x[0]


def test_history_holds_every_call_and_marks_the_optimal(beam, dominates):
    problem = beam()
    result = ag.minimize(problem, **SMALL)
    history = result.history
    assert list(history.iloc[:, :3].itertuples(index=False, name=None)) == problem.calls
    feasible = (history["stress"] <= 0).to_numpy()
    beaten = dominates(history[problem.objectives].to_numpy() * [1, -1])[feasible].any(axis=0)
    assert list(history["optimal"]) == list(feasible & ~beaten) and not feasible.all()
    plain = ag.minimize(problem, **SMALL | {"history": False})
    assert np.array_equal(plain.X, result.X)
    with pytest.raises(AttributeError, match="history=True"):
        plain.plot_progress()


def test_a_callbacks_history_stays_as_it_was(beam):
    results = []
    ag.minimize(beam(), callback=results.append, **SMALL)
    assert [len(result.history) for result in results] == list(range(12, 133, 12))


def test_names_that_collide_lose_no_column():
    def f(size):
        return {"size": 2 * size, "optimal": -size, "g1": "mine"}

    described = {"objectives": ["size", "optimal"], "constraints": lambda size: -size}
    problem = ag.Problem(f, variables={"size": (0, 1)}, **described)
    history = ag.minimize(problem, **SMALL).history
    assert list(history) == ["size", "size.1", "optimal", "g1", "g1.1", "optimal.1"]
    assert ag.minimize(problem, evaluated=history, **SMALL).history[:132].equals(history)


def test_the_population_is_reported_in_the_users_signs():
    population = ag.minimize(ag.Problem(two, [0], [1], maximize=[1]), **SMALL).population
    assert np.array_equal(population.reported, np.c_[two(population.X.T)])


def test_a_result_loads_where_its_code_does_not_exist(tmp_path):
    writer = """
import enum, pickle, sys, adgrmode as ag
Wood = enum.Enum("Wood", "oak pine")
def f(x, wood):
    return {"a": x, "b": wood.value - x, "used": wood}
variables = {"x": (0, 1), "wood": Wood}
problem = ag.Problem(f, variables=variables, objectives=["a", "b"], constraints=lambda x: x - 0.5)
result = ag.minimize(problem, pop_size=8, generations=9, seed=1, history=True)
sys.stdout.buffer.write(pickle.dumps(result))
"""
    result = pickle.loads(subprocess.check_output([sys.executable, "-c", writer]))
    frame = result.to_frame()
    assert set(frame["wood"]) == set(frame["used"]) == set(result.X[:, 1]) == {"Wood.oak"}
    assert len(result.history) == 80 and frame["g1"].equals(frame["x"] - 0.5)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).X, result.X)
    with pytest.raises(ValueError, match="functions are not here"):
        result.problem.evaluate(result.X)


def test_functions_that_can_come_along_do():
    result = pickle.loads(pickle.dumps(ag.minimize("DTLZ2", **SMALL)))
    assert np.array_equal(result.problem.evaluate(result.X), result.F)
    result = copy.deepcopy(ag.minimize(ag.Problem(lambda x: two(x), [0], [1]), **SMALL))
    assert np.array_equal(result.problem.evaluate(result.X), result.F)


@pytest.mark.parametrize("m", [2, 5])
def test_progress_is_the_hypervolume_so_far(m):
    result = ag.minimize(ag.get_problem("DTLZ2", m), **SMALL | {"generations": 40})
    counts, shares = result.plot_progress().lines[0].get_data()
    F = result.history[result.objectives].to_numpy()
    volumes = np.array([ag.hypervolume(F[:n], F[result.history["optimal"]]) for n in counts])
    assert counts[-1] == 492 and shares == pytest.approx(volumes / volumes[-1], abs=0.01)


def test_progress_without_a_feasible_point():
    with pytest.warns(RuntimeWarning, match="No feasible"):
        result = ag.minimize(ag.Problem(two, [0], [1], constraints=lambda x: 1 + x), **SMALL)
    assert result.plot_progress().lines[0].get_ydata()[-1] == result.history["g1"].min()
    assert not result.history["optimal"].any()
