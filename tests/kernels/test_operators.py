import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from scipy.stats import ks_2samp

from adgrmode.kernels import operators, rng

N = 20_000
BOUNDS = np.array([[0.0, -1, 5, 0], [1, 3, 5, 10]])
X = np.random.default_rng(0).uniform(*BOUNDS, (50, 4))


def test_differential():
    base, leader, r1, r2 = np.random.default_rng(1).integers(50, size=(4, 50))
    expected = X[base] + 0.5 * (X[leader] - X[base]) + 0.5 * (X[r1] - X[r2])
    assert (operators.differential(X, base, leader, r1, r2, 0.5) == expected).all()


def test_binomial():
    V, draws = X[::-1] * 2, rng.uniforms(rng.stream(1), 50, 5)
    taken = (draws[:, 1:] < 0.3) | (np.arange(4) == (draws[:, :1] * 4).astype(int))
    expected = np.where(taken, V.clip(*BOUNDS), X)
    assert (operators.binomial(rng.stream(1), X, V, np.full(50, 0.3), BOUNDS) == expected).all()


def test_mutation_has_pymoos_distribution():
    parents = np.tile([0.02, 2.9, 5, 4], (N, 1))
    ours = operators.polynomial_mutation(rng.stream(1), parents, BOUNDS)
    settings = np.full(N, 20.0), np.full(N, 0.25), False
    theirs = mut_pm(parents, *BOUNDS, *settings, random_state=np.random.default_rng(1))
    assert ks_2samp(ours, theirs).pvalue.min() > 0.001


def test_bounded_sbx_has_pymoos_distribution():
    pair, first = np.array([[0.01, 2.9, 5, 4], [0.5, 0, 5, 6]]), np.zeros(N, int)
    ours = operators.sbx(rng.stream(1), pair, first, first + 1, BOUNDS, True)
    settings = (np.full((N, 1), value) for value in (20.0, 0.5, 0.5))
    parents = np.repeat(pair[:, None], N, axis=1)
    theirs = cross_sbx(parents, *BOUNDS, *settings, random_state=np.random.default_rng(1))
    assert ks_2samp(ours[:N], theirs[0]).pvalue.min() > 0.001
    assert ks_2samp(ours[N:], theirs[1]).pvalue.min() > 0.001


def test_sbx_has_the_closed_form_spread():
    pair, first = np.array([[-1.0], [1.0]]), np.zeros(N, int)
    U = operators.sbx(rng.stream(1), pair, first, first + 1, np.array([[-9.0], [9]]), False)[:, 0]
    np.testing.assert_allclose(U[:N], -U[N:])
    spread = np.abs(U[:N][U[:N] != -1])
    assert len(spread) / N == pytest.approx(0.5, abs=0.015)
    assert (spread < 0.95).mean() == pytest.approx(0.5 * 0.95**21, abs=0.015)
    assert (spread > 1.05).mean() == pytest.approx(0.5 / 1.05**21, abs=0.015)


def test_restricted_differential():
    state, span, expected = rng.stream(2), BOUNDS[1] - BOUNDS[0], X.copy()
    a, b = rng.distinct_others(state, 50, 2)
    for i, j in np.ndindex(X.shape):
        if rng.uniform(state) < 0.6:
            step = X[a[i], j] - X[b[i], j]
            if rng.uniform(state) < 1 / 4:
                u = rng.uniform(state)
                step += span[j] * np.sign(u - 0.5) * (1 - (2 * min(u, 1 - u)) ** (1 / 21))
            expected[i, j] += np.clip(step, -span[j] / 2, span[j] / 2)
    ours = operators.restricted_differential(rng.stream(2), X, 0.6, BOUNDS)
    np.testing.assert_allclose(ours, expected.clip(*BOUNDS))
