"""Recorded runs, side by side, to play."""

import math
from typing import Any

from adgrmode_study.labels import shown
from adgrmode_study.running.films import Film, Frame, films
from adgrmode_study.showing.display import Picture, number
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.figures.steps import LEADER, draw_grid
from adgrmode_study.showing.figures.style import literal, looks, panels
from adgrmode_study.showing.interactive.view import View, rounded

__all__ = ["course", "films", "player"]

_DRAWN = [0, -1]  # the objectives


def player(runs: list[Film], title: str) -> View:
    """The runs with a slider. Without scripts, their first, middle and last generations."""
    cell, frames = runs[0].cell, runs[0].frames
    names = cell.problem.objectives or [f"f{k + 1}" for k in range(cell.n_obj)]
    names, front = [names[k] for k in _DRAWN], cell.problem.pareto_front()[:, _DRAWN]
    front = front[:: math.ceil(len(front) / 500)]
    moments = sorted({0, len(frames) // 2, len(frames) - 1})
    figure, axes = panels(len(runs) * len(moments), len(moments), 2.6)
    stills = [(run, run.frames[i]) for run in runs for i in moments]
    for ax, (run, frame) in zip(axes, stills, strict=True):
        F = frame.F[: cell.pop_size, _DRAWN]
        ax.scatter(*front.T, color="0.7", s=6, linewidths=0, label="true front")
        ax.scatter(*F.T, color="black", s=5, linewidths=0, label="member", zorder=3)
        if frame.edges is not None:
            draw_grid(ax, frame.edges[:, _DRAWN])
            ax.scatter(*F[frame.leader].T, s=22, c="none", edgecolors=LEADER, label="leader")
        ax.set(xlabel=literal(names[0]), ylabel=literal(names[1]))
        style.title(ax, f"{literal(run.cell.algorithm.label)}\ngeneration {frame.generation}")
    style.legend(figure)
    caption = (
        f"{cell.problem.name} with {cell.n_obj} objectives, {cell.pop_size} members and seed "
        f"{runs[0].seed}. Each panel has its own scale, so judge it by the grey true front."
    )
    if cell.n_obj > 2:
        caption += " Only the first and the last objective are drawn."
        if any(run.frames[0].edges is not None for run in runs):
            caption += " The grid cuts them all, so one square holds several cells."
    if len(frames) < cell.generations:
        caption += f" {len(frames)} of the {cell.generations} generations are kept."
    values = {
        "axes": names,
        "front": rounded(front),
        "runs": [
            {"name": shown(run.cell.algorithm.label), "frames": list(map(_values, run.frames))}
            for run in runs
        ],
    }
    lines = tuple(
        f"{run.cell.algorithm.label}, generation {frame.generation}: IGD {number(frame.igd, 'igd')}"
        for run, frame in stills
    )
    return View(figure, title, caption, "watch", lambda: values, lines)


def _values(frame: Frame) -> dict[str, Any]:
    values = {
        "t": frame.generation,
        "points": rounded(frame.F[:, _DRAWN]),
        "survivors": frame.survivors.tolist(),
        "igd": number(frame.igd, "igd"),
    }
    if frame.edges is not None and frame.leader is not None:
        values["corners"] = rounded(frame.edges[[0, -1]][:, _DRAWN])
        values |= {"div": len(frame.edges) - 1, "leader": frame.leader.tolist()}
    return values


def course(runs: list[Film], title: str) -> Picture:
    """Over the generations: the IGD, and the share of members that are alone in their cells."""
    gridded = [run for run in runs if run.frames[0].leader is not None]
    figure, axes = panels(1 + bool(gridded), 2, 2.8)
    look = looks(run.cell.algorithm.label for run in runs)
    for run in runs:
        t, label = [frame.generation for frame in run.frames], run.cell.algorithm.label
        line = {"label": literal(label), "markevery": math.ceil(len(t) / 8), **look[label]}
        axes[0].plot(t, [frame.igd for frame in run.frames], **line)
        if run.frames[0].leader is not None:
            axes[1].plot(t, [100 * f.alone / run.cell.pop_size for f in run.frames], **line)
    axes[0].set(xlabel="generation", yscale="log")
    style.title(axes[0], "IGD: how far the true front is")
    for ax in axes[1:]:
        ax.set(xlabel="generation", ylim=(-3, 103))
        style.title(ax, "Members alone in their cells, %")
    style.legend(figure, 3)
    return Picture(figure, title, "The same runs from start to end. On IGD, lower is better.")
