"""WFG1 to WFG9 (Huband, Hingston, Barone and While, 2006), with k = M - 1 and l = 10."""

import numpy as np

from adgrmode.kernels.jit import Floats, kernel
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.shapes import CONCAVE_WFG, CONVEX, LINEAR, shape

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
def _multimodal(y: float, hill: float) -> float:
    q = abs(y - OPTIMUM) / (2 * (np.floor(OPTIMUM - y) + OPTIMUM))
    return _unit((1 + np.cos(122 * np.pi * (0.5 - q)) + 4 * hill * q * q) / (hill + 2))


@kernel
def _flat(y: float) -> float:
    if y < 0.75:
        return _unit(0.8 - 0.8 * (0.75 - y) / 0.75)
    return _unit(0.8 + 0.2 * max(y - 0.85, 0.0) / 0.15)


@kernel
def _biased(y: float, u: float) -> float:
    a = 0.98 / 49.98
    return _unit(y ** (0.02 + 49.98 * (a - (1 - 2 * u) * abs(np.floor(0.5 - u) + a))))


@kernel
def _non_separable(y: Floats) -> float:
    n, total = len(y), 0.0
    for i in range(n):
        total += y[i]
        for j in range(i):
            total += 2 * abs(y[i] - y[j])
    half = (n + 1) // 2
    return _unit(total / (half * (1 + 2 * n - 2 * half)))


@kernel
def _bias_by_others(y: Floats, number: int, k: int) -> None:
    """WFG7 to 9: bias variables by the mean of those after them (WFG8: before them)."""
    d, total = len(y), 0.0
    for seen in range(d):
        i = seen if number == 8 else d - 1 - seen
        value = y[i]
        if seen and (number == 9 or (i < k) == (number == 7)):
            y[i] = _biased(value, total / seen)
        total += value


@kernel
def _parameters(X: Floats, number: int, m: int) -> Floats:
    """The transitions: (n, D) variables to m - 1 position parameters and a distance."""
    n, d = X.shape
    k = m - 1
    T, y = np.empty((n, m)), np.empty(d)
    for row in range(n):
        for i in range(d):
            y[i] = X[row, i] / (2 * (i + 1))
        if number >= 7:
            _bias_by_others(y, number, k)
        for i in range(d):
            if number == 4 or (number == 9 and i >= k):
                y[i] = _multimodal(y[i], 10.0 if number == 4 else 95.0)
            elif number == 5 or number == 9:
                y[i] = _deceptive(y[i])
            elif i >= k:
                y[i] = _flat(_linear(y[i])) if number == 1 else _linear(y[i])
            if number == 1:
                y[i] = y[i] ** 0.02
            if i < k:
                T[row, i] = y[i]
        if number == 6 or number == 9:
            T[row, k] = _non_separable(y[k:])
            continue
        total = weights = 0.0
        paired = number == 2 or number == 3
        for i in range(k, d, 2 if paired else 1):
            weight = i + 1 if number == 1 else 1
            total += weight * (_non_separable(y[i : i + 2]) if paired else y[i])
            weights += weight
        T[row, k] = _unit(total / weights)
    return T


@kernel
def _last_objective(x: Floats, number: int) -> Floats:
    """WFG1's mixed shape, or WFG2's disconnected one."""
    if number == 1:
        return np.maximum(1 - x - np.cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi), 0.0)
    return 1 - x * np.cos(5 * np.pi * x) ** 2


@kernel
def _from_parameters(T: Floats, number: int) -> Floats:
    n, m = T.shape
    position = T[:, : m - 1].copy()
    for row in range(n if number == 3 else 0):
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


def _convex_positions(rays: Floats, number: int) -> Floats:
    """The parameters at which each ray meets the unit front of WFG1 or WFG2.

    Each position fixes the ratio of one objective to all before it, so they are solved in
    turn. A ray through one of WFG2's gaps takes the next optimal position.
    """
    n, m = rays.shape
    grid = np.linspace(0, 1, 200_001)
    T, reach, height = np.zeros((n, m)), rays[:, 0], np.ones(n)
    for k in range(1, m):
        # `reach` is the ray's largest coordinate so far, `height` that coordinate on the front.
        own = _last_objective(grid, number) if k == m - 1 else 1 - np.sin(np.pi / 2 * grid)
        optimal = np.r_[True, own[1:] < np.minimum.accumulate(own)[:-1]]
        optimal[-1] = True
        x, own = grid[optimal], own[optimal]
        earlier = 1 - np.cos(np.pi / 2 * x)
        slope = np.arctan2(reach, rays[:, k] * height)
        at = np.searchsorted(np.arctan2(earlier, own), slope).clip(max=len(x) - 1)
        at[rays[:, k] == 0] = len(x) - 1
        T[:, m - 1 - k] = x[at]
        height = np.where(rays[:, k] > reach, own[at], height * earlier[at])
        reach = np.maximum(reach, rays[:, k])
    return T
