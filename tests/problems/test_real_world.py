import itertools
import json

import moocore
import numpy as np
import pytest

import adgrmode as ag

in_suite = pytest.mark.parametrize("name", ["RCBD", "PVD", "GTD"])
UNIT = ["PVD-unit", "HCD-unit", "GTD-unit"]


@in_suite
def test_values_are_the_suites(name, reference):
    values = json.loads((reference / "real_world_values.json").read_text())[name]
    np.testing.assert_allclose(ag.get_problem(name).evaluate(values["X"]), values["F"], rtol=1e-12)


@in_suite
def test_front_is_as_good_as_the_suites(name, reference):
    problem, theirs = ag.get_problem(name), np.loadtxt(reference / f"front_{name}.dat")
    ours = problem.pareto_front()
    assert ag.igd_plus(ours, theirs) < 1e-3 and ag.igd_plus(theirs, ours) < 1e-3
    assert ag.hypervolume(ours, ours) == pytest.approx(ag.hypervolume(theirs, theirs), abs=2e-3)


@pytest.mark.parametrize("name", ["RCBD", "PVD", "GTD", "HCD"])
def test_no_random_design_beats_the_front(name):
    problem = ag.get_problem(name)
    front = problem.pareto_front()
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (50_000, problem.n_var))
    rivals = moocore.filter_dominated(problem.evaluate(X)) + 1e-4 * np.ptp(front, axis=0)
    assert moocore.is_nondominated(np.vstack([front, rivals]))[: len(front)].all()


def test_the_hatch_cover():
    problem = ag.get_problem("HCD")
    front = problem.pareto_front()  # the suite publishes its ideal and nadir points
    assert front.min(axis=0).tolist() == [60.5, 0]
    assert front.max(axis=0) == pytest.approx([481.608, 44.282], abs=0.005)
    violations = 4500 / 700 - 1, 1800 / 450 - 1, 0, 0
    assert problem.evaluate([1, 1]) == pytest.approx([121, sum(violations)])


@pytest.mark.parametrize("name", UNIT)
def test_the_unit_box_changes_the_bounds_alone(name):
    unit, stated = ag.get_problem(name), ag.get_problem(name.removesuffix("-unit"))
    assert set(unit.lower) == {0} and set(unit.upper) == {1}
    assert np.array_equal(unit.pareto_front(), stated.pareto_front())
    assert np.array_equal(unit.evaluate(stated.upper), stated.evaluate(stated.upper))


@pytest.mark.parametrize("name", ["RCBD", "PVD", "GTD", "HCD", *UNIT])
def test_corners_are_finite(name):
    problem = ag.get_problem(name)
    corners = list(itertools.product(*zip(problem.lower, problem.upper, strict=True)))
    assert np.isfinite(problem.evaluate(corners)).all()
