"""DTLZ1 to DTLZ7 (Deb, Thiele, Laumanns and Zitzler, 2005)."""

from collections.abc import Callable

import numpy as np

from adgrmode.kernels.elementary import cos, power, sin, sin_cos, whole_power
from adgrmode.kernels.geometry import row_sums
from adgrmode.kernels.jit import Floats, kernel
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.shapes import CONCAVE_DTLZ, LINEAR, shape, take_columns


class DTLZ(NamedProblem):
    """One DTLZ problem, with the sizes and budget of the paper's Table 1.

    ``k`` replaces the table's number of distance variables, and then shows in the name.
    """

    def __init__(self, number: int, n_obj: int, k: int | None = None) -> None:
        n_var = n_obj - 1 + (k or {1: 5, 7: 20}.get(number, 10))
        name = f"DTLZ{number}-k{k}" if k else f"DTLZ{number}"
        super().__init__(name, np.zeros(n_var), np.ones(n_var), n_obj)
        self.number = number
        self.generations = {1: 500, 3: 600}.get(number, 250)

    def _objectives(self, X: Floats) -> Floats:
        return dtlz(X, self.number, self.n_obj)

    def _compute_front(self) -> Floats:
        if self.number == 1:
            return self._simplex() / 2
        if self.number <= 4:
            return self._sphere()
        if self.number <= 6:
            # The degenerate curve, by convention: beyond M = 3 the front has other parts too.
            position = np.full((self._front_size, self.n_obj - 1), 0.5)
            position[:, 0] = np.linspace(0, 1, self._front_size)
            return shape(position, CONCAVE_DTLZ)
        position = _patches(self._front_size, self.n_obj - 1)
        return self._objectives(np.hstack([position, np.zeros((len(position), 20))]))


@kernel
def _distance(X: Floats, number: int) -> Floats:
    """The function g of each row of distance variables."""
    if number == 1 or number == 3:
        return row_sums(100 * (1 + (X - 0.5) * (X - 0.5) - cos(20 * np.pi * (X - 0.5))))
    if number == 6:
        return row_sums(power(X, 0.1))
    if number == 7:
        return row_sums(9 * X / X.shape[1])
    return row_sums((X - 0.5) * (X - 0.5))


@kernel
def dtlz(X: Floats, number: int, m: int) -> Floats:
    """The (n, m) objectives of (n, D) points."""
    n, d = X.shape
    position, g = take_columns(X, 0, m - 1), _distance(take_columns(X, m - 1, d), number)
    if number == 4:
        for row in range(n):
            for i in range(m - 1):
                position[row, i] = whole_power(position[row, i], 100)
    if number == 5 or number == 6:
        for row in range(n):
            for i in range(1, m - 1):
                position[row, i] = (1 + 2 * g[row] * position[row, i]) / (2 * (1 + g[row]))
    if number == 7:
        F, wave = np.empty((n, m)), sin(3 * np.pi * position)
        for row in range(n):
            F[row, m - 1] = (2 + g[row]) * m
            for i in range(m - 1):
                F[row, i] = x = position[row, i]
                F[row, m - 1] -= x * (1 + wave[row, i])
        return F
    F = shape(position, LINEAR if number == 1 else CONCAVE_DTLZ)
    for row in range(n):
        for k in range(m):
            F[row, k] *= (1 + g[row]) * (0.5 if number == 1 else 1.0)
    return F


def _root(rising: Callable[[Floats], Floats], start: float, end: float) -> Floats:
    """Where ``rising`` crosses zero, by bisection: SciPy's last bits depend on the CPU."""
    low, high = np.array([start]), np.array([end])
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle)[0] < 0 else (low, middle)
    return high


def _patches(size: int, dimensions: int) -> Floats:
    """Even points on DTLZ7's optimal positions, the two extreme corners among them.

    A position is optimal where x (1 + sin 3 pi x) exceeds all its earlier values.
    """
    from scipy.stats import qmc

    def gain(x: Floats) -> Floats:
        return x * (1 + sin(3 * np.pi * x))

    def fall(x: Floats) -> Floats:
        sine, cosine = sin_cos(3 * np.pi * x)
        return -(1 + sine + 3 * np.pi * x * cosine)

    first_peak, second_peak = _root(fall, 0.2, 0.3), _root(fall, 0.8, 0.9)
    resume = _root(lambda x: gain(x) - gain(first_peak), 0.5, 0.8)
    unit = np.vstack([qmc.Halton(dimensions, scramble=False).random(size - 1), np.ones(dimensions)])
    along = unit * (first_peak + second_peak - resume)
    return np.where(along <= first_peak, along, along - first_peak + resume)
