"""Steering children onto equality constraints, from evaluations that the run makes anyway.

A random step never lands within the tolerance of an equality. So the run fits a quadratic to
the values that it has seen, and moves each child to where the fit is 0. The fit is exact for
sums and products of two. Elsewhere a child may still miss; if it looks worth having, its place
in the next generation goes to a secant correction of it.

Points are scaled to [-1, 1], behind a leading 1, so each term is a product of two coordinates.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adgrmode._schema import EQUALITY_TOLERANCE
from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Flags, Floats, Ints, kernel

PRODUCTS_UP_TO, SQUARES_UP_TO = 20, 150  # variables; the fit's time is the cube of its terms
MAX_VARIABLES = 2000
MEMORY = 0.9  # the weight that a point keeps from one generation to the next
CORRECTIONS = 8
NEWTON_STEPS = 40
PREFIX = "equalities."
Memory = dict[str, NDArray[Any]]


class Equalities:
    """The fit and the corrections for one box. Their state lives in a run's memory."""

    def __init__(self, bounds: Floats, whole: Flags, choices: Flags) -> None:
        if len(whole) > MAX_VARIABLES:
            raise ValueError(
                f"A problem with equalities may have {MAX_VARIABLES:,} variables, not "
                f"{len(whole):,}. Solve each equality for one variable instead."
            )
        self.bounds, self.whole = bounds, whole
        self.free = (bounds[0] < bounds[1]) & ~choices
        self.half = np.where(bounds[0] < bounds[1], (bounds[1] - bounds[0]) / 2, 1.0)

    def _scaled(self, X: Floats) -> Floats:
        return np.hstack((np.ones((len(X), 1)), (X - self.bounds[0]) / self.half - 1))

    def fit(self, X: Floats, H: Floats, memory: Memory) -> None:
        """Take evaluated points into the fit."""
        usable = (np.abs(H) < 1e100).all(axis=1)
        if not usable.any():
            return
        terms, U, H = _terms(X.shape[1]), self._scaled(X[usable]), H[usable]
        state = _recall(memory)
        if "fit" not in state:
            typical = np.sort(np.abs(H), axis=0, kind="stable")[3 * len(H) // 4]
            state["typical"] = np.maximum(typical, EQUALITY_TOLERANCE)
            state["gram"] = np.zeros((len(terms), len(terms)))
            state["fit"] = state["moments"] = np.zeros((H.shape[1], len(terms)))
        so_far = (state[key] for key in ("gram", "moments", "fit", "typical"))
        gram, moments, fit = _refit(terms, U, H, *so_far)
        _keep(memory, typical=state["typical"], gram=gram, moments=moments, fit=fit)

    def learn(
        self, children: Population, H: Floats, kept: Population, kept_H: Floats, memory: Memory
    ) -> None:
        """Hear a generation's values and who survived it; decide which misses to correct."""
        self.fit(children.X, H, memory)
        state, miss = _recall(memory), np.abs(H).max(axis=1)
        again = (miss > EQUALITY_TOLERANCE) & (miss < 1e100)
        if "fit" not in state:
            return
        tries, secants = np.zeros(len(H), np.int64), np.zeros((*H.shape, len(self.half) + 1))
        if len(state.get("tries", ())) == len(H):
            tries = state["tries"]
            closer = miss < np.abs(state["H"]).max(axis=1)
            again &= (tries < 2) | (closer & (tries < CORRECTIONS))
            steps = self._scaled(state["X"]), self._scaled(children.X), H - state["H"]
            secants = _secants(_terms(len(self.half)), state["fit"], *steps, tries > 0)
        again &= ~_dominated(children.F, kept.F[kept.violation == 0])
        X, values = np.vstack((kept.X, children.X)), np.vstack((kept_H, H))
        usable = (np.abs(values) < 1e100).all(axis=1)
        _keep(memory, X=children.X, H=H, tries=np.where(again, tries + 1, 0), secants=secants)
        _keep(memory, anchors=self._scaled(X[usable]), values=values[usable])

    def steer(self, X: Floats, memory: Memory) -> Floats:
        """The children moved onto the fitted equalities, with corrections in their places."""
        state = _recall(memory)
        if "fit" not in state:
            return X
        terms, fit = _terms(X.shape[1]), state["fit"]
        secants = np.zeros((len(X), len(fit), X.shape[1] + 1))
        if len(state.get("tries", ())) == len(X):
            again = state["tries"] > 0
            X = np.where(again[:, None], state["X"], X)
            secants[again] = state["secants"][again]
        anchors = state.get("anchors", secants[0, :0]), state.get("values", np.empty((0, len(fit))))
        start = self._scaled(X)
        U = _project(terms, fit, start, secants, *anchors, self.free, self.whole, self.half)
        moved = np.where(start[:, 1:] == U[:, 1:], X, self.bounds[0] + (U[:, 1:] + 1) * self.half)
        moved = np.where(self.whole, np.floor(moved + 0.5), moved)
        return np.minimum(np.maximum(moved, self.bounds[0]), self.bounds[1])


def _recall(memory: Memory) -> Memory:
    return {key.removeprefix(PREFIX): v for key, v in memory.items() if key.startswith(PREFIX)}


def _keep(memory: Memory, **arrays: NDArray[Any]) -> None:
    memory.update({PREFIX + key: array for key, array in arrays.items()})


@cache
def _terms(n_var: int) -> Ints:
    """The pairs of coordinates whose products are fitted."""
    pairs = [(0, j) for j in range(n_var + 1)]
    if n_var <= PRODUCTS_UP_TO:
        pairs += [(i, j) for i in range(1, n_var + 1) for j in range(i, n_var + 1)]
    elif n_var <= SQUARES_UP_TO:
        pairs += [(j, j) for j in range(1, n_var + 1)]
    return np.array(pairs)


def _dominated(F: Floats, others: Floats) -> Flags:
    """Whether any of ``others`` is better than each row in every objective."""
    better = np.ones((len(F), len(others)), bool)
    for k in range(F.shape[1]):
        better &= others[:, k] < F[:, k, None]
    return np.asarray(better.any(axis=1))


@kernel
def _solve(A: Floats, B: Floats) -> None:
    """Overwrite each row b of ``B`` with the x of Ax = b, by Cholesky on A's lower triangle."""
    n = len(A)
    for i in range(n):
        for j in range(i + 1):
            rest = A[i, j]
            for k in range(j):
                rest -= A[i, k] * A[j, k]
            A[i, j] = rest / A[j, j] if j < i else np.sqrt(rest) if rest > 0 else np.inf
    for b in range(len(B)):
        for i in range(n):
            for k in range(i):
                B[b, i] -= A[i, k] * B[b, k]
            B[b, i] /= A[i, i]
        for i in range(n - 1, -1, -1):
            for k in range(i + 1, n):
                B[b, i] -= A[k, i] * B[b, k]
            B[b, i] /= A[i, i]


@kernel
def _refit(
    terms: Ints, U: Floats, H: Floats, gram: Floats, moments: Floats, fit: Floats, typical: Floats
) -> tuple[Floats, Floats, Floats]:
    """Weighted least squares that fade old points, and keep the last fit where points are silent.

    Once all points meet a sum they no longer show its slope, which the last fit still has.
    """
    gram, moments, row = gram.copy(), moments.copy(), np.empty(len(terms))
    for p in range(len(terms)):
        for q in range(p + 1):
            gram[p, q] *= MEMORY
        for e in range(len(fit)):
            moments[e, p] *= MEMORY
    for i in range(len(U)):
        far = 1.0
        for e in range(len(fit)):
            far += (H[i, e] / typical[e]) * (H[i, e] / typical[e])
        for p in range(len(terms)):
            row[p] = U[i, terms[p, 0]] * U[i, terms[p, 1]]
            weighted = row[p] / far
            for q in range(p + 1):
                gram[p, q] += weighted * row[q]
            for e in range(len(fit)):
                moments[e, p] += weighted * H[i, e]
    system, change = gram.copy(), moments.copy()
    for p in range(len(terms)):
        system[p, p] += gram[0, 0] * (1e-12 if terms[p, 0] == 0 else 1e-7)
        for e in range(len(fit)):
            for q in range(len(terms)):
                change[e, p] -= gram[max(p, q), min(p, q)] * fit[e, q]
    _solve(system, change)
    for e in range(len(fit)):
        for p in range(len(terms)):
            change[e, p] += fit[e, p]
    return gram, moments, change


@kernel
def _value(terms: Ints, fit: Floats, u: Floats) -> float:
    total = 0.0
    for p in range(len(terms)):
        total += fit[p] * u[terms[p, 0]] * u[terms[p, 1]]
    return total


@kernel
def _squared(u: Floats, v: Floats) -> float:
    total = 0.0
    for j in range(len(u)):
        total += (u[j] - v[j]) * (u[j] - v[j])
    return total


@kernel
def _secants(terms: Ints, fit: Floats, U: Floats, V: Floats, rise: Floats, which: Flags) -> Floats:
    """The least slopes to add to the fit so that it rises as was seen from ``U`` to ``V``."""
    slopes = np.zeros((len(U), len(fit), U.shape[1]))
    for i in range(len(U)):
        length = _squared(U[i], V[i])
        if not (which[i] and length > 0):
            continue
        for e in range(len(fit)):
            error = rise[i, e] - (_value(terms, fit[e], V[i]) - _value(terms, fit[e], U[i]))
            for j in range(U.shape[1]):
                slopes[i, e, j] = error * (V[i, j] - U[i, j]) / length
    return slopes


@kernel
def _project(
    terms: Ints,
    fit: Floats,
    start: Floats,
    secants: Floats,
    anchors: Floats,
    values: Floats,
    free: Flags,
    whole: Flags,
    half: Floats,
) -> Floats:
    """Move each point to a zero of the fit, shifted to agree with the nearest evaluated point.

    Whole variables are then rounded one at a time, and the others make up for each.
    """
    U, shift, movable = start.copy(), np.zeros(len(fit)), np.zeros(start.shape[1], np.bool_)
    for i in range(len(U)):
        nearest, least = 0, np.inf
        for a in range(len(anchors)):
            distance = _squared(start[i], anchors[a])
            if distance < least:
                nearest, least = a, distance
        if len(anchors):
            for e in range(len(fit)):
                shift[e] = values[nearest, e] - _value(terms, fit[e], anchors[nearest])
        for j in range(len(free)):
            movable[j + 1] = free[j]
        for j in range(len(free) + 1):
            if j and not (whole[j - 1] and free[j - 1]):
                continue
            if j:
                U[i, j] = np.floor((U[i, j] + 1) * half[j - 1] + 0.5) / half[j - 1] - 1
                movable[j] = False
            _newton(terms, fit, shift, secants[i], start[i], U[i], movable)
    return U


@kernel
def _newton(
    terms: Ints, fit: Floats, shift: Floats, slope: Floats, start: Floats, u: Floats, free: Flags
) -> None:
    """Shortest Newton steps on ``u``. A coordinate that reaches a bound stays there."""
    count, size = slope.shape
    free, error, system = free.copy(), np.empty((1, count)), np.empty((count, count))
    for _ in range(NEWTON_STEPS):
        J = slope.copy()
        for e in range(count):
            error[0, e] = shift[e] + _value(terms, fit[e], u)
            for j in range(size):
                error[0, e] += slope[e, j] * (u[j] - start[j])
            for p in range(len(terms)):
                J[e, terms[p, 0]] += fit[e, p] * u[terms[p, 1]]
                J[e, terms[p, 1]] += fit[e, p] * u[terms[p, 0]]
            for d in range(e + 1):
                system[e, d] = 0.0
                for j in range(size):
                    system[e, d] += J[e, j] * J[d, j] if free[j] else 0.0
            system[e, e] *= 1 + 1e-10
        _solve(system, error)
        longest = 0.0
        for j in range(size):
            step = 0.0
            if free[j]:
                for e in range(count):
                    step += J[e, j] * error[0, e]
            if abs(step) < np.inf:
                free[j] &= abs(u[j] - step) <= 1
                u[j], longest = min(max(u[j] - step, -1.0), 1.0), max(longest, abs(step))
        if longest < 1e-13:
            return
