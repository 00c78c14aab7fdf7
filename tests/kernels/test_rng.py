import numpy as np
from scipy import stats

from adgrmode.kernels import rng


def test_stream_is_splitmix64():
    state = np.array([1234567], np.uint64)
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [rng.bits(state) for _ in published] == published


def test_draws_are_uniform():
    state = rng.stream(1)
    assert stats.kstest(rng.uniforms(state, 100, 100).ravel(), "uniform").pvalue > 0.001
    assert stats.chisquare(np.bincount(rng.integers(state, 7, 7000))).pvalue > 0.001
    orders, counts = np.unique(
        [rng.permutation(state, 3) for _ in range(3000)], axis=0, return_counts=True
    )
    assert len(orders) == 6 and stats.chisquare(counts).pvalue > 0.001


def test_distinct_others_excludes_self_and_repeats():
    for seed in range(20):
        picks = np.vstack([np.arange(4), rng.distinct_others(rng.stream(seed), 4, 3)])
        assert (np.arange(4) == np.sort(picks, axis=0).T).all()
