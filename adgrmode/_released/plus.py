"""Released helpers that ad-GrMODE+ no longer uses."""

import numpy as np

from adgrmode.kernels.breeding import LEARNING_RATE
from adgrmode.kernels.elementary import power, whole_power
from adgrmode.kernels.jit import Flags, Floats, Ints, kernel

WIDE = 0.9


@kernel
def damped(span: Floats, seen: Floats) -> Floats:
    """Move each range a tenth of the way to ``seen`` on a log scale. Zero means not known."""
    out, ratio = span.copy(), np.ones(len(span))
    for k in range(len(span)):
        if seen[k] > 0 and span[k] > 0:
            ratio[k] = min(max(seen[k] / span[k], 0.25), 4.0)
        elif seen[k] > 0:
            out[k] = seen[k]
    return out * power(ratio, LEARNING_RATE)


@kernel
def wide_share(success: Floats) -> float:
    """The share of children to make at the wide rate. Neither rate ever goes untried."""
    narrow, wide = whole_power(success[0], 3), whole_power(success[1], 3)
    return float(min(max(wide / (narrow + wide + 1e-300), 0.05), 0.9))


@kernel
def updated_success(success: Floats, wide: Flags, survivors: Ints) -> Floats:
    """The running share of narrow and of wide children that survive their first generation."""
    n, made, lived = len(wide), np.zeros(2), np.zeros(2)
    for i in range(n):
        made[int(wide[i])] += 1
        if survivors[i] >= n:
            lived[int(wide[survivors[i] - n])] += 1
    return success + LEARNING_RATE * (lived / np.maximum(made, 1.0) - success)
