import moocore
import numpy as np
import pytest

from adgrmode.kernels.dominance import fronts
from adgrmode.kernels.rng import stream
from adgrmode.kernels.truncation import by_area, ends_first, fronts_without, outposts_of


@pytest.mark.parametrize("size", [2, 7, 29, 30])
def test_by_area_equals_recomputing_the_hypervolume(size):
    F = np.sort(np.random.default_rng(size).random((30, 2)), axis=0) * [1, -1]
    alive = list(range(30))
    while len(alive) > size:
        del alive[1 + moocore.hv_contributions(F[alive], ref=[9, 9])[1:-1].argmin()]
    area = by_area(F, size)
    assert np.flatnonzero(area != -1).tolist() == alive
    np.testing.assert_allclose(area[alive[1:-1]], moocore.hv_contributions(F[alive], [9, 9])[1:-1])


def test_by_area_can_leave_one():
    assert (by_area(np.array([[0.0, 2], [1, 1], [2, 0]]), 1) != -1).sum() == 1


@pytest.mark.parametrize(("m", "div"), [(2, 20), (3, 4), (5, 2), (6, 1)])
def test_outposts_are_the_dominated_bests_of_their_directions(m, div):
    F = np.random.default_rng(m).random((80, m)) + np.arange(80)[:, None] / 40
    front, best = fronts(F, 1)[0], {}
    scaled = (F - F.min(axis=0)) / (F[:40].max(axis=0) - F.min(axis=0))
    shares = scaled / scaled.sum(axis=1, keepdims=True)
    places = (shares - shares.min(axis=0)) / np.ptp(shares, axis=0)
    for i in np.argsort(scaled.sum(axis=1)):
        best.setdefault(tuple(((places[i] * div + 0.5) * div / (div + 1)).astype(int)), i)
    expected = sorted(set(best.values()) - set(front))[:20]
    assert outposts_of(stream(1), F, front, 40).tolist() == expected
    assert expected or div == 1


def test_fronts_without():
    members, kept = fronts_without(np.arange(5.0)[:, None] * [1, 1], np.array([0, 2]), 2)
    assert (members.tolist(), kept) == ([1, 3], 1)


def test_ends_first():
    F = np.array([[0.0, 9, 5], [4, 4, 4], [0, 6, 6], [5, 1, 1], [-1, -1, -1]])
    front = np.arange(4)
    assert ends_first(F, F.sum(axis=1), front, 4) == 2
    assert front[:2].tolist() == [2, 3] and sorted(front) == [0, 1, 2, 3]
    assert ends_first(F, F.sum(axis=1), np.arange(4), 1) == 1
