"""How near a WFG problem searched in [0, 1] can come to a point: a search and a proof.

WFG's objectives depend on M - 1 positions and a distance. The bounds confine each to a range,
so the variables can be left aside for a unit box with one share of each range. That box gives
exactly the attainable objectives of WFG1 to 7, and more than those of WFG8 and 9.
"""

import heapq

import numpy as np

from adgrmode.kernels.jit import Floats, kernel
from adgrmode.problems.wfg import WFG

_OPTIMUM = 0.35
_GAP = 5e-4  # a bound this near to the distance found, relatively, is not refined


def distances(problem: WFG, points: Floats, splits: int) -> Floats:
    """Two rows: the least distance found from each point to the box's objectives, and a bound.

    No attainable objectives are nearer than the bound, which ``splits`` halvings refine.
    """
    top = problem.upper / np.arange(2, 2 * problem.n_var + 1, 2)
    limits = np.vstack([_ranges(problem.number, problem.n_obj - 1, top), top[: problem.n_obj]])
    model = problem.number, problem.n_var, limits
    return np.array([_branch_and_bound(point, model, splits) for point in points]).T


def _ranges(number: int, k: int, top: Floats) -> Floats:
    """The least and greatest positions and distance, if scaled variable i is at most top[i]."""
    low, high = np.zeros(k + 1), np.append(top[:k], 1.0)
    least = 1 - top[k:] / _OPTIMUM  # of each distance variable, after the linear shift
    if number == 1:
        flat = 0.8 * np.minimum(least / 0.75, 1) + 0.2 * np.maximum(least - 0.85, 0) / 0.15
        low[k] = np.average(flat**0.02, weights=np.arange(k, len(top)) + 1)
        high **= 0.02
    elif number <= 3:  # a non-separable group is least when all of it equals its largest member
        low[k] = 2 / 3 * least[1::2].mean()
    elif number == 4:
        spans = np.array([_multimodal_span(y, 10) for y in top]).T
        low[:k], high[:k], low[k] = *spans[:, :k], spans[0, k:].mean()
    elif number == 5:  # only the first variable reaches the narrow optimum
        low[1:], high[:k] = 0.05, np.minimum(0.05 + 0.95 * top[:k] / 0.349, 1)
    elif number == 6:
        low[k] = 2 / (len(least) + 1) * least.max()
    elif number == 7:
        low[k], high[:] = least.mean(), 1
    elif number == 9:  # only the last variable has no bias that could carry it to the optimum
        low[k], high[:] = 2 / (len(least) + 1) * _multimodal_span(top[-1], 95)[0], 1
    return np.array([low, high])


def _multimodal_span(top: float, hill: int) -> tuple[float, float]:
    """The range of WFG's multimodal shift on [0, top], widened by more than the grid's error."""
    y = np.linspace(0, top, 50_001)
    q = np.abs(y - _OPTIMUM) / (2 * np.where(y > _OPTIMUM, _OPTIMUM - 1, _OPTIMUM))
    shifted = (1 + np.cos(122 * np.pi * (0.5 - q)) + 4 * hill * q * q) / (hill + 2)
    return max(shifted.min() - 1e-6, 0), min(shifted.max() + 1e-6, 1)


_Model = tuple[int, int, Floats]  # WFG's number; the variables; rows of low, high and top


@kernel
def _place(own: Floats, other: Floats, model: _Model, t: Floats) -> None:
    """Write the positions and distance at ``own``, or their extremes towards it in a box.

    ``other`` is the box's opposite corner. It matters where one range depends on another.
    """
    number, n_var, limits = model
    k = len(t) - 1
    for i in range(k + 1):
        t[i] = limits[0, i] + own[i] * (limits[1, i] - limits[0, i])
    if number == 3:
        for i in range(1, k):
            t[i] = 0.5 + (t[i] - 0.5) * (limits[0, k] + other[k] * (1 - limits[0, k]))
    elif number == 7:
        later = (n_var - k) * _OPTIMUM * (1 - t[k])  # the sum of the variables that follow
        for i in range(k - 1, -1, -1):
            power = 0.02 + 1.96 * later / (n_var - 1 - i)
            t[i] *= limits[2, i] ** power
            later += limits[2, i] * other[i] ** (1 / power)


@kernel
def _factors(x: float, i: int, number: int) -> tuple[float, float]:
    """What position i gives to its own objective, and what it hands on to the earlier ones."""
    if number == 3:
        return 1 - x, x
    cos, sin = np.cos(0.5 * np.pi * x), np.sin(0.5 * np.pi * x)
    if number > 3:
        return cos, sin
    if i > 0:
        return 1 - sin, 1 - cos
    if number == 1:
        return 1 - x + np.sin(10 * np.pi * x) / (10 * np.pi), 1 - cos
    return 1 - x * np.cos(5 * np.pi * x) ** 2, 1 - cos


