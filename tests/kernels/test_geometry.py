import numpy as np
import pytest
from scipy.spatial.distance import cdist

from adgrmode.kernels import geometry
from adgrmode.kernels.directions import reference_directions


def test_nearest(pool):
    targets = np.random.default_rng(0).random((9, pool.shape[1])) * pool.max()
    index, squared = geometry.nearest(pool, targets)
    plain = cdist(pool, targets, "sqeuclidean")
    assert (index == plain.argmin(axis=1)).all()
    np.testing.assert_allclose(squared, plain.min(axis=1))


def test_normalize_leaves_a_constant_objective_at_zero(pool):
    F = np.column_stack([pool, np.full(len(pool), 7.0)])
    span = np.ptp(F, axis=0)
    assert (geometry.normalize(F) == (F - F.min(axis=0)) / np.where(span, span, 1)).all()


def test_angles(pool):
    units, lengths = geometry.polar(pool + 0.1)
    np.testing.assert_allclose(units * lengths[:, None], pool + 0.1)
    chord = ((units[0] - units[1]) ** 2).sum()
    assert np.cos(geometry.angle(chord)) == pytest.approx(units[0] @ units[1])


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_best_open_skips_barred_places(pool, sign):
    values, barred = geometry.columns(pool)[0], geometry.all_open(len(pool))
    for expected in np.argsort(sign * pool[:, 0], kind="stable"):
        assert geometry.best_open(values, barred, sign) == expected
        barred[expected] = np.inf


@pytest.mark.parametrize(
    ("m", "size", "layers"), [(3, 120, [14]), (5, 126, [5]), (8, 156, [3, 2]), (10, 275, [3, 2])]
)
def test_directions_are_pymoos(m, size, layers):
    from pymoo.util.ref_dirs import get_reference_directions as theirs

    expected = np.vstack(
        [theirs("das-dennis", m, n_partitions=h, scaling=0.5**i) for i, h in enumerate(layers)]
    )
    ours = reference_directions(m, size)
    assert len(ours) == size and cdist(expected, ours).min(axis=1).max() < 1e-12


def test_extent_and_row_sums(pool):
    np.testing.assert_array_equal(geometry.extent(pool), [pool.min(axis=0), pool.max(axis=0)])
    np.testing.assert_allclose(geometry.row_sums(pool), pool.sum(axis=1))
