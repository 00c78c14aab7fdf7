"""Recorded runs, thinned to the frames that a page can play."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adgrmode.kernels.grid import grid_frame
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.metrics import hypervolume, igd
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.recording import grid_of, record

_MEMBERS = 65_000  # in all frames together, which then take about 2 MB


class Frame(NamedTuple):
    """One generation. ``F`` holds the parents and then their children, as the problem has them."""

    generation: int
    F: Floats
    survivors: Ints
    igd: float
    edges: Floats | None = None
    """The grid's lines, a column for each objective."""
    leader: Ints | None = None

    @property
    def alone(self) -> int:
        """How many members have a cell to themselves."""
        return 0 if self.leader is None else int((np.bincount(self.leader) == 1).sum())


class Film(NamedTuple):
    """One run."""

    cell: Cell
    seed: int
    frames: list[Frame]
    hv: float


def films(cells: list[Cell], seed: int) -> list[Film]:
    """A run of each algorithm on the first instance of ``cells``, of one generation at least."""
    chosen = [cell for cell in cells if cell.key[1:] == cells[0].key[1:]]
    length = max(chosen[0].generations, 1)
    most = max(2, _MEMBERS // (len(chosen) * chosen[0].pop_size))
    kept = np.unique(np.linspace(1, length, min(length, most)).round().astype(int)).tolist()
    return [_film(replace(cell, generations=length), seed, kept) for cell in chosen]


def _film(cell: Cell, seed: int, kept: list[int]) -> Film:
    generations, result = record(cell, seed)
    signs, frames = cell.problem.signs(cell.n_obj), []
    for generation in generations:
        t = round(generation.search.progress * cell.generations)
        if t not in kept:
            continue
        F, survivors = generation.F * signs, generation.survivors
        frame = Frame(t, F, survivors, igd(F[survivors], cell.problem))
        grid = grid_of(cell.algorithm, generation)
        if grid:
            lower, width = grid_frame(generation.F[: cell.pop_size], grid[0])
            edges = (lower + width * np.arange(grid[0] + 1)[:, None]) * signs
            frame = frame._replace(edges=edges, leader=grid[1])
        frames.append(frame)
    if not frames:
        raise ValueError(f"{cell.problem.name} gave no valid point to start from: nothing to play.")
    F = result.F if result.feasible else result.F[:0]
    return Film(cell, seed, frames, hypervolume(F, cell.problem, seed=seed))
