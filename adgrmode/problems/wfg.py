"""WFG1 to WFG9 (Huband, Hingston, Barone and While, 2006), with k = M - 1 and l = 10."""

import numpy as np

from adgrmode.kernels.elementary import cos, power, sin_cos
from adgrmode.kernels.jit import Floats, kernel
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.shapes import CONCAVE_WFG, CONVEX, LINEAR, shape, take_columns

OPTIMUM = 0.35


class WFG(NamedProblem):
    """One WFG problem, with the sizes and budget of the paper's Table 1.

    With ``unit``, variable i is searched in [0, 1] instead of [0, 2i]. The function and
    the reference front stay those of the full problem, so most of the front is out of reach.
    """

    def __init__(self, number: int, n_obj: int, unit: bool = False) -> None:
        n_var = n_obj - 1 + 10
        upper = np.ones(n_var) if unit else np.arange(2, 2 * n_var + 1, 2, dtype=np.float64)
        super().__init__(f"WFG{number}{'-unit' if unit else ''}", np.zeros(n_var), upper, n_obj)
        self.number = number
        self.generations = {1: 500, 2: 500, 3: 600}.get(number, 250)

    def _objectives(self, X: Floats) -> Floats:
        return _from_parameters(_parameters(X, self.number, self.n_obj), self.number)

    def _compute_front(self) -> Floats:
        if self.number >= 4:
            return self._sphere() * 2 * np.arange(1, self.n_obj + 1)
        if self.number == 3:
            # The degenerate line, by convention: beyond M = 2 the front has other parts too.
            T = np.zeros((self._front_size, self.n_obj))
            T[:, 0] = np.linspace(0, 1, self._front_size)
        else:
            T = _convex_positions(self._simplex(), self.number)
        return np.unique(_from_parameters(T, self.number), axis=0)


@kernel
def _unit(y: float) -> float:
    return min(max(y, 0.0), 1.0)


@kernel
def _linear(y: float) -> float:
    return _unit(abs(y - OPTIMUM) / abs(np.floor(OPTIMUM - y) + OPTIMUM))


@kernel
def _deceptive(y: float) -> float:
    a, b, c = OPTIMUM, 0.001, 0.05
    left = np.floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    right = np.floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return _unit(1 + (abs(y - a) - b) * (left + right + 1 / b))


@kernel
def _multimodal(Y: Floats, hill: float) -> Floats:
    q = np.abs(Y - OPTIMUM) / (2 * (np.floor(OPTIMUM - Y) + OPTIMUM))
    return (1 + cos(122 * np.pi * (0.5 - q)) + 4 * hill * q * q) / (hill + 2)


@kernel
def _flat(y: float) -> float:
    if y < 0.75:
        return _unit(0.8 - 0.8 * (0.75 - y) / 0.75)
    return _unit(0.8 + 0.2 * max(y - 0.85, 0.0) / 0.15)


@kernel
def _non_separable(Y: Floats, row: int, start: int, stop: int) -> float:
    total = 0.0
    for i in range(start, stop):
        gaps = 0.0
        for j in range(start, i):
            gaps += abs(Y[row, i] - Y[row, j])
        total += Y[row, i] + 2 * gaps
    n = stop - start
    half = (n + 1) // 2
    return _unit(total / (half * (1 + 2 * n - 2 * half)))


@kernel
def _put_columns(Y: Floats, start: int, values: Floats) -> None:
    """Write ``values``, clipped to [0, 1], into the columns of ``Y`` from ``start`` on."""
    for row in range(len(Y)):
        for i in range(values.shape[1]):
            Y[row, start + i] = _unit(values[row, i])


@kernel
def _bias_by_others(Y: Floats, number: int, k: int) -> None:
    """WFG7 to 9: bias variables by the mean of those after them (WFG8: before them)."""
    n, d = Y.shape
    start, stop = (0, k) if number == 7 else (k, d) if number == 8 else (0, d - 1)
    u = np.empty((n, stop - start))
    for row in range(n):
        total = 0.0
        for seen in range(d):
            i = seen if number == 8 else d - 1 - seen
            if start <= i < stop:
                u[row, i - start] = total / seen
            total += Y[row, i]
    a = 0.98 / 49.98
    exponents = 0.02 + 49.98 * (a - (1 - 2 * u) * np.abs(np.floor(0.5 - u) + a))
    _put_columns(Y, start, power(take_columns(Y, start, stop), exponents))


