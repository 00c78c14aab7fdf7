"""A small picture of each step of a generation. ``Y`` holds objectives; two are drawn."""

import math
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from adgrmode.kernels.grid import grid_frame
from adgrmode.kernels.jit import Floats, Ints
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures import style

LEADER, _BLUE, _GREEN = "#D55E00", "#0072B2", "#009E73"


def draw_grid(ax: Any, edges: Floats) -> None:
    """The grid's lines; ``edges`` has a column for each axis."""
    ax.vlines(edges[:, 0], *edges[[0, -1], 1], color="0.8", linewidth=0.8, zorder=0)
    ax.hlines(edges[:, 1], *edges[[0, -1], 0], color="0.8", linewidth=0.8, zorder=0)


def draw_cells(ax: Any, Y: Floats, div: int) -> None:
    """The grid over the population ``Y``, on its first two objectives."""
    lower, width = grid_frame(Y, div)
    draw_grid(ax, lower + width * np.arange(div + 1)[:, None])


def _arrows(ax: Any, start: Floats, end: Floats, color: str) -> None:
    if len(start):
        options = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.006}
        ax.quiver(*start.T[:2], *(end - start).T[:2], color=color, **options)


def _panel(x: str = "objective 1", y: str = "objective 2") -> tuple[Figure, Any]:
    figure, (ax,) = style.panels(1, 1, 3)
    figure.set_size_inches(4, 3.5)
    ax.set(xlabel=x, ylabel=y)
    return figure, ax


def _picture(figure: Figure, step: int, caption: str) -> Picture:
    style.legend(figure, 2)
    return Picture(figure, f"Step {step}", caption)


def indicators(Y: Floats, scores: Floats) -> Picture:
    """The members, with the best third on each row of ``scores`` marked."""
    figure, ax = _panel()
    epsilon, sde = Y[np.argsort(-scores, kind="stable")[:, : math.ceil(len(Y) / 3)], :2]
    ax.scatter(*Y.T[:2], color="black", s=8, zorder=3)
    ax.scatter(*epsilon.T, color=_GREEN, s=50, alpha=0.6, linewidths=0, label="epsilon fitness")
    ax.scatter(*sde.T, color="none", edgecolors=_BLUE, marker="s", s=80, label="SDE value")
    style.legend(figure, 2)
    return Picture(figure, "Indicators", "The best third of the members on each.")


def grid(Y: Floats, div: int, cell: Ints) -> Picture:
    """The members, coloured by cell."""
    figure, ax = _panel()
    draw_cells(ax, Y, div)
    ax.scatter(*Y.T[:2], c=cell % 10, cmap="tab10", vmin=0, vmax=9, s=25)
    caption = f"With div = {div}, the {len(Y)} members occupy {cell.max() + 1} of the cells. "
    return _picture(figure, 1, caption + "Those in one cell share a colour.")


def leaders(Y: Floats, div: int, leader: Ints) -> Picture:
    """An arrow from each member to its leader."""
    figure, ax = _panel()
    draw_cells(ax, Y, div)
    _arrows(ax, Y, Y[leader], "0.6")
    ax.scatter(*Y.T[:2], color="black", s=12, label="member")
    ax.scatter(*Y[leader].T[:2], color=LEADER, marker="*", s=90, label="leader")
    alone = (np.bincount(leader) == 1).sum()
    caption = f"Arrows point to the leaders. Members alone in their cells: {alone} of {len(Y)}."
    return _picture(figure, 2, caption)


