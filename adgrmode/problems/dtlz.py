"""DTLZ1 to DTLZ7 (Deb, Thiele, Laumanns and Zitzler, 2005)."""

import numpy as np

from adgrmode.kernels.jit import Floats, kernel
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.shapes import CONCAVE_DTLZ, LINEAR, shape


class DTLZ(NamedProblem):
    """One DTLZ problem, with the sizes and budget of the paper's Table 1."""

    def __init__(self, number: int, n_obj: int) -> None:
        n_var = n_obj - 1 + {1: 5, 7: 20}.get(number, 10)
        super().__init__(f"DTLZ{number}", np.zeros(n_var), np.ones(n_var), n_obj)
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
def _distance(x: Floats, number: int) -> float:
    """The function g of the distance variables."""
    g = 0.0
    for value in x:
        if number == 1 or number == 3:
            g += 100 * (1 + (value - 0.5) ** 2 - np.cos(20 * np.pi * (value - 0.5)))
        elif number == 6:
            g += value**0.1
        elif number == 7:
            g += 9 * value / len(x)
        else:
            g += (value - 0.5) ** 2
    return g


@kernel
def dtlz(X: Floats, number: int, m: int) -> Floats:
    """The (n, m) objectives of (n, D) points."""
    n = len(X)
    g, position = np.empty(n), np.empty((n, m - 1))
    for row in range(n):
        g[row] = _distance(X[row, m - 1 :], number)
        for i in range(m - 1):
            x = X[row, i]
            if number == 4:
                x = x**100.0
            elif (number == 5 or number == 6) and i > 0:
                x = (1 + 2 * g[row] * x) / (2 * (1 + g[row]))
            position[row, i] = x
    if number == 7:
        F = np.empty((n, m))
        for row in range(n):
            F[row, m - 1] = (2 + g[row]) * m
            for i in range(m - 1):
                F[row, i] = x = position[row, i]
                F[row, m - 1] -= x * (1 + np.sin(3 * np.pi * x))
        return F
    F = shape(position, LINEAR if number == 1 else CONCAVE_DTLZ)
    for row in range(n):
        for k in range(m):
            F[row, k] *= (1 + g[row]) * (0.5 if number == 1 else 1.0)
    return F


def _patches(size: int, dimensions: int) -> Floats:
    """Even points on DTLZ7's optimal positions, the two extreme corners among them.

    A position is optimal where x (1 + sin 3 pi x) exceeds all its earlier values.
    """
    from scipy.optimize import brentq
    from scipy.stats import qmc

    def gain(x: float) -> float:
        return float(x * (1 + np.sin(3 * np.pi * x)))

    def slope(x: float) -> float:
        return float(1 + np.sin(3 * np.pi * x) + 3 * np.pi * x * np.cos(3 * np.pi * x))

    first_peak, second_peak = brentq(slope, 0.2, 0.3), brentq(slope, 0.8, 0.9)
    resume = brentq(lambda x: gain(x) - gain(first_peak), 0.5, 0.8)
    unit = np.vstack([qmc.Halton(dimensions, scramble=False).random(size - 1), np.ones(dimensions)])
    along = unit * (first_peak + second_peak - resume)
    return np.where(along <= first_peak, along, along - first_peak + resume)
