"""What the method's parts do: to the score, and to the share of members alone in their cell."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from adgrmode.algorithms.adgrmode import DIVISIONS
from adgrmode_study import protocol
from adgrmode_study.judging.effects import effect
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures import style

_FIXED, _REFINING, _MATES = "#004488", "#C24E00", "#00796B"
_SHARES = (("#777777", "-"), (_REFINING, "-"), (_FIXED, "-"), (_MATES, "--"))


def what_helps(stated: pd.DataFrame) -> Picture:
    """The front page's picture: the gain in HV over SRA, of each part and of the whole method."""
    rows = {
        "only the grid-led search": (protocol.DE_ALONE, _FIXED),
        "only the simpler step": (protocol.STEP_ALONE, _MATES),
        "both: the paper's method": (protocol.PROPOSED[0], _REFINING),
    }
    figure, ax = plt.subplots(figsize=(4.6, 1.5), layout="constrained")
    ax.axvline(0, color="0.35", linewidth=0.8)
    for row, (label, color) in enumerate(rows.values()):
        gain, low, high = effect(stated, label, "SRA").mean
        ax.plot([low, high], [row, row], color=color)
        ax.plot(gain, row, "o", color=color)
    ax.set_yticks(range(len(rows)), rows)
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="change in hypervolume")
    ax.locator_params(axis="x", nbins=5)
    _label(ax, "← worse", (0, -0.5), (-5, 1), "0.25", ha="right", va="bottom")
    _label(ax, "better →", (0, -0.5), (5, 1), "0.25", ha="left", va="bottom")
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    caption = (
        "Each row adds to the older method, called SRA, and is compared with it on the standard "
        "problems. A dot is a mean, and a line its 95% interval."
    )
    return Picture(figure, "The two parts, alone and together", caption)


def score_and_grid(runs: pd.DataFrame) -> Picture:
    """Each grid setting's gain in HV over no grid. It is small enough for a phone as it is."""
    figure, ax = plt.subplots(figsize=(4.6, 2.7), layout="constrained")
    fixed = _gains(runs, [protocol.COARSEST, *protocol.FIXED_GRIDS])
    refining = _gains(runs, protocol.ADAPTIVE_GRIDS)
    mates = _gains(runs, [protocol.LONE_FIXED])

    ax.axhline(0, color="0.35", linewidth=0.8)
    _label(ax, "no grid", (50, 0), (0, 4), "0.25", ha="right", va="bottom")
    for sizes, (gain, low, high), color, marker in (
        ((2, *DIVISIONS), fixed, _FIXED, "s"),
        (DIVISIONS, refining, _REFINING, "o"),
    ):
        ax.fill_between(sizes, low, high, color=color, alpha=0.12, linewidth=0)
        ax.plot(sizes, gain, color=color, marker=marker, markersize=4.5)
    papers = "the paper's two choices"
    _label(ax, papers, (3, max(refining[2, 0], 0)), (-3, 4), _REFINING, ha="left", va="bottom")
    ax.plot(DIVISIONS[:2], refining[0, :2], "o", color=_REFINING, markersize=9, fillstyle="none")
    _label(ax, "fixed grid", (5, fixed[0, 2]), (-7, -5), _FIXED, ha="right", va="top")
    _label(ax, "refining grid", (10, refining[0, 2]), (0, -9), _REFINING, ha="center", va="top")

    beside = 1.12 * DIVISIONS[-1]
    gain, low, high = mates[:, 0]
    ax.errorbar(beside, gain, [[gain - low], [high - gain]], color=_MATES, marker="D", capsize=2)
    arrow = {"arrowstyle": "->", "color": _MATES, "linestyle": ":"}
    ax.annotate("", (beside, low), (beside, fixed[0, -1]), arrowprops=arrow)
    words = "fixed at 20,\nwith mates"
    _label(ax, words, (beside, gain), (6, 0), _MATES, ha="left", va="center")

    ax.set(xscale="log", xlim=(1.8, 52), xlabel="final divisions of each objective")
    ax.set(ylabel="gain in HV over no grid")
    ax.set_xticks((2, *DIVISIONS), map(str, (2, *DIVISIONS)))
    ax.set_ylim(top=max(high, fixed[2].max(), refining[2].max(), 0) + 0.035)
    ax.minorticks_off()
    ax.spines[["top", "right"]].set_visible(False)
    caption = "Mean gain in HV, with 95% intervals, on the standard problems."
    return Picture(figure, "Score and grid", caption)


def _gains(runs: pd.DataFrame, algorithms: Any) -> Any:
    """Three rows: the mean gain of each over no grid, and the two ends of its interval."""
    return np.array([effect(runs, label, protocol.NO_GRID).mean for label in algorithms]).T


def _label(ax: Any, text: str, at: Any, offset: Any, color: str, **align: str) -> None:
    ax.annotate(text, at, offset, textcoords="offset points", color=color, **align)


def lone_shares(shares: pd.DataFrame, caption: str) -> Picture:
    """A line for each of four columns: the share of lone members, by the share of the run."""
    figure, (ax,) = style.panels(1, 1, 2.8)
    for name, (color, line) in zip(shares, _SHARES, strict=True):
        ax.plot(shares[name], label=name, color=color, linestyle=line)
    ax.set(xlim=(0, 1), ylim=(0, 1.03), xlabel="share of the run", ylabel="alone in their cell")
    ax.xaxis.set_major_formatter("{x:.0%}")
    ax.yaxis.set_major_formatter("{x:.0%}")
    style.legend(figure, 2)
    return Picture(figure, "Members without mates", caption)