@kernel
def _offset(shares: Floats, point: Floats, model: _Model, work: Floats) -> float:
    """The distance from ``point`` to the objectives at ``shares``; work[0] gets the vector."""
    m, product, total = len(point), 1.0, 0.0
    _place(shares, shares, model, work[1])
    for i in range(m):
        own, rest = _factors(work[1, i], i, model[0]) if i < m - 1 else (1.0, 0.0)
        work[0, m - 1 - i] = work[1, m - 1] + 2 * (m - i) * product * own - point[m - 1 - i]
        total += work[0, m - 1 - i] ** 2
        product *= rest
    return float(np.sqrt(total))


@kernel
def _support(u: Floats, point: Floats, number: int, low: Floats, high: Floats) -> float:
    """At most the least of ``u . (f - point)``, for positions and distance in [low, high].

    The objectives are nested products, so the positions are minimised one by one. Over a
    width w, a function with g'' <= c is at most c w² / 8 below the lower of its ends.
    """
    m = len(u)
    value = 2 * u[0]
    for i in range(m - 2, -1, -1):
        weight, sign = 2 * (m - i) * u[m - 1 - i], np.sign(3 - number)
        bend = (0.5 * np.pi) ** 2 * (max(sign * weight, 0) + max(sign * value, 0))
        if i == 0 and number <= 2:
            bend += abs(weight) * (10 * np.pi + (number == 2) * 50 * np.pi**2)
        (a, b), (c, d) = _factors(low[i], i, number), _factors(high[i], i, number)
        value = min(weight * a + value * b, weight * c + value * d)
        value -= bend * (high[i] - low[i]) ** 2 / 8
    for i in range(m):
        value -= u[i] * point[i]
    return float(value + min(u.sum() * low[m - 1], u.sum() * high[m - 1]))


@kernel
def _descend(shares: Floats, point: Floats, model: _Model, work: Floats) -> float:
    """Move ``shares`` nearer to ``point`` by compass search. Returns the distance."""
    best, step = _offset(shares, point, model, work), 0.5
    while step > 1e-3:
        start = best
        for i in range(len(shares)):
            for move in (-step, step):
                before = shares[i]
                shares[i] = min(max(before + move, 0.0), 1.0)
                length = best if shares[i] == before else _offset(shares, point, model, work)
                if length < best:
                    best = length
                    break
                shares[i] = before
        if best >= start * (1 - _GAP):
            step /= 4
    return best


@kernel
def _widest(box: Floats, model: _Model, high: Floats) -> int:
    """The side of a box along which the objectives can move most, roughly."""
    m, product = len(high), 1.0
    moves = (box[1] - box[0]) * (model[2][1] - model[2][0])
    _place(box[1], box[0], model, high)
    for i in range(m - 1):
        moves[i] *= 2 * (m - i) * product * (4 if i == 0 and model[0] <= 2 else 1)
        product *= _factors(high[i], i, model[0])[1]
    moves[m - 1] *= np.sqrt(m)
    return int(np.argmax(moves))


@kernel
def _branch_and_bound(point: Floats, model: _Model, splits: int) -> tuple[float, float]:
    """Halve the box of the lowest bound, again and again. Returns (found, bound)."""
    m = len(point)
    work, boxes, best = np.empty((5, m)), np.empty((splits + 1, 2, m)), np.full(m, 0.5)
    trial, low, high = work[2], work[3], work[4]
    found = polished = _descend(best, point, model, work)
    boxes[0, 0], boxes[0, 1] = 0.0, 1.0
    waiting = [(0.0, 0)]
    for new in range(1, splits + 1):
        if waiting[0][0] >= found * (1 - _GAP):
            break
        inherited, old = heapq.heappop(waiting)
        side = _widest(boxes[old], model, high)
        boxes[new] = boxes[old]
        boxes[old, 1, side] = boxes[new, 0, side] = boxes[old, :, side].mean()
        for index in (old, new):
            box, bound = boxes[index], inherited
            _place(box[0], box[1], model, low)
            _place(box[1], box[0], model, high)
            for central in (False, True):  # any direction gives a bound: try two
                for i in range(m):
                    wanted = (box[0, i] + box[1, i]) / 2 if central else best[i]
                    trial[i] = min(max(wanted, box[0, i]), box[1, i])
                length = _offset(trial, point, model, work)
                if length < found:
                    found, best[:] = length, trial
                if length > 0:
                    bound = max(bound, _support(work[0], point, model[0], low, high) / length)
                if bound >= found:
                    break
            heapq.heappush(waiting, (bound, index))
    if found < polished:
        found = _descend(best, point, model, work)
    return found, min(waiting[0][0], found)
