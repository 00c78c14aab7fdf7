import numpy as np
import pytest
from scipy.stats import kstest

from adgrmode.kernels.breeding import advances, breed, credited
from adgrmode.kernels.rng import stream


def children(X, shares, count=None, bound=99.0):
    n, d = X.shape
    guides = tuple(np.random.default_rng(1).integers(n, size=(3, n)))
    bounds, shares = np.array([[-bound] * d, [bound] * d]), np.array(shares, float)
    scaled, merit = X[:, :2].copy(), X[:, 0].copy()
    return *breed(stream(1), X, scaled, (*guides, merit), shares, count or n, bounds), guides


def test_operators_are_drawn_by_their_shares_and_change_what_they_should():
    X = np.random.default_rng(0).random((4000, 20))
    U, used, (leader, r1, r2) = children(X, [0.1, 0.2, 0.3, 0.4])
    assert np.bincount(used) / 4000 == pytest.approx([0.1, 0.2, 0.3, 0.4], abs=0.03)
    changed = [(U != X)[used == k].sum(axis=1).mean() for k in range(4)]
    assert changed == pytest.approx([1 + 19 * 0.15, 20, 1 + 19 * 0.5, 1], rel=0.06)
    narrow = (U != X) & (used == 0)[:, None]
    np.testing.assert_allclose(U[narrow], ((X + X[leader] + X[r1] - X[r2]) / 2)[narrow], atol=1e-12)


def test_sbx_spreads_with_index_15():
    X = np.repeat([[-1.0], [1.0]], 20, axis=0).repeat(500, axis=1)
    U = children(X, [0, 0, 1, 0])[0]
    spread = np.abs(U[U != X])
    assert kstest(spread, lambda b: np.where(b < 1, b**16 / 2, 1 - b**-16 / 2)).pvalue > 0.01


def test_sbx_mates_with_the_better_of_two():
    X = np.repeat([[-1.0], [1.0]], 2000, axis=0).repeat(30, axis=1)
    U = children(X, [0, 0, 1, 0])[0]
    crossed = (U != X).sum(axis=1) > 1
    assert [crossed[:2000].mean(), crossed[2000:].mean()] == pytest.approx([0.75, 0.25], abs=0.04)


def test_only_the_wide_step_stops_short_of_the_bounds():
    X = np.random.default_rng(0).uniform(-1, 1, (2000, 20))
    U, used, _ = children(X, [0.25] * 4, bound=1.0)
    assert np.abs(U).max() == 1 and set(used[(np.abs(U) == 1).any(axis=1)]) == {0, 2, 3}


def test_fewer_children_come_from_evenly_spaced_parents():
    X = np.arange(100.0)[:, None].repeat(9, axis=1)
    parents = np.median(children(X, [0, 0, 0, 1], 25)[0], axis=1)
    assert (parents // 4).tolist() == list(range(25))


@pytest.mark.parametrize("n", [1, 32, 45])
def test_advances(n):
    parents, young = np.split(np.random.default_rng(n).random((n + 20, 3)), [n])
    expected = np.maximum((parents - young[:, None]).max(axis=2).min(axis=1), 0)
    assert advances(parents, young).tolist() == expected.tolist()


def test_credited():
    used, survivors, merits = np.array([0, 0, 1, -1]), np.array([1, 3]), np.array([3.0, 1])
    np.testing.assert_allclose(credited(np.ones(3), used, survivors, merits), [0.975, 0.9, 1])