def mutation(X: Floats, V: Floats, leader: Ints, r1: Ints, r2: Ints, scale: float) -> Picture:
    """How one member's mutant comes about, on the first two variables."""
    pull, difference = (X[leader] - X)[:, :2], (X[r1] - X[r2])[:, :2]
    apart = (leader != r1) & (leader != r2) & (np.arange(len(X)) != np.array([r1, r2])).all(axis=0)
    lengths = np.minimum(*(np.linalg.norm(part, axis=1) for part in (pull, difference)))
    i = int(np.argmax((lengths + 1e-9 * (V != X).any(axis=1)) * (1 + apart)))
    figure, ax = _panel("variable 1", "variable 2")
    x, bend = X[[i], :2], X[[i], :2] + scale * pull[i]
    ax.scatter(*X.T[:2], color="0.8", s=10)
    ax.plot(*X[[i, leader[i]], :2].T, ":", color=LEADER)
    ax.plot(*X[[r1[i], r2[i]], :2].T, "s:", color=_BLUE, markersize=5, label="mates")
    _arrows(ax, x, bend, LEADER)
    _arrows(ax, bend, V[[i], :2], _BLUE)
    ax.scatter(*x.T, color="black", s=25, label="member", zorder=3)
    ax.scatter(*X[leader[i], :2], color=LEADER, marker="*", s=90, label="leader", zorder=3)
    ax.scatter(*V[i, :2], color=_GREEN, marker="D", s=30, label="mutant", zorder=3)
    caption = (
        f"One member's step, with F = {scale:g}: toward its leader, then parallel to the line "
        f"between its mates. Members that get no step: {(V == X).all(axis=1).sum()} of {len(X)}."
    )
    return _picture(figure, 3, caption)


def crossover(X: Floats, U: Floats, children: Floats) -> Picture:
    """Where each variable of each child comes from."""
    source = np.where(children != U, 2, U != X)
    colors = {"parent's": "0.92", "mutant's": _GREEN, "mutated": "#332288"}
    figure, ax = _panel("child", "variable")
    edges = [np.arange(size + 1) + 0.5 for size in X.shape]
    ax.pcolormesh(*edges, source.T, cmap=ListedColormap([*colors.values()]), vmin=0, vmax=2)
    ax.locator_params(integer=True)
    for name, color in colors.items():
        ax.scatter([], [], color=color, marker="s", label=name)
    caption = (
        f"Of the children's {source.size} values, crossover changes {(U != X).sum()} and "
        f"polynomial mutation {(source == 2).sum()}. The rest are the parents'."
    )
    return _picture(figure, 4, caption)


def contest(Y: Floats, pool: Ints) -> Picture:
    """Each child against its parent; ``Y`` holds the parents and then the children."""
    n = len(Y) // 2
    replaces, joins = (np.isin(np.arange(n, 2 * n), part) for part in (pool[:n], pool[n:]))
    fates = {
        "replaces": (replaces, _GREEN, "D"),
        "joins": (joins, _BLUE, "s"),
        "is dropped": (~replaces & ~joins, "0.65", "x"),
    }
    figure, ax = _panel()
    ax.scatter(*Y[:n].T[:2], color="black", s=12, label="parent", zorder=3)
    for name, (chosen, color, marker) in fates.items():
        _arrows(ax, Y[:n][chosen], Y[n:][chosen], color)
        ax.scatter(*Y[n:][chosen].T[:2], color=color, marker=marker, s=16, label=f"child {name}")
    caption = (
        f"Children that replace their parents: {replaces.sum()}. That join them: {joins.sum()}. "
        f"The pool holds {len(pool)}."
    )
    return _picture(figure, 5, caption)


def ranking(Y: Floats, pool: Ints, survivors: Ints) -> Picture:
    """The pool, with each survivor's rank as a colour."""
    figure, ax = _panel()
    dropped, ranks = np.setdiff1d(pool, survivors), np.arange(len(survivors)) + 1
    dots = ax.scatter(*Y[survivors].T[:2], c=ranks, s=30, edgecolors="0.3", linewidths=0.4)
    ax.scatter(*Y[dropped].T[:2], color=LEADER, marker="x", s=20, label="is dropped")
    figure.colorbar(dots, label="rank of a survivor", ticks=[1, len(ranks)]).ax.invert_yaxis()
    caption = f"The first {len(survivors)} of the pool's {len(pool)} survive."
    return _picture(figure, 6, caption)
