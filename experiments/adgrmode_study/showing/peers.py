"""The figure of ad-GrMODE+ against other libraries' optimisers, on their own problems."""

from typing import Any

import numpy as np

from adgrmode_study.judging import peers
from adgrmode_study.judging.peers import GROUP, NEAR
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures import style

Figures = dict[str, Any]


def group_name(held_out: bool, constrained: bool) -> str:
    """What a group of the peers' problems is called."""
    half = "held out" if held_out else "development"
    return f"{half}, constrained" if constrained else f"{half}, unconstrained"


def shares_figure(figures: Figures, title: str) -> Picture:
    """ad-GrMODE+'s HV as a share of the best peer's, a row for each problem."""
    groups = list(peers.against_best(peers.means(figures)).groupby(GROUP))[::-1]
    longest = max(len(part) for _, part in groups)
    figure, axes = style.panels(len(groups), 4, 0.7 + 0.14 * longest)
    for ax, (key, part) in zip(axes, groups, strict=True):
        share = part["share"].clip(0.5, 1.5)
        rows = np.arange(len(part))
        colors = np.where(part["near"], style.OUTCOMES["better"], style.OUTCOMES["worse"])
        markers = {"o": share == part["share"], ">": part["share"] > 1.5, "<": part["share"] < 0.5}
        for marker, chosen in markers.items():
            ax.scatter(share[chosen], rows[chosen], c=colors[chosen], s=18, marker=marker)
        ax.axvline(1, color="0.4", linewidth=0.8, zorder=0)
        ax.axvline(NEAR, color="0.4", linewidth=0.8, linestyle=":", zorder=0)
        ax.set_yticks(
            rows, map(style.literal, part.index.get_level_values("problem")), fontsize=8.5
        )
        ax.set(xlim=(0.44, 1.56), ylim=(len(part) - 0.4, -0.6))
        ax.grid(axis="y", color="0.92")
        style.title(ax, group_name(*key).replace(", ", ",\n"))
    figure.supxlabel("HV over the best peer's", fontsize="medium")
    caption = (
        "Right of the solid line, ad-GrMODE+ is ahead of every peer. Left of the dotted one, it "
        f"is not within {1 - NEAR:.0%} of the best. A triangle lies beyond the axis. "
        f"Means of {len(figures['seeds'])} runs."
    )
    return Picture(figure, title, caption)
