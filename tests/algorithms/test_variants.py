"""The options and the algorithm that the fitted reading uses."""

import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms import nsga3, spear
from adgrmode.algorithms.mode_one_to_one import OneToOneMODE
from adgrmode.kernels.directions import niche_directions
from adgrmode.kernels.rng import stream


def search(n, d, seed=1):
    return ag.Search(stream(seed), np.array([np.zeros(d), np.ones(d)]), n, 0.5, {})


def test_a_child_replaces_its_parent_if_nowhere_worse():
    parents, children = [[1, 1]] * 5, [[1, 1], [0, 1], [0, 2], [9, 9], [0, 0]]
    violation = np.array([0, 0, 0, 1, 0, 0, 0, 0, 0, 1.0])
    pool = OneToOneMODE().admit(np.array(parents + children, float), violation)
    assert pool.tolist() == [5, 6, 2, 8, 4]


def test_one_to_one_crossover_forces_nothing_and_repairs_to_the_lower_bound():
    X = np.random.default_rng(0).uniform(0.6, 1, (5000, 3))
    lower, nearest = (OneToOneMODE(r).vary(X, X, search(*X.shape)) for r in ("lower", "nearest"))
    assert (lower == X).all(axis=1).mean() == pytest.approx(0.8**3, abs=0.02)
    assert (nearest > 1).any() and np.array_equal(lower, np.where(nearest > 1, 0, nearest))


@pytest.mark.parametrize(("tournament", "mean"), [(False, 1 / 2), (True, 1 / 3)])
def test_the_tournament_takes_the_smaller_of_two(tournament, mean):
    X = np.random.default_rng(0).random((8000, 1)).repeat(20, axis=1)
    children = nsga3.NSGA3(tournament=tournament).vary(X, X[:, :2].copy(), search(*X.shape))
    assert children.mean() == pytest.approx(mean, abs=0.015)


def test_the_geometric_schedule():
    algorithm = ag.get_algorithm("ad-GrMODE5*", schedule="geometric")
    shares = np.arange(251) / 250
    assert [algorithm.divisions_at(t) for t in shares] == np.round(2 * 10**shares).tolist()
    assert ag.get_algorithm("ad-GrMODE5", schedule="geometric").divisions_at(0.3) == 20


def test_the_floor_lifts_only_the_zero_weights():
    plain, floored = (niche_directions(5, 126, floor) for floor in (0, 1e-6))
    assert plain.min() == 0 and floored.min() > 9e-7 and np.abs(plain - floored).max() < 3e-6


@pytest.mark.parametrize("m", [2, 3, 8])
def test_the_widest_gap_between_directions(m):
    W = niche_directions(m, 60, 0)
    expected = np.arccos((W @ W.T - 2 * np.eye(len(W))).max(axis=1).min())
    assert spear._widest_gap(W) == pytest.approx(expected)


@pytest.mark.parametrize("m", [2, 5, 10])
def test_the_plane_is_lapacks(m):
    points = np.random.default_rng(m).random((m, m)) * (1 - np.eye(m))
    np.testing.assert_allclose(nsga3._plane(points), np.linalg.solve(points, np.ones(m)), rtol=1e-9)
