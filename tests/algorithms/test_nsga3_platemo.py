"""NSGA-III with PlatEMO's normalisation, against that rule in plain NumPy."""

import numpy as np
import pytest

from adgrmode.algorithms.base import Search
from adgrmode.algorithms.nsga3 import NSGA3, platemo_normalized
from adgrmode.kernels.directions import niche_directions
from adgrmode.kernels.rng import stream


def intercepts_of(F):
    weights = np.eye(F.shape[1]) + 1e-6
    extremes = [(F / weight).max(axis=1).argmin() for weight in weights]
    if len(set(extremes)) < len(extremes):
        return F.max(axis=0)
    return 1 / np.linalg.solve(F[extremes], np.ones(len(extremes)))


def pools(n_obj):
    """Points on a sphere, so that none dominates another, with axes of unlike scales."""
    rng = np.random.default_rng(n_obj)
    for _ in range(100):
        F = rng.random((24, n_obj)) ** rng.uniform(0.5, 4)
        F *= rng.uniform(0.1, 10, n_obj) / np.linalg.norm(F, axis=1, keepdims=True)
        yield F - F.min(axis=0)


def squared_distances_to_lines(F, directions):
    return (F**2).sum(axis=1, keepdims=True) - (F @ directions.T) ** 2


@pytest.mark.parametrize("n_obj", [3, 5])
def test_each_point_faces_the_line_that_it_is_nearest_to(n_obj):
    directions = niche_directions(n_obj, 15, 1e-6)
    negative = mirrored = no_plane = 0
    for F in pools(n_obj):
        intercepts = intercepts_of(F)
        expected = F / intercepts
        scaled = platemo_normalized(F, directions)
        lines = squared_distances_to_lines(expected, directions)
        np.testing.assert_allclose(squared_distances_to_lines(scaled, directions), lines, atol=1e-7)
        np.testing.assert_array_equal((scaled @ directions.T).argmax(axis=1), lines.argmin(axis=1))
        negative += (intercepts < 0).any()
        mirrored += (scaled * expected < 0).any()
        no_plane += np.array_equal(intercepts, F.max(axis=0))
    assert min(negative, mirrored, no_plane) > 0


def test_it_remembers_the_ideal_point_and_keeps_the_nearest_of_each_niche():
    algorithm, ideal = NSGA3(normalization="platemo"), np.array([-0.2, -0.1, -0.3])
    for F in pools(3):
        search = Search(stream(1), np.zeros((2, 1)), 15, 0.5, {})
        algorithm.start(F, search)
        algorithm.survive(F + ideal, search)
        survivors = algorithm.survive(F, search)

        scaled = (F - ideal) / intercepts_of(F - ideal)
        lines = squared_distances_to_lines(scaled, search.memory["directions"])
        niche, distance = lines.argmin(axis=1), lines.min(axis=1)
        nearest = {np.where(niche == each, distance, np.inf).argmin() for each in set(niche)}
        assert nearest <= set(survivors)


def test_an_unknown_normalisation_is_refused():
    with pytest.raises(ValueError, match="normalization"):
        NSGA3(normalization="matlab")
