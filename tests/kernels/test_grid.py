import numpy as np
import pytest

from adgrmode.kernels import grid, rng


@pytest.mark.parametrize("div", [1, 2, 3, 20])
def test_cells_follow_the_papers_equations(pool, div):
    span = np.ptp(pool, axis=0)
    lower, upper = pool.min(axis=0) - span / (2 * div), pool.max(axis=0) + span / (2 * div)
    width = np.where(span, (span + 2 * (span / (2 * div))) / div, 1)
    np.testing.assert_allclose((lower + div * width)[span > 0], upper[span > 0])
    seen = {}
    expected = [seen.setdefault(tuple(g), len(seen)) for g in np.floor((pool - lower) / width)]
    assert grid.cells(pool, div).tolist() == expected


def test_a_grid_too_large_to_allocate():
    F = np.random.default_rng(0).random((50, 40))
    assert grid.cells(np.vstack([F, F]), 1000).tolist() == 2 * list(range(50))


def test_leaders(pool):
    cell, first, second = grid.cells(pool, 2), pool[:, 0].copy(), pool[:, 1].copy()
    coins = rng.uniforms(rng.stream(3), 1, len(pool))[0]
    expected = [np.where(cell == c, first if coins[c] < 0.5 else second, -1).argmax() for c in cell]
    assert grid.leaders(rng.stream(3), cell, first, second).tolist() == expected


def test_mates(pool):
    cell, draws = grid.cells(pool, 2), rng.uniforms(rng.stream(3), 1, len(pool))[0]
    expected = [
        np.flatnonzero(cell == c)[int(u * (cell == c).sum())]
        for c, u in zip(cell, draws, strict=True)
    ]
    assert grid.cell_mates(rng.stream(3), cell).tolist() == expected
