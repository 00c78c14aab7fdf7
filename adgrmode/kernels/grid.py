"""The grid over objective space, and the leaders and mates that its cells supply.

Comments cite the equations of ad-GrMODE's paper by their sections.
"""

import numpy as np

from adgrmode.kernels.elementary import power
from adgrmode.kernels.geometry import extent
from adgrmode.kernels.jit import Bits, Floats, Ints, inner, kernel
from adgrmode.kernels.rng import below, integers, mix, uniform


def scheduled_divisions(first: int, last: int, progress: float) -> int:
    """The divisions after the share ``progress`` of a run, on a line; halves round up."""
    # Section 3.2, first equation: div = 1 + (Ns - 1) g_t / g_max, here from `first`.
    return int(first + (last - first) * progress + 0.5)


@kernel
def geometric_divisions(first: int, last: int, progress: float) -> int:
    """Like :func:`scheduled_divisions`, but growing by equal factors instead of equal steps."""
    return int(first * power(np.full(1, last / first), progress)[0] + 0.5)


@inner
def _frame(low: float, high: float, div: int) -> tuple[float, float]:
    # Section 2.2: lb_k = min_k - margin, ub_k = max_k + margin and d_k = (ub_k - lb_k) / div.
    margin = (high - low) / (2 * div)
    return low - margin, (high - low + 2 * margin) / div


@inner
def _coordinate(value: float, lower: float, width: float, div: int) -> int:
    # Section 2.2, last equation: G_k(x) = floor((F_k(x) - lb_k) / d_k).
    place = (value - lower) / width if width > 0 else 0.0  # a zero range is one cell
    return int(min(max(place, 0.0), div - 1.0))


@kernel
def grid_frame(F: Floats, div: int) -> tuple[Floats, Floats]:
    """Each objective's lower grid bound and cell width.

    The range of ``F`` is widened by range / (2 div) at both ends and cut in ``div`` parts.
    """
    lower, width = extent(F)
    for k in range(len(lower)):
        lower[k], width[k] = _frame(lower[k], width[k], div)
    return lower, width


@kernel
def coordinates(F: Floats, lower: Floats, width: Floats, div: int) -> Ints:
    """The (n, M) grid coordinates of ``F``. Points beyond the grid go to its edge."""
    out = np.empty(F.shape, np.int64)
    for k in range(F.shape[1]):
        for i in range(len(F)):
            out[i, k] = _coordinate(F[i, k], lower[k], width[k], div)
    return out


@kernel
def cells(F: Floats, div: int) -> Ints:
    """Number the occupied cells in order of appearance; return each member's cell."""
    (n, m), (low, high) = F.shape, extent(F)
    G, cell, count = np.empty((n, m)), np.empty(n, np.int64), 0
    for k in range(m):
        lower, width = _frame(low[k], high[k], div)
        for i in range(n):
            G[i, k] = _coordinate(F[i, k], lower, width, div)
    resident = np.full(4 * n, -1)  # a hash table of one member per cell
    for i in range(n):
        code = 0
        for k in range(m):
            code = code * 1000003 + int(G[i, k])
        slot = np.int64(mix(np.uint64(code)) >> np.uint64(32)) * len(resident) >> 32
        while resident[slot] >= 0:
            differs = False
            for k in range(m):
                differs |= G[i, k] != G[resident[slot], k]
            if not differs:
                break
            slot = (slot + 1) % len(resident)
        if resident[slot] < 0:
            resident[slot], cell[i] = i, count
            count += 1
        else:
            cell[i] = cell[resident[slot]]
    return cell


@kernel
def leaders(rng: Bits, cell: Ints, first: Floats, second: Floats) -> Ints:
    """Each member's leader: its cell's best on whichever value the cell's coin picks.

    ``first`` is the epsilon fitness and ``second`` the SDE value.
    """
    best = np.full(len(cell), -1)
    heads = np.empty(len(cell), np.int64)
    for i in range(len(cell)):
        c = cell[i]
        if best[c] < 0:
            best[c] = i
            heads[c] = uniform(rng) < 0.5  # section 3.2: epsilon or SDE, at even odds
        elif heads[c]:
            if first[i] > first[best[c]]:
                best[c] = i
        elif second[i] > second[best[c]]:
            best[c] = i
    return best[cell]


@kernel
def cell_mates(rng: Bits, cell: Ints) -> Ints:
    """For each member, one drawn from its own cell, itself included."""
    n = len(cell)
    start = np.zeros(n + 1, np.int64)
    place = np.empty(n, np.int64)
    for i, c in enumerate(cell):
        place[i] = start[c + 1]
        start[c + 1] += 1
    for c in range(n):
        start[c + 1] += start[c]
    grouped = np.empty(n, np.int64)
    for i, c in enumerate(cell):
        grouped[start[c] + place[i]] = i
    for i, c in enumerate(cell):
        place[i] = grouped[start[c] + below(rng, start[c + 1] - start[c])]
    return place


def draw_mates(rng: Bits, cell: Ints, same_cell: bool) -> tuple[Ints, Ints]:
    """Each member's r1 and r2, drawn with replacement from its cell or from everyone."""
    if same_cell:  # section 3.2 mutates "within each grid"
        return cell_mates(rng, cell), cell_mates(rng, cell)
    n = len(cell)
    return integers(rng, n, n), integers(rng, n, n)
