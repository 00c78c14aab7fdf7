"""Figures of points in objective space: fronts, final populations and the grid."""

from typing import Any

import numpy as np
import pandas as pd

from adgrmode.kernels.grid import cells, grid_frame, leaders
from adgrmode.kernels.indicators import epsilon_fitness, shifted_distance
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import stream
from adgrmode.plotting import parallel_lines, plot_front
from adgrmode.problems import Problem
from adgrmode_study.running.solutions import cell_of, median_runs, solutions
from adgrmode_study.showing.display import Picture, in_words, reading_note
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.steps import LEADER, draw_cells
from adgrmode_study.showing.figures.style import literal, look, panels
from adgrmode_study.showing.numbering import numbered

_LINES = 200  # the most rows of a reference front to draw as lines


def reference_fronts(problems: list[Problem], title: str) -> Picture:
    """A small picture of each problem's reference front."""
    figure, slots = panels(len(problems), 4, 1.9)
    for slot, problem in zip(slots, problems, strict=True):
        F, ax = problem.pareto_front(), slot
        if F.shape[1] > 3:
            parallel_lines(ax, F[:: -(-len(F) // _LINES)])
        else:
            if F.shape[1] == 3:
                ax = figure.add_subplot(slot.get_subplotspec(), projection="3d")
                slot.remove()
            plot_front(F, [""] * F.shape[1], ax, s=2 if len(F) > 100 else 10)
        ax.tick_params(labelsize=7, pad=-2 if F.shape[1] == 3 else 2)
        ax.locator_params(nbins=2)
        ax.set_title(literal(problem.name), fontsize=10, pad=0, y=0.95 if F.shape[1] == 3 else 1.03)
    return Picture(figure, title, "The points that HV, IGD and IGD+ are measured against.")


def median_fronts(runs: pd.DataFrame, title: str, algorithms: Any, problems: Any) -> Picture:
    """The median run of each algorithm on the one instance of ``runs``, with the true front.

    Two objectives are drawn as they are, and more as parallel coordinates.
    """
    medians = median_runs(runs)
    problem = cell_of(medians.iloc[0], algorithms, problems).problem
    front = problem.pareto_front()
    m, names = front.shape[1], [literal(name) for name in problem.objectives]
    figure, axes = panels(len(medians), 4, 1.9)
    for ax, (_, run) in zip(axes, medians.iterrows(), strict=True):
        F = solutions(run, algorithms, problems).filter(regex="^f").to_numpy()
        color, low, span = look(run["algorithm"])["color"], front.min(axis=0), np.ptp(front, axis=0)
        if m == 2 or (m == 3 and names):  # a design problem's third objective is its violation
            ax.scatter(*front.T[:2], color="0.8", s=12, linewidths=0)
            ax.scatter(*F.T[:2], color=color, s=5, linewidths=0)
            (left, bottom), (right, top) = low[:2] - span[:2] / 10, low[:2] + 1.1 * span[:2]
            ax.set(xlim=(left, right), ylim=(bottom, top))
            ax.ticklabel_format(scilimits=(-3, 4))
            ax.yaxis.get_offset_text().set_fontsize(7)
        else:
            ax.fill_between(np.arange(1, m + 1), low, low + span, color="0.9")
            parallel_lines(ax, F, color=color, linewidth=0.4)
            top = max((low + span).max(), np.quantile(F.max(axis=1), 0.9, method="higher"))
            bottom = min(low.min(), F.min())
            margin = (top - bottom) / 20
            ax.set(xticks=range(1, m + 1), ylim=(bottom - margin, top + 2 * margin))
        ax.tick_params(labelsize=8)
        style.title(ax, f"{literal(run['algorithm'])}\nHV {run['hv']:.4f}")
    drawn = names or (["f1", "f2"] if m == 2 else ["objective", "value"])
    figure.supxlabel(drawn[0], fontsize=10)
    figure.supylabel(drawn[1], fontsize=10)
    caption = f"The run of median HV on {in_words(problem.name, 'the ')} with {m} objectives. "
    caption += "Grey is the true front"
    if m > 2 and not (m == 3 and names):
        caption += (
            "'s range, and each line is a solution. Each panel has its own scale, which may cut "
            "off up to a tenth of its lines"
        )
    return Picture(figure, numbered(title, runs), f"{caption}.{reading_note(runs)}")


def grid_axis(F: Floats, div: int, title: str) -> Picture:
    """The grid along the first objective of the population ``F``: the paper's Figure 1."""
    lower, width = (values[0] for values in grid_frame(F, div))
    edges, values = lower + width * np.arange(div + 1), F[:, 0]
    figure, (ax,) = panels(1, 1, 1.7)
    ax.vlines(edges, -0.5, 0.5, color="0.4", linewidth=1)
    ax.scatter(values, np.zeros(len(F)), color="black", s=18, zorder=3)
    for coordinate, edge in enumerate(edges[:-1]):
        ax.text(edge + width / 2, -0.42, str(coordinate), ha="center", color="0.3")
    marks = {"$lb_k$": edges[0], r"$\min_k$": values.min(), r"$\max_k$": values.max()}
    for name, x in (marks | {"$ub_k$": edges[-1]}).items():
        tip = 0.5 if x in edges else 0.06
        ax.annotate(name, (x, tip), (x, 0.85), ha="center", arrowprops={"arrowstyle": "->"})
    middle = edges[div // 2]
    ax.annotate("", (middle, 0.4), (middle + width, 0.4), arrowprops={"arrowstyle": "<->"})
    ax.text(middle + width / 2, 0.5, "$d_k$", ha="center")
    ax.set(ylim=(-0.5, 1.2), yticks=[], xlabel="objective $k$")
    ax.spines["left"].set_visible(False)
    caption = f"The grid on one objective of a real population, with div = {div}. "
    return Picture(figure, title, caption + "The numbers are grid coordinates.")


def grid_leaders(F: Floats, divisions: list[int], title: str) -> Picture:
    """The cells and leaders of the two-objective population ``F``: the paper's Figure 2."""
    figure, axes = panels(len(divisions), 3, 3)
    for ax, div in zip(axes, divisions, strict=True):
        leader = leaders(stream(1), cells(F, div), epsilon_fitness(F), shifted_distance(F, True))
        draw_cells(ax, F, div)
        pull = (F[leader] - F).T / 2
        ax.quiver(*F.T, *pull, angles="xy", scale_units="xy", scale=1, color="0.5", width=0.006)
        ax.scatter(*F.T, color="black", s=12, label="member", zorder=3)
        ax.scatter(*F[leader].T, color=LEADER, marker="*", s=90, label="leader", zorder=4)
        ax.set(xlabel="objective 1", ylabel="objective 2", box_aspect=1)
        style.title(ax, f"div = {div}")
    style.legend(figure)
    caption = (
        "One real population on finer and finer grids. Arrows point from members to their cell's "
        "leader; the step itself is taken on the variables."
    )
    return Picture(figure, title, caption)
