"""How ad-GrMODE+ avoids repeating a point: it remembers each by a hash."""

from collections.abc import Iterable
from math import inf, prod

import numpy as np

from adgrmode.algorithms.base import Search
from adgrmode.kernels.jit import Bits, Flags, Floats, Ints, kernel
from adgrmode.kernels.rng import GAMMA, below, mix, uniform

KEY = "engine.visited"
REAL, WHOLE, CHOICE, LOG = range(4)
NUDGES = 32
MOST = 1 << 21  # hashes; then the older half goes, so that a run of any length fits 50 MB


class Visited:
    """Moves repeated points to new ones nearby.

    The hashes are in the run's memory, under ``KEY``. This holds only an index to them, which
    it builds anew whenever the run is not where the last call left it.
    """

    def __init__(self, bounds: Floats, whole: Flags, choices: Ints, logs: Ints) -> None:
        self.bounds, self.free = bounds, np.flatnonzero(bounds[0] < bounds[1])
        self.kinds = np.where(whole, WHOLE, REAL).astype(np.int64)
        self.kinds[choices], self.kinds[logs[~whole[logs]]] = CHOICE, LOG
        counts = (bounds[1] - bounds[0] + 1)[self.free].tolist()
        self.points = float(prod(counts)) if whole[self.free].all() else inf
        self._buffer, self._index = np.empty(0, np.uint64), np.empty(0, np.int64)
        self._last: Bits | None = None

    @classmethod
    def in_real_box(cls, bounds: Floats, search: Search) -> "Visited":
        """For a new run whose variables are all real."""
        none = np.empty(0, np.int64)
        visited = cls(bounds, np.zeros(bounds.shape[1], bool), none, none)
        visited.recall([], search)
        return visited

    def recall(self, pieces: Iterable[Floats], search: Search) -> None:
        """Start the memory from the points that are already evaluated."""
        search.memory[KEY] = np.empty(0, np.uint64)
        for X in pieces:
            self._admit(X.copy(), search, 0.0)

    def renew(self, X: Floats, search: Search) -> None:
        """Change each row that was visited, or repeats an earlier one, while new points exist."""
        self._admit(X, search, self.points)

    def _admit(self, X: Floats, search: Search, points: float) -> None:
        while len(X):
            if len(search.memory[KEY]) >= MOST:
                search.memory[KEY] = search.memory[KEY][MOST // 2 :]
            room = MOST - len(search.memory[KEY])
            self._add(X[:room], search, points)
            X = X[room:]

    def _add(self, X: Floats, search: Search, points: float) -> None:
        keys, last, self._last = search.memory[KEY], self._last, None
        indexed = count = len(keys)
        if keys is not last or count + len(X) > len(self._buffer):
            capacity, indexed = 1 << (count + len(X) - 1).bit_length(), 0
            self._buffer, self._index = np.empty(capacity, np.uint64), np.full(2 * capacity, -1)
            self._buffer[:count] = keys
        table = self._buffer, self._index, indexed, count
        count = _admit(search.rng, X, *table, self.bounds, self.kinds, self.free, points)
        search.memory[KEY] = self._last = self._buffer[:count]


@kernel
def _admit(
    rng: Bits,
    X: Floats,
    keys: Bits,
    index: Ints,
    indexed: int,
    count: int,
    bounds: Floats,
    kinds: Ints,
    free: Ints,
    points: float,
) -> int:
    """Add a key for each row, changing the row until it is new; return the number of keys.

    A repeat takes a random walk, first in small steps and then by drawing variables anew. If that
    fails in a finite box, it counts through the box like an odometer, which must reach a new
    point while there are fewer keys than ``points``.
    """
    mask = len(index) - 1
    for place in range(indexed, count):
        slot = np.int64(keys[place]) & mask
        while index[slot] >= 0:
            slot = (slot + 1) & mask
        index[slot] = place
    for i in range(len(X)):
        walk = 2 * NUDGES + (count if points < np.inf else 0)
        for attempt in range(walk + (count + 1 if points < np.inf else 0)):
            key = salt = GAMMA
            for j in range(X.shape[1]):
                key += mix(salt ^ np.float64(X[i, j] + 0.0).view(np.uint64))  # -0 is 0
                salt += GAMMA
            slot = np.int64(key) & mask
            while index[slot] >= 0 and keys[index[slot]] != key:
                slot = (slot + 1) & mask
            if index[slot] < 0:
                keys[count], index[slot], count = key, count, count + 1
                break
            if count >= points:
                break
            if attempt < walk:
                j, u = free[below(rng, len(free))], uniform(rng)
                x, low, high = X[i, j], bounds[0, j], bounds[1, j]
                if kinds[j] == REAL:
                    x += (2 * u - 1) * (high - low) / (1 << int(12 * uniform(rng)))
                elif kinds[j] == LOG:
                    factor = 1 + abs(2 * u - 1) / (1 << int(12 * uniform(rng)))
                    x = x / factor if u < 0.5 else x * factor
                elif kinds[j] == WHOLE and attempt < NUDGES:
                    x += -1.0 if u < 0.5 else 1.0
                else:
                    x = low + int(u * (high - low + 1))
                X[i, j] = low if x < low else high if x > high else x
            else:
                for j in free:
                    X[i, j] += 1
                    if X[i, j] <= bounds[1, j]:
                        break
                    X[i, j] = bounds[0, j]
    return count
