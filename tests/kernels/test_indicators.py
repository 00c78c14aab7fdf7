import numpy as np
import pytest

from adgrmode.kernels.indicators import epsilon_fitness, shifted_distance


def plain_epsilon_fitness(F):
    with np.errstate(over="ignore"):
        terms = np.exp(-(F[:, None] - F).max(axis=2) / 0.05)
        np.fill_diagonal(terms, 0)
        return -terms.sum(axis=0)


def test_epsilon_fitness(pool):
    expected = plain_epsilon_fitness(pool)
    np.testing.assert_allclose(epsilon_fitness(pool), expected, rtol=1e-12, atol=1e-305)


def test_epsilon_fitness_over_the_whole_range_of_exp():
    for gap in np.r_[np.linspace(0, 80, 500), 1e3, 1e150]:
        F = np.array([[0, 0], [gap, gap]])
        expected = plain_epsilon_fitness(F)
        np.testing.assert_allclose(epsilon_fitness(F), expected, rtol=1e-12, atol=1e-305)
    assert epsilon_fitness(F).tolist() == [0, -np.inf]


@pytest.mark.parametrize("width", [30, 69, 71, 500])
def test_epsilon_fitness_on_both_sides_of_where_its_factors_overflow(width):
    F = np.random.default_rng(0).random((70, 3)) + 1000
    F[0, 0], F[1, 1] = 1000 + width, 1001 - width
    np.testing.assert_allclose(
        epsilon_fitness(F), plain_epsilon_fitness(F), rtol=1e-12, atol=1e-305
    )


@pytest.mark.parametrize("preceding", [True, False])
def test_shifted_distance(pool, preceding):
    expected = [
        min(
            (
                np.linalg.norm(np.maximum(y - x, 0))
                for j, y in enumerate(pool)
                if j != i and (j < i or not preceding)
            ),
            default=np.inf,
        )
        for i, x in enumerate(pool)
    ]
    np.testing.assert_allclose(shifted_distance(pool, preceding), expected, rtol=1e-13)
