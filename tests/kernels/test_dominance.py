import moocore
import numpy as np
import pytest

from adgrmode.kernels.dominance import fronts, one_to_one, quick_fronts


def test_fronts_are_moocores(pool):
    rank = moocore.pareto_rank(pool)
    for needed in (1, len(pool) // 2, len(pool)):
        members, kept, first = fronts(pool, needed)
        last = np.sort(rank)[needed - 1]
        assert (members == np.argsort(rank, kind="stable")[: (rank <= last).sum()]).all()
        assert (kept, first) == ((rank < last).sum(), (rank == rank.min()).sum())


@pytest.mark.parametrize("values", [1, 3, 12, 10**9])
def test_the_sweep_of_two_objectives_gives_the_same_fronts(values):
    rng = np.random.default_rng(values)
    for n in range(1, 90, 4):
        F, needed = rng.integers(values, size=(n, 2)) - 1.0, int(rng.integers(1, n + 3))
        np.testing.assert_equal(quick_fronts(F, needed), fronts(F, needed))


def test_the_sweep_refuses_nan():
    with pytest.raises(ValueError, match="NaN"):
        quick_fronts(np.array([[0, 1], [1, np.nan]]), 2)


def test_one_to_one(pool, dominates):
    n = len(pool) // 2
    F, D = pool[: 2 * n], dominates(pool)
    seats = [n + i if D[n + i, i] else i for i in range(n)]
    extra = [n + i for i in range(n) if not D[n + i, i] and (F[n + i] < F[i]).any()]
    assert one_to_one(F, np.zeros(2 * n)).tolist() == seats + extra


def test_less_violation_beats_dominance():
    F = np.array([[0.0, 0], [1, 1], [1, 1], [0, 0]])
    assert one_to_one(F, np.array([1.0, 0, 0, 1])).tolist() == [2, 1]
