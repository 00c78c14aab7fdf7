"""The least IGD that a problem allows: two different searches for it, and a proven bound."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from adgrmode.kernels.geometry import nearest
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.quality import igd
from adgrmode.problems.wfg import WFG
from adgrmode_study.running import wfg_floor


class Floor(NamedTuple):
    """What two searches reached, and a value that no search can pass."""

    first: float
    second: float
    bound: float


def attainable(problem: WFG) -> Floor:
    """The IGD of all that a WFG problem searched in [0, 1] can attain: no set has less.

    The first search and the bound use WFG's structure; the second only calls the problem.
    """
    if (problem.lower != 0).any() or (problem.upper != 1).any():
        raise ValueError(f"{problem.name} is not searched in [0, 1].")
    front = problem.pareto_front()
    found, bound = wfg_floor.distances(problem, front, max(150, 500_000 // len(front)))
    reached = _approach(problem, front)
    if (reached < bound - 1e-6).any():
        raise RuntimeError(f"{problem.name} is not the problem that wfg_floor.py describes.")
    return Floor(float(found.mean()), float(reached.mean()), float(bound.mean()))


def _approach(problem: WFG, front: Floats) -> Floats:
    """How near each point of ``front`` a solution of its own comes, by random mutation."""
    rng = np.random.default_rng(0)
    X = rng.random((1000, problem.n_var))
    for targets, rounds in ((rng.permutation(front)[:200], 40), (front, 4)):
        for _ in range(rounds):
            adopted, squared = nearest(targets, problem.f(X))
            X, rows = X[adopted], np.arange(len(targets))
            for _ in range(40):
                trial, column = X.copy(), rng.integers(problem.n_var, size=len(X))
                step = rng.normal(size=len(X)) * 10 ** rng.uniform(-2.5, 0.5, len(X))
                old, kind = X[rows, column], rng.integers(3, size=len(X))
                # WFG's biases take roots up to the 50th, so tiny values must be within reach.
                scaled = (old + 1e-60) ** np.exp(step)
                moved = np.choose(kind, [old + step, scaled, X[rng.permutation(rows), column]])
                trial[rows, column] = moved.clip(0, 1)
                new = ((problem.f(trial) - targets) ** 2).sum(axis=1)
                X[new < squared], squared = trial[new < squared], np.minimum(new, squared)
    return np.sqrt(squared)


def placed(front: Floats, size: int) -> Floor:
    """The least IGD of ``size`` points that may lie anywhere, attainable or not."""
    if size >= len(front):
        return Floor(0.0, 0.0, 0.0)
    front = np.ascontiguousarray(front, float)
    first, second = (
        igd(_settle(search(front, size), front, 30), front) for search in (_swap, _relocate)
    )
    return Floor(first, second, _cluster_bound(front, size))


def _settle(points: Floats, front: Floats, steps: int, blur: float = 1e-9) -> Floats:
    """Move each point towards the median of the part of the front nearest to it (Weiszfeld)."""
    for _ in range(steps):
        owner, squared = nearest(front, points)
        pull = 1 / np.sqrt(squared + blur**2)
        total = np.bincount(owner, pull, len(points))[:, None]
        sums = np.transpose([np.bincount(owner, pull * f, len(points)) for f in front.T])
        points = np.divide(sums, total, out=points.copy(), where=total > 0)
    return points


def _swap(front: Floats, size: int) -> Floats:
    """Start from a random sample; offer new points, each in place of the one missed least."""
    rng = np.random.default_rng(0)
    points = rng.choice(front, size, replace=False)
    for _ in range(12):
        points = _settle(points, front, 4, igd(points, front) / 4)
        D = cdist(front, points)
        owner, (best, second) = D.argmin(axis=1), np.partition(D, 1)[:, :2].T.copy()
        for offer in rng.choice(front, 200):
            for _ in range(2):
                offer = front[cdist([offer], front)[0] <= best + best.mean() / 4].mean(axis=0)
            gap = cdist([offer], front)[0]
            kept = np.minimum(gap, best)
            loss = np.bincount(owner, np.minimum(gap, second) - kept, size)
            out = loss.argmin()
            if kept.sum() + loss[out] < best.sum():
                stale = np.minimum(D[:, out], gap) <= second
                points[out], D[:, out] = offer, gap
                owner[stale] = D[stale].argmin(axis=1)
                best[stale], second[stale] = np.partition(D[stale], 1)[:, :2].T
    return points


def _relocate(front: Floats, size: int) -> Floats:
    """Start far apart; move a point to a badly served place and settle, if that pays."""
    rng = np.random.default_rng(0)
    chosen, gap = [0], cdist(front[:1], front)[0]
    while len(chosen) < size:
        chosen.append(int(gap.argmax()))
        gap = np.minimum(gap, cdist(front[chosen[-1:]], front)[0])
    points = _settle(front[chosen], front, 20, gap.mean())
    owner, squared = nearest(front, points)
    for _ in range(300):
        gap, trial = np.sqrt(squared), points.copy()
        load = np.bincount(owner, gap, size)
        idle = np.argmin((load + load.mean() / 10) * rng.uniform(1, 3, size))
        trial[idle] = front[np.argmax(load[owner] * gap * rng.uniform(1, 3, len(front)))]
        trial = _settle(trial, front, 3, gap.mean() / 4)
        new_owner, new_squared = nearest(front, trial)
        if np.sqrt(new_squared).sum() < gap.sum():
            points, owner, squared = trial, new_owner, new_squared
    return points


def _cluster_bound(front: Floats, size: int) -> float:
    """A lower bound on the IGD of ``size`` points, from the triangle inequality.

    The n reference points that share a nearest point are, on average, at least half their
    mean mutual distance from it. So each costs at least half the mean distance to its n - 1
    nearest neighbours, and their 1 / n add up to at most ``size``. Any price on that sum
    gives a bound (Lagrange).
    """
    most = min(len(front), 10 * len(front) // size)
    blocks = np.array_split(front, -(-len(front) // 500))
    near = np.vstack([np.sort(np.partition(cdist(b, front), most - 1)[:, :most]) for b in blocks])
    cost = near.cumsum(axis=1) / np.maximum(np.arange(most), 1) / 2
    share = np.append(1 / np.arange(1, most), 1 / len(front))  # the last stands for all larger n
    prices = cost[:, -1].mean() * len(front) / size * np.geomspace(0.01, 10, 40)
    return float(max((cost + p * share).min(axis=1).mean() - p * size / len(front) for p in prices))
