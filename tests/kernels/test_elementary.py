"""Each function against mpmath, to the error that its docstring states."""

import mpmath
import numpy as np
import pytest

from adgrmode.kernels import elementary

RNG = np.random.default_rng(0)
SIZE = 3001  # not whole blocks


def ulps(ours, exact, *arguments):
    with mpmath.workprec(120):
        wanted = [exact(*map(mpmath.mpf, row)) for row in zip(*arguments, strict=True)]
        errors = [float(abs(mpmath.mpf(a) - b)) for a, b in zip(ours, wanted, strict=True)]
    return np.array(errors) / np.spacing(np.abs([float(value) for value in wanted]))


def spread(low, high):
    return np.exp(RNG.uniform(np.log(low), np.log(high), SIZE))


ANGLES = np.r_[RNG.uniform(-400, 400, SIZE), spread(1e-20, 1e5), np.arange(1, 999) * np.pi / 2]


@pytest.mark.parametrize(
    ("name", "exact", "x", "limit"),
    [
        ("exp", mpmath.exp, np.r_[RNG.uniform(-660, 709, SIZE), RNG.normal(size=SIZE)], 3),
        (
            "log",
            mpmath.log,
            np.r_[spread(5e-324, 1e308), spread(0.5, 2), 1 - spread(1e-16, 0.1)],
            3,
        ),
        ("sin", mpmath.sin, ANGLES, 3),
        ("cos", mpmath.cos, ANGLES, 3),
        ("arcsin", mpmath.asin, np.r_[RNG.random(SIZE), spread(1e-30, 1), 0.5, 1], 4),
    ],
)
def test_error(name, exact, x, limit):
    assert ulps(getattr(elementary, name)(x), exact, x).max() <= limit


def test_power():
    x, y = np.r_[spread(1e-5, 1e5), spread(0.9, 1.1)], np.r_[spread(0.02, 50), spread(0.02, 50)]
    assert (ulps(elementary.power(x, y), mpmath.power, x, y) <= 3 + 4 * abs(y * np.log(x))).all()


@pytest.mark.parametrize("n", [1, 21, 100])
def test_whole_power(n):
    x = spread(0.01, 2)
    assert ulps([elementary.whole_power(v, n) for v in x], lambda v: v**n, x).max() <= n


def test_the_values_that_bounds_reach_are_exact():
    assert elementary.power(np.array([0.0, 1]), 0.02).tolist() == [0, 1]
    assert elementary.exp(np.array([-np.inf, -800, 0, 800])).tolist() == [0, 0, 1, np.inf]
    sines, cosines = elementary.sin_cos(np.array([[0, np.pi / 2]]))
    assert sines.tolist() == [[0, 1]] and cosines.tolist() == [[1, 6.123233995736766e-17]]
    assert elementary.power(np.empty(0), 2.0).shape == (0,)
