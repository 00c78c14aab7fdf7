"""Ordering a pool: by one value, or stochastically by two."""

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns
from adgrmode.kernels.jit import Bits, Floats, Ints, kernel
from adgrmode.kernels.rng import GAMMA, bits, mix_block, uniform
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
def _sweep(packed: Ints, sweeps: int, key: np.uint64, limit: np.uint64) -> tuple[Ints, Floats]:
    """Run ``sweeps`` bubble sweeps; return the new order and which sweeps swapped.

    Sweep s makes its j-th comparison at step j + 2 s, just after sweep s - 1 has left
    both members. The comparisons of one step are independent and all start at even or
    all at odd places, so with the two kept apart they vectorise.
    """
    n = len(packed)
    members = np.zeros((2, n // 2 + 1 + LANES), np.int64)  # those at even places, then at odd
    for i in range(n):
        members[i % 2, i // 2] = packed[i]
    blocks = members.view(np.float64)
    swapped = np.zeros(sweeps + LANES)  # last sweep first
    stride = np.uint64(2 - n) * GAMMA
    first, second, limits = simd.words(_FIRST, 0), simd.words(_SECOND, 0), simd.words(limit, 0)
    for step in range(n - 1 + 2 * (sweeps - 1)):
        newest = min(sweeps - 1, step // 2)
        j = step - 2 * newest
        count = min(newest + 1, (n - j) // 2)
        for c in range(0, count, LANES):
            left = j % 2, j // 2 + c
            right = (j + 1) % 2, (j + 1) // 2 + c
            sweep = sweeps - 1 - newest + c
            state = key + np.uint64(newest * n + j) * GAMMA + np.uint64(c) * stride
            field = simd.if_below(mix_block(simd.words(state, stride)), limits, first, second)
            field = simd.if_less(simd.counting(c), count, field, 0.0)  # no swap beyond the last
            a, b = simd.load(blocks, left), simd.load(blocks, right)
            x, y = a & field, b & field
            simd.store(blocks, left, simd.if_below(x, y, b, a))
            simd.store(blocks, right, simd.if_below(x, y, a, b))
            simd.store(swapped, sweep, simd.if_below(x, y, 1.0, simd.load(swapped, sweep)))
    order = np.empty(n, np.int64)
    for i in range(n):
        order[i] = members[i % 2, i // 2] & _INDEX
    return order, swapped[:sweeps][::-1]


@kernel
def stochastic_ranking(rng: Bits, first: Floats, second: Floats) -> Ints:
    """Order a pool by two values at once, best (largest) first.

    Draws pc from U(0.4, 0.6), then does up to ceil(n / 2) bubble sweeps and stops after
    one with no swap. Comparison j of sweep s uses ``first`` with probability pc; its
    coin is draw ``s * n + j`` of a stream of its own.

    This is the second level of the paper's Algorithm 3 (section 3.4), where ``first`` is the
    epsilon fitness and ``second`` the SDE value.
    """
    limit = np.uint64((0.4 + 0.2 * uniform(rng)) * 2.0**64)
    key = bits(rng)
    packed = ranks(first) << 42 | ranks(second) << 21 | np.arange(len(first))
    order, swapped = _sweep(packed, (len(first) + 1) // 2, key, limit)
    for quiet in range(len(swapped) - 1):
        if not swapped[quiet]:  # the overlapped sweeps ran past the stop
            return _sweep(packed, quiet + 1, key, limit)[0]
    return order
