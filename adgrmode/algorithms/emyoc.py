"""EMyO-C."""

from dataclasses import dataclass

import numpy as np

from adgrmode.algorithms.base import FrontAlgorithm, Search
from adgrmode.kernels import simd
from adgrmode.kernels.geometry import aligned, all_open, best_open, columns, extent, polar, row_sums
from adgrmode.kernels.jit import Floats, Ints, kernel
from adgrmode.kernels.operators import restricted_differential
from adgrmode.kernels.simd import LANES


@dataclass(frozen=True)
class EMyOC(FrontAlgorithm):
    """Restricted DE steps, and one survivor from each cluster of directions.

    Source: Denysiuk, Costa and Espirito Santo, PPSN XIII, pp. 538-547, 2014.

    Departures: a member at the ideal point is projected to the simplex's centre. The
    linkage is the exact average; the author's code in PlatEMO refreshes only one of the two
    copies of each cluster distance.
    """

    title = "EMyO-C"

    def start(self, F: Floats, search: Search) -> None:
        search.memory["ideal"] = np.full(F.shape[1], np.inf)

    def vary(self, X: Floats, F: Floats, search: Search) -> Floats:
        return restricted_differential(search.rng, X, 0.15, search.bounds)

    def survive(self, F: Floats, search: Search) -> Ints:
        search.memory["ideal"] = np.minimum(search.memory["ideal"], extent(F)[0])
        return super().survive(F, search)

    def truncate(self, F: Floats, places: int, search: Search) -> Ints:
        units, lengths = polar(F - search.memory["ideal"])
        cluster = average_linkage(units / row_sums(units)[:, None], places)
        return best_of_each(cluster, lengths)


@kernel
def _distances(points: Floats) -> Floats:
    """The distance from each point to each later one; infinity elsewhere in its blocks."""
    P = columns(points)
    D = aligned(len(points), P.shape[1] + 8)  # a stride of whole blocks would thrash the cache
    for i in range(len(points)):
        for j in range(i // LANES * LANES, P.shape[1], LANES):
            total = simd.full(0.0)
            for k in range(len(P)):
                total = simd.add_square(total, simd.load(P, (k, j)) - points[i, k])
            simd.store(D, (i, j), simd.if_less(i, simd.counting(j), simd.sqrt(total), np.inf))
    return D


@kernel
def _nearest_later(D: Floats, i: int, merged: Floats) -> int:
    start = i // LANES * LANES
    return start + best_open(D[i, start:], merged[start:], 1.0)


@kernel
def average_linkage(points: Floats, clusters: int) -> Ints:
    """Merge the closest clusters until ``clusters`` remain; name each by its last point.

    Each cluster keeps a lower bound on the distance to its nearest later one, refreshed
    only when it is the least of all (Muellner, arXiv:1109.2378).
    """
    n, D = len(points), _distances(points)
    merged, bound = all_open(n), all_open(n)
    partner, into, size = np.empty(n, np.int64), np.arange(n), np.ones(n)
    for i in range(n):
        partner[i] = _nearest_later(D, i, merged)
        bound[i] = D[i, partner[i]]
    for _ in range(n - clusters):
        a = best_open(bound, merged, 1.0)
        while merged[partner[a]] or D[a, partner[a]] > bound[a]:
            partner[a] = _nearest_later(D, a, merged)
            bound[a] = D[a, partner[a]]
            a = best_open(bound, merged, 1.0)
        b = partner[a]
        wa, wb = size[a] / (size[a] + size[b]), size[b] / (size[a] + size[b])
        for j in range(a):
            D[j, b] = wa * D[j, a] + wb * D[j, b]
        for j in range(a + 1, b):
            D[j, b] = wa * D[a, j] + wb * D[j, b]
            if D[j, b] < bound[j]:
                partner[j], bound[j] = b, D[j, b]
        tail_a, tail_b = D[a, b + 1 : n], D[b, b + 1 : n]
        for j in range(len(tail_b)):
            tail_b[j] = wa * tail_a[j] + wb * tail_b[j]
        merged[a], into[a], size[b] = np.inf, b, size[a] + size[b]
        partner[b] = _nearest_later(D, b, merged)
        bound[b] = D[b, partner[b]]
    for i in range(n - 1, -1, -1):
        into[i] = into[into[i]]
    return into


@kernel
def best_of_each(cluster: Ints, values: Floats) -> Ints:
    """Each cluster's member of least value."""
    best = np.full(len(cluster), -1)
    for i, c in enumerate(cluster):
        if best[c] < 0 or values[i] < values[best[c]]:
            best[c] = i
    return best[best >= 0]
