"""Pictures of a result: its front, and its progress."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from adgrmode._volumes import growing_volumes
from adgrmode.engine._ranking import undominated
from adgrmode.engine.population import Population
from adgrmode.kernels.geometry import normalize
from adgrmode.kernels.jit import Floats

STEPS = 100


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


def _plot_result(result: Any, ax: Axes | None, style: dict[str, Any]) -> Axes:
    ax = plot_front(result.F, result.objectives, ax, **style)
    if not result.feasible:
        ax.set_title("No feasible point: the least violating are shown")
    return ax


def parallel_lines(ax: Axes, F: Floats, **style: Any) -> None:
    """Draw one line for each row of ``F``, across objectives 1 to M."""
    style = {"color": "C0", "linewidth": 0.6, "alpha": 0.5, **style}
    label = style.pop("label", None)
    lines = ax.plot(np.arange(1, F.shape[1] + 1), F.T, **style)
    if lines:
        lines[0].set_label(label)


def plot_progress(points: Population, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw what the first n of ``points`` had achieved, against n."""
    if ax is None:
        ax = plt.figure(layout="constrained").add_subplot()
    ends = np.unique(np.linspace(1, len(points.X), STEPS).round().astype(int))
    if (points.violation == 0).any():
        volumes = _volumes(points, ends)
        ax.plot(ends, volumes / volumes[-1], **{"drawstyle": "steps-post", **style})
        ax.set(ylabel="hypervolume so far, as a share of the last", ylim=(0, 1.03))
    else:
        least = np.minimum.accumulate(points.violation)[ends - 1]
        ax.plot(
            ends, np.where(least < np.inf, least, np.nan), **{"drawstyle": "steps-post", **style}
        )
        ax.set(ylabel="least violation so far", yscale="log", title="No feasible point")
    ax.set(xlabel="evaluations", xlim=(0, None))
    return ax


def _volumes(points: Population, ends: NDArray[np.int64]) -> Floats:
    """The HV of the feasible points before each end, scaled to the front of them all."""
    feasible = np.flatnonzero(points.violation == 0)
    F = points.F[feasible]
    front = F[undominated(F)]
    low, span = front.min(axis=0), np.ptp(front, axis=0)
    span = np.where(span > 0, span, np.ptp(F, axis=0))
    F = (F - low) / np.where(span > 0, 1.1 * span, 1.0)
    inside = (F < 1).all(axis=1)
    return growing_volumes(F[inside], np.searchsorted(feasible[inside], ends))
