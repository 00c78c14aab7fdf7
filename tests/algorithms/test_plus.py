import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import adgrmode as ag
from adgrmode.algorithms import plus


@pytest.mark.parametrize("seed", range(6))
def test_greedy_equals_recomputing_the_fitness(seed):
    F, alive = np.random.default_rng(seed).random((40 + 9 * seed, 3 + seed)), {}

    def fitness(x):
        others = F[[y for y in alive if y != x]]
        return -np.exp(np.minimum(-(others - F[x]).max(axis=1) / 0.05, 20)).sum()

    alive = list(range(len(F)))
    while len(alive) > 20:
        alive.remove(min(alive[4:], key=fitness))
    left, values = plus.greedy(F, 0.05, 4, 20)
    assert left.tolist() == alive
    np.testing.assert_allclose(values, [fitness(x) for x in alive], atol=1e-6)


def test_damped():
    span, seen = np.array([0, 2, 2, 2, 2.0]), np.array([5, -1, 4, 1e9, 1e-9])
    np.testing.assert_allclose(plus.damped(span, seen), [5, 2, 2**1.1, 2**1.2, 2**0.8])


def test_crossover_success():
    wide, survivors = np.array([True, False, False, True]), np.array([0, 4, 5, 7])
    np.testing.assert_allclose(plus.updated_success(np.zeros(2), wide, survivors), [0.05, 0.1])
    shares = [plus.wide_share(np.array(s)) for s in ([0.2, 0.1], [1.0, 0], [0, 1.0], [0.0, 0])]
    assert shares == pytest.approx([1 / 9, 0.05, 0.9, 0.05])


@pytest.mark.parametrize("name", ["DTLZ1", "DTLZ7", "WFG4"])
def test_units_do_not_matter(name):
    base = ag.get_problem(name)

    def run(scale, shift, seed):
        problem = ag.Problem(
            lambda X: base.evaluate(X) * scale + shift, base.lower, base.upper, vectorized=True
        )
        return ag.minimize(problem, pop_size=60, generations=300, seed=seed).X

    assert np.array_equal(run([2.0**20, 1, 2.0**-20], 0, 1), run(1, 0, 1))
    plain, moved = (
        [ag.hypervolume(base.evaluate(run(*units, seed)), base) for seed in range(12)]
        for units in ((1, 0), ([1e6, 1, 1e-6], [0, -1e4, 1]))
    )
    assert mannwhitneyu(plain, moved).pvalue > 0.01
    assert np.median(moved) == pytest.approx(np.median(plain), abs=0.005)


def test_adaptive_crossover_solves_a_rotated_valley():
    basis = np.linalg.qr(np.random.default_rng(1).normal(size=(8, 8)))[0] * np.logspace(0, 1.5, 8)

    def valley(X):
        return np.column_stack([((X @ basis - c * np.eye(8)[0]) ** 2).sum(axis=1) for c in (0, 1)])

    t = np.linspace(0, 1, 99)
    problem = ag.Problem(valley, np.full(8, -2), 2, vectorized=True, front=np.c_[t, 1 - t] ** 2)
    adaptive, fixed = (
        ag.igd_plus(ag.minimize(problem, ag.AdGrMODEPlus(adaptive_crossover=a), seed=1).F, problem)
        for a in (True, False)
    )
    assert adaptive < 0.02 < 0.1 < fixed


def test_greedy_is_the_same_without_its_table():
    F = np.random.default_rng(0).random((plus.TABLED_UP_TO + 9, 3))
    terms = np.exp(np.minimum(-(F[:, None] - F).max(axis=2) / 0.05, 20))
    np.fill_diagonal(terms, 0)
    alive = np.ones(len(F), bool)
    for _ in range(30):
        alive[np.argmax(np.where(alive, alive @ terms, -np.inf))] = False
    left, values = plus.greedy(F, 0.05, 0, len(F) - 30)
    assert left.tolist() == np.flatnonzero(alive).tolist()
    np.testing.assert_allclose(values, -(alive @ terms)[alive], rtol=1e-6)
