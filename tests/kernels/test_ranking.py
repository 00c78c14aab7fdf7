import numpy as np
import pytest

from adgrmode.kernels import rng
from adgrmode.kernels.ranking import ascending, ranks, stochastic_ranking


def plain_ranking(state, first, second):
    n, pc = len(first), 0.4 + 0.2 * rng.uniform(state)
    coins = np.array([(rng.bits(state) - int(rng.GAMMA)) % 2**64], np.uint64)
    order = list(range(n))
    for _ in range((n + 1) // 2):
        before, flips = list(order), rng.uniforms(coins, 1, n)[0]
        for j in range(n - 1):
            values = first if flips[j] < pc else second
            if values[order[j]] < values[order[j + 1]]:
                order[j], order[j + 1] = order[j + 1], order[j]
        if order == before:
            break
    return order


@pytest.mark.parametrize("seed", range(8))
def test_overlapped_sweeps_equal_plain_ones(pool, seed):
    first, second = pool[:, 0].copy(), pool[:, 1].copy()
    first[::7], second[0] = -np.inf, np.inf
    ours = stochastic_ranking(rng.stream(seed), first, second)
    assert ours.tolist() == plain_ranking(rng.stream(seed), first, second)


def test_a_sweep_with_no_swap_ends_the_ranking():
    # The values disagree on one pair only, so about half of all first sweeps are quiet.
    first = -np.arange(20.0)
    second = first[[1, 0, *range(2, 20)]]
    for seed in range(40):
        ours = stochastic_ranking(rng.stream(seed), first, second)
        assert ours.tolist() == plain_ranking(rng.stream(seed), first, second)


def test_ascending_is_a_stable_sort(pool):
    values = pool[:, 0].copy()
    assert (ascending(values) == np.argsort(values, kind="stable")).all()


def test_ranks_count_the_smaller_values(pool):
    values = pool[:, 0].copy()
    values[::5], values[1] = -np.inf, np.inf
    assert (ranks(values) == (values < values[:, None]).sum(axis=1)).all()
