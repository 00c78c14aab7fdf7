"""Figures of points in objective space: fronts, final populations and the grid."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from adgrmode.kernels.grid import cells, grid_frame, leaders
from adgrmode.kernels.indicators import epsilon_fitness, shifted_distance
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.rng import stream
from adgrmode.plotting import parallel_lines, plot_front
from adgrmode.problems import Problem
from adgrmode.problems.named import NamedProblem
from adgrmode.problems.real_world import DesignProblem
from adgrmode_study.columns import INSTANCE
from adgrmode_study.labels import in_words, span
from adgrmode_study.running.fronts import Front
from adgrmode_study.showing.display import Picture, number, run_notes
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.steps import LEADER, draw_cells
from adgrmode_study.showing.figures.style import literal, looks, panels

_LINES = 200  # the most rows of a reference front to draw as lines


def reference_fronts(problems: list[Problem], title: str) -> Picture:
    """A small picture of each problem's reference front."""
    figure, slots = panels(len(problems), 4, 1.9)
    for slot, problem in zip(slots, problems, strict=True):
        F, ax = problem.pareto_front(), slot
        if F.shape[1] > 3:
            parallel_lines(ax, F[:: math.ceil(len(F) / _LINES)])
        else:
            if F.shape[1] == 3:
                ax = figure.add_subplot(slot.get_subplotspec(), projection="3d")
                slot.remove()
            plot_front(F, [""] * F.shape[1], ax, s=2 if len(F) > 100 else 10)
        ax.tick_params(pad=-2 if F.shape[1] == 3 else 2)
        ax.locator_params(nbins=2)
        ax.set_title(
            literal(problem.name), fontsize="medium", pad=0, y=0.95 if F.shape[1] == 3 else 1.03
        )
    return Picture(figure, title, "The points that HV, IGD and IGD+ are measured against.")


def fronts_figure(fronts: Sequence[Front], title: str = "Final populations") -> Picture:
    """What ``fronts_of`` gives, over the true front: a panel for each algorithm and instance.

    Two objectives are drawn as they are, and more as parallel coordinates.
    """
    if not fronts:
        raise ValueError("There are no fronts to draw.")
    runs = pd.DataFrame([front.run for front in fronts])
    several = runs.groupby(INSTANCE).ngroups > 1
    headings = [_heading(front, several) for front in fronts]
    longest = max(len(line) for heading in headings for line in heading.splitlines())
    columns = min(4, max(1, 70 // longest))  # a row holds about 70 letters
    figure, axes = panels(len(fronts), columns, 2.4 if several else 1.9)
    pens = looks(runs["algorithm"])
    for ax, front, heading in zip(axes, fronts, headings, strict=True):
        draw = _draw_points if _is_flat(front) else _draw_lines
        draw(ax, front.F, front.problem.pareto_front(), pens[front.run["algorithm"]]["color"])
        style.title(ax, heading)
        if several:
            across, up = _axis_names(front)
            ax.set(xlabel=across, ylabel=up)
    if several:
        where = "each instance"
    else:
        across, up = _axis_names(fronts[0])
        figure.supxlabel(across, fontsize="medium")
        figure.supylabel(up, fontsize="medium")
        name, m = fronts[0].problem.name, fronts[0].F.shape[1]
        where = f"{in_words(name, 'the ')} with {m} objectives"
    seeds = span(runs["seeds"])
    which = "The one run" if seeds == "1" else f"Of {seeds} seeds, the run of median HV"
    known = all(isinstance(front.problem, NamedProblem) for front in fronts)
    caption = f"{which} on {where}. Grey is the {'true' if known else 'reference'} front"
    if not all(map(_is_flat, fronts)):
        caption += (
            "'s range, and each line is a solution. Each panel has its own scale, which may cut "
            "off up to a tenth of its lines"
        )
    return Picture(figure, title, f"{caption}.{run_notes(runs)}")


def _is_flat(front: Front) -> bool:
    """Whether two axes will do. A design problem's third objective is only its violation."""
    return front.F.shape[1] == 2 or isinstance(front.problem, DesignProblem)


def _heading(front: Front, with_instance: bool) -> str:
    run = front.run
    lines = [literal(run["algorithm"]), f"HV {number(run['hv'], 'hv')}"]
    if with_instance:
        lines.insert(1, literal(f"{in_words(front.problem.name)}, M = {run['n_obj']}"))
    return "\n".join(lines)


def _axis_names(front: Front) -> list[str]:
    if not _is_flat(front):
        return ["objective", "value"]
    return [literal(name) for name in front.problem.objectives[:2]] or ["f1", "f2"]


def _draw_points(ax: Any, F: Floats, true_front: Floats, color: str) -> None:
    """The first two objectives, in a frame around the true front and at least half of ``F``."""
    F, true_front = F[:, :2], true_front[:, :2]
    ax.scatter(*true_front.T, color="0.8", s=12, linewidths=0)
    ax.scatter(*F.T, color=color, s=5, linewidths=0)
    margin = np.ptp(true_front, axis=0) / 10
    low, high = true_front.min(axis=0) - margin, true_front.max(axis=0) + margin
    inside = ((low <= F) & (high >= F)).all(axis=1)
    if 2 * inside.sum() >= len(F):
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.ticklabel_format(scilimits=(-3, 4))


def _draw_lines(ax: Any, F: Floats, true_front: Floats, color: str) -> None:
    objectives = np.arange(1, F.shape[1] + 1)
    ax.fill_between(objectives, true_front.min(axis=0), true_front.max(axis=0), color="0.9")
    parallel_lines(ax, F, color=color, linewidth=0.4)
    top = max(true_front.max(), np.quantile(F.max(axis=1), 0.9, method="higher"))
    bottom = min(true_front.min(), F.min())
    margin = (top - bottom) / 20
    ax.set(ylim=(bottom - margin, top + 2 * margin))
    ax.xaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))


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
