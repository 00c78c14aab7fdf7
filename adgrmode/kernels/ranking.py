"""Ordering a pool: by one value, or stochastically by two."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.rng import GAMMA, bits, mix, uniform
from adgrmode.kernels.simd import LANES

# A member is packed as: rank on the first value | rank on the second | index.
_INDEX = (1 << 21) - 1
_SECOND = _INDEX << 21
_FIRST = _INDEX << 42


@kernel
def ranks(values: Floats) -> Ints:
    """For each value, how many are smaller. Counting beats sorting at these sizes."""
    n = len(values)
    P = columns(values.reshape(n, 1))
    counts = np.empty(P.shape[1])
    for i in range(0, n, LANES):
        block, count = simd.load(P, (0, i)), simd.full(0.0)
        for j in range(n):
            count = simd.if_less(values[j], block, count + 1.0, count)
        simd.store(counts, i, count)
    return counts[:n].astype(np.int64)


@kernel
def ascending(values: Floats) -> Ints:
    """The indices that sort ``values``, ties in their given order."""
    order = np.zeros(len(values), np.int64)
    tied = np.zeros(len(values), np.int64)
    for i, rank in enumerate(ranks(values)):
        order[rank + tied[rank]] = i
        tied[rank] += 1
    return order


@kernel
def _sweep(packed: Ints, sweeps: int, key: np.uint64, limit: np.uint64) -> tuple[Ints, Ints]:
    """Run ``sweeps`` bubble sweeps; return the new order and which sweeps swapped.

    Sweep s makes its j-th comparison at step j + 2 s, just after sweep s - 1 has left
    both members. The comparisons of one step are independent and all start at even or
    all at odd places, so with the two kept apart they vectorise.
    """
    n = len(packed)
    even, odd = packed[0::2].copy(), packed[1::2].copy()
    swapped = np.zeros(sweeps, np.int64)  # last sweep first
    stride = np.uint64(2 - n) * GAMMA
    for step in range(n - 1 + 2 * (sweeps - 1)):
        newest = min(sweeps - 1, step // 2)
        j = step - 2 * newest
        left = (odd if j % 2 else even)[j // 2 :]
        right = (even if j % 2 else odd)[(j + 1) // 2 :]
        flags = swapped[sweeps - 1 - newest :]
        state = key + np.uint64(newest * n + j) * GAMMA
        for c in range(min(newest + 1, (n - j) // 2)):
            a, b = left[c], right[c]
            field = _FIRST if mix(state) < limit else _SECOND
            swap = (a & field) < (b & field)
            left[c], right[c] = (b if swap else a), (a if swap else b)
            flags[c] |= swap
            state += stride
    order = np.empty(n, np.int64)
    for i in range(n):
        order[i] = (odd[i // 2] if i % 2 else even[i // 2]) & _INDEX
    return order, swapped[::-1]


@kernel
def stochastic_ranking(rng: Bits, first: Floats, second: Floats) -> Ints:
    """Order a pool by two values at once, best (largest) first.

    Draws pc from U(0.4, 0.6), then does up to ceil(n / 2) bubble sweeps and stops after
    one with no swap. Comparison j of sweep s uses ``first`` with probability pc; its
    coin is draw ``s * n + j`` of a stream of its own.
    """
    limit = np.uint64((0.4 + 0.2 * uniform(rng)) * 2.0**64)
    key = bits(rng)
    packed = ranks(first) << 42 | ranks(second) << 21 | np.arange(len(first))
    order, swapped = _sweep(packed, (len(first) + 1) // 2, key, limit)
    for quiet in range(len(swapped) - 1):
        if not swapped[quiet]:  # the overlapped sweeps ran past the stop
            return _sweep(packed, quiet + 1, key, limit)[0]
    return order