@kernel
def _shifted(X: Floats, number: int, k: int) -> Floats:
    """The transitions that keep all D variables: scaled to [0, 1], then biased and shifted."""
    n, d = X.shape
    Y = np.empty((n, d))
    for row in range(n):
        for i in range(d):
            Y[row, i] = X[row, i] / (2 * (i + 1))
    if number >= 7:
        _bias_by_others(Y, number, k)
    if number == 4 or number == 9:
        start, hill = (0, 10.0) if number == 4 else (k, 95.0)
        _put_columns(Y, start, _multimodal(take_columns(Y, start, d), hill))
    if number == 5 or number == 9:
        for row in range(n):
            for i in range(d if number == 5 else k):
                Y[row, i] = _deceptive(Y[row, i])
    elif number != 4:
        for row in range(n):
            for i in range(k, d):
                Y[row, i] = _flat(_linear(Y[row, i])) if number == 1 else _linear(Y[row, i])
    return power(Y, 0.02) if number == 1 else Y


@kernel
def _parameters(X: Floats, number: int, m: int) -> Floats:
    """The transitions: (n, D) variables to m - 1 position parameters and a distance."""
    n, d = X.shape
    k = m - 1
    T, Y = np.empty((n, m)), _shifted(X, number, k)
    paired = number == 2 or number == 3
    for row in range(n):
        for i in range(k):
            T[row, i] = Y[row, i]
        if number == 6 or number == 9:
            T[row, k] = _non_separable(Y, row, k, d)
            continue
        total = weights = 0.0
        for i in range(k, d, 2 if paired else 1):
            weight = i + 1 if number == 1 else 1
            total += weight * (_non_separable(Y, row, i, i + 2) if paired else Y[row, i])
            weights += weight
        T[row, k] = _unit(total / weights)
    return T


@kernel
def _last_objective(x: Floats, number: int) -> Floats:
    """WFG1's mixed shape, or WFG2's disconnected one."""
    if number == 1:
        return np.maximum(1 - x - cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi), 0.0)
    wave = cos(5 * np.pi * x)
    return 1 - x * (wave * wave)


@kernel
def _from_parameters(T: Floats, number: int) -> Floats:
    n, m = T.shape
    position = take_columns(T, 0, m - 1)
    if number == 3:
        for row in range(n):
            for i in range(1, m - 1):
                position[row, i] = T[row, m - 1] * (T[row, i] - 0.5) + 0.5
    F = shape(position, CONVEX if number <= 2 else LINEAR if number == 3 else CONCAVE_WFG)
    if number <= 2:
        for row, value in enumerate(_last_objective(T[:, 0].copy(), number)):
            F[row, m - 1] = value
    for row in range(n):
        for k in range(m):
            F[row, k] = T[row, m - 1] + 2 * (k + 1) * F[row, k]
    return F


def _share(a: Floats, b: Floats) -> Floats:
    """``a / (a + b)``, which orders directions as their angles do; 0 where both are 0."""
    return a / np.where(a + b > 0, a + b, 1.0)


def _convex_positions(rays: Floats, number: int) -> Floats:
    """The parameters at which each ray meets the unit front of WFG1 or WFG2.

    Each position fixes the ratio of one objective to all before it, so they are solved in
    turn. A ray through one of WFG2's gaps takes the next optimal position.
    """
    n, m = rays.shape
    grid = np.linspace(0, 1, 200_001)
    sines, cosines = sin_cos(np.pi / 2 * grid)
    T, reach, height = np.zeros((n, m)), rays[:, 0], np.ones(n)
    for k in range(1, m):
        # `reach` is the ray's largest coordinate so far, `height` that coordinate on the front.
        own = _last_objective(grid, number) if k == m - 1 else 1 - sines
        optimal = np.r_[True, own[1:] < np.minimum.accumulate(own)[:-1]]
        optimal[-1] = True
        x, own, earlier = grid[optimal], own[optimal], 1 - cosines[optimal]
        slope = _share(reach, rays[:, k] * height)
        at = np.searchsorted(_share(earlier, own), slope).clip(max=len(x) - 1)
        at[rays[:, k] == 0] = len(x) - 1
        T[:, m - 1 - k] = x[at]
        height = np.where(rays[:, k] > reach, own[at], height * earlier[at])
        reach = np.maximum(reach, rays[:, k])
    return T
