"""A picture of a front, suited to its number of objectives."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from adgrmode.kernels.geometry import normalize
from adgrmode.kernels.jit import Floats


def plot_front(F: Floats, names: Sequence[str], ax: Axes | None = None, **style: Any) -> Axes:
    """Draw (n, M) objective vectors: a scatter for M = 2 or 3, else parallel coordinates.

    Three objectives on flat axes are drawn as parallel coordinates too.
    """
    m = F.shape[1]
    if ax is None:
        ax = plt.figure(layout="constrained").add_subplot(projection="3d" if m == 3 else None)
    axes: Any = ax
    if m == 2 or (m == 3 and ax.name == "3d"):
        axes.scatter(*F.T, **{"s": 14, **style})
        for letter, name in zip("xyz", names, strict=False):
            getattr(ax, f"set_{letter}label")(name, parse_math=False)
        if m == 3:
            axes.view_init(25, 40)
            axes.set_box_aspect(None, zoom=0.85)
    else:
        parallel_lines(ax, normalize(F), **style)
        ranges = zip(names, F.min(axis=0), F.max(axis=0), strict=True)
        labels = [f"{name}\n{low:.3g}\nto {high:.3g}" for name, low, high in ranges]
        ax.set_xticks(np.arange(1, m + 1), labels, parse_math=False, fontsize="small")
        ax.set_ylabel("share of each objective's range")
    return ax


def parallel_lines(ax: Axes, F: Floats, **style: Any) -> None:
    """Draw one line for each row of ``F``, across objectives 1 to M."""
    style = {"color": "C0", "linewidth": 0.6, "alpha": 0.5, **style}
    label = style.pop("label", None)
    lines = ax.plot(np.arange(1, F.shape[1] + 1), F.T, **style)
    if lines:
        lines[0].set_label(label)
