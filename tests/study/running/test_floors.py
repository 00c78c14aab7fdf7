from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import adgrmode as ag
from adgrmode import get_problem
from adgrmode_study.running import floors, wfg_floor

NUMBERS = range(1, 10)


def solutions(problem, count):
    """Random variables, many of them tiny or at a bound, where WFG's extremes lie."""
    rng = np.random.default_rng(1)
    X = rng.random((count, problem.n_var)) ** (10 ** rng.uniform(-3, 2, (count, 1)))
    X[::2, : problem.n_obj - 1] = rng.random((count // 2, problem.n_obj - 1)) ** rng.uniform(0, 9)
    return X


@pytest.mark.parametrize("n_obj", [2, 3, 6])
@pytest.mark.parametrize("number", NUMBERS)
def test_no_solution_is_ruled_out_by_the_bound(number, n_obj):
    problem = get_problem(f"WFG{number}-unit", n_obj)
    F = problem.evaluate(solutions(problem, 4000))
    assert wfg_floor.distances(problem, F[:30], 100)[1].max() < 1e-9
    points = np.random.default_rng(2).uniform(-1, 2 * n_obj, (30, n_obj))
    for splits in (3, 100):
        assert (
            wfg_floor.distances(problem, points, splits)[1] <= cdist(points, F).min(1) + 1e-9
        ).all()


@pytest.mark.parametrize("number", [1, 2, 3, 6])
def test_search_and_bound_meet_brute_force(number):
    problem = get_problem(f"WFG{number}-unit", 2)
    first, rest = np.meshgrid(np.linspace(0, 1, 1500), np.linspace(0, 1, 60))
    # Distance variables that are equal after scaling, and as large as their bounds allow.
    group = {2: 2, 3: 2, 6: 10}.get(number, 1)
    i = np.arange(2, 12)
    best = i / np.repeat(i[group - 1 :: group], group)
    X = np.column_stack([first.ravel() ** (50 if number == 1 else 1), np.outer(rest, best)])
    points = problem.pareto_front()[::25]
    brute = cdist(points, problem.evaluate(X)).min(axis=1)
    found, bound = wfg_floor.distances(problem, points, 1000)
    assert (bound <= brute + 1e-9).all()
    assert found == pytest.approx(brute, rel=2e-3) and bound == pytest.approx(brute, rel=2e-3)


@pytest.mark.parametrize("number", [4, 5, 7])
def test_the_search_in_the_variables_meets_the_bound(number):
    floor = floors.attainable(get_problem(f"WFG{number}-unit", 2))
    assert floor.bound <= min(floor.first, floor.second)
    assert max(floor.first, floor.second) < 1.05 * floor.bound


@pytest.mark.parametrize("number", [2, 3, 6])
def test_a_close_floor_moves_with_a_good_sets_igd_when_the_reference_points_change(number):
    problem = get_problem(f"WFG{number}-unit", 3)
    front, F = problem.pareto_front(), ag.minimize(problem, "VaEA", seed=0, progress=False).F
    found, part = wfg_floor.distances(problem, front, 50)[0], front[:, 2] > np.median(front[:, 2])
    factor = ag.igd(F, front[part]) / ag.igd(F, front)
    assert factor < 0.9
    assert found[part].mean() / found.mean() == pytest.approx(factor, rel=0.02)


def test_a_problem_that_the_bound_does_not_describe_is_refused():
    with pytest.raises(ValueError, match=r"not searched in \[0, 1\]"):
        floors.attainable(get_problem("WFG4", 2))
    changed = get_problem("WFG6-unit", 2)
    changed.pareto_front()
    changed.f = lambda X: get_problem("WFG6", 2).evaluate(X * 2 * np.arange(1, 12))
    with pytest.raises(RuntimeError, match="not the problem"):
        floors.attainable(changed)


def test_points_on_a_line_are_placed_at_the_medians_of_equal_parts():
    line = np.column_stack([np.arange(90.0), np.zeros(90)])
    floor, exact = floors.placed(line, 10), np.abs(np.arange(-4, 5)).mean()
    assert exact - 1e-9 <= min(floor[:2]) and max(floor[:2]) < 1.03 * exact
    assert 0.5 * exact < floor.bound <= exact
    assert floors.placed(line, 90) == (0, 0, 0)


@pytest.mark.parametrize("seed", range(3))
def test_bound_and_searches_enclose_the_best_of_all_partitions(seed):
    front = np.random.default_rng(seed).random((7, 3))

    def cost(part):
        def total(centre):
            return cdist([centre], part).sum()

        return min(minimize(total, part.mean(axis=0)).fun, *map(total, part))

    parts = [list(c) for n in (1, 2, 3) for c in combinations(range(7), n)]
    exact = min(cost(front[p]) + cost(np.delete(front, p, axis=0)) for p in parts) / 7
    floor = floors.placed(front, 2)
    assert 0 < floor.bound <= exact <= min(floor[:2]) + 1e-6
    assert min(floor[:2]) < 1.05 * exact  # the searches are local
