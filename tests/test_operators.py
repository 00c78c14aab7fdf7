import numpy as np
import pytest
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import mut_pm
from pymoo.util.ref_dirs import get_reference_directions
from scipy.stats import ks_2samp

import adgrmode as ag
from adgrmode.algorithms.sra import SRA
from adgrmode.kernels.rng import integers, stream
from adgrmode.operators import polynomial_mutation, reference_directions, sbx

N = 5000
BOUNDS = np.array([[0.0, -10, 5], [10, 30, 5]])
X = np.array([[4.0, 9, 5], [5, 11, 5], [0, 30, 5]])


def search():
    return ag.Search(stream(1), BOUNDS, 3, 0.5, {})


def test_sbx_has_the_distribution_of_pymoos_first_child():
    ours = sbx(X, [0] * N, [1] * N, search())
    settings = (np.full((N, 1), value) for value in (20.0, 0.5, 0.5))
    parents = np.repeat(X[:2, None], N, axis=1)
    theirs = cross_sbx(parents, *BOUNDS, *settings, random_state=np.random.default_rng(1))[0]
    assert ours.shape == theirs.shape
    assert ks_2samp(ours, theirs).pvalue.min() > 0.001


def test_mutation_has_pymoos_distribution():
    parents = np.tile([0.2, 29, 5], (N, 1))
    settings = np.full(N, 20.0), np.full(N, 1 / 3), False
    theirs = mut_pm(parents, *BOUNDS, *settings, random_state=np.random.default_rng(1))
    assert ks_2samp(polynomial_mutation(parents, search()), theirs).pvalue.min() > 0.001


@pytest.mark.parametrize(
    ("n_obj", "size", "steps"), [(2, 7, [6]), (3, 100, [12]), (10, 275, [3, 2]), (4, 2, [1])]
)
def test_directions_are_pymoos(n_obj, size, steps):
    layers = [
        get_reference_directions("das-dennis", n_obj, n_partitions=count, scaling=scaling)
        for count, scaling in zip(steps, (1.0, 0.5), strict=False)
    ]
    reference_directions(n_obj, size)[:] = 0  # the next caller gets its own
    ours, theirs = reference_directions(n_obj, size), np.vstack(layers)
    assert sorted(ours.round(9).tolist()) == sorted(theirs.round(9).tolist())


def test_they_are_the_rivals_own():
    class ByHand(SRA):
        def vary(self, X, F, search):
            mothers, fathers = (integers(search.rng, len(X), len(X)) for _ in range(2))
            children = ag.operators.sbx(X, mothers, fathers, search)
            return ag.operators.polynomial_mutation(children, search)

    ours, theirs = (
        ag.minimize("DTLZ2", algorithm, pop_size=11, generations=5, seed=1).population.X
        for algorithm in (ByHand(), SRA())
    )
    assert (ours == theirs).all()


@pytest.mark.parametrize("given", [X.copy(), X.tolist(), X.astype(int), np.asfortranarray(X)])
def test_any_array_will_do_and_is_left_as_it_was(given):
    mothers, fathers = np.array([[0, 1], [2, 1]], np.uint8).T
    assert (sbx(given, mothers, fathers, search()) == sbx(X, [0, 2], [1, 1], search())).all()
    assert (polynomial_mutation(given, search()) == polynomial_mutation(X, search())).all()
    assert (given == X).all()
    assert sbx(given, [], [], search()).shape == (0, 3)


def test_values_beyond_the_bounds_are_clipped():
    wild = np.random.default_rng(0).normal(0, 100, (200, 3))
    rows = np.arange(200)
    for children in polynomial_mutation(wild, search()), sbx(wild, rows, rows[::-1], search()):
        assert (children == children.clip(*BOUNDS)).all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sbx(X, [0, 3], [0, 1], search()), "mothers has row 3"),
        (lambda: sbx(X, [0], [-1], search()), "fathers has row -1"),
        (lambda: sbx(X, [0, 1], [0], search()), "2 mothers but 1 fathers"),
        (lambda: sbx(X, [0.5], [0], search()), "row numbers"),
        (lambda: sbx(X, [True, False, True], [0, 1, 2], search()), "row numbers"),
        (lambda: sbx(X, X, X, search()), "row numbers"),
        (lambda: sbx(X[:, :2], [0], [1], search()), "3 columns"),
        (lambda: polynomial_mutation(X[0], search()), "3 columns"),
        (lambda: polynomial_mutation(X * np.nan, search()), "NaN"),
        (lambda: polynomial_mutation(X, BOUNDS), "search must be"),
        (lambda: reference_directions(1, 10), "n_obj"),
        (lambda: reference_directions(3, 0), "size"),
        (lambda: reference_directions(3, 10**9), "limit"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()
