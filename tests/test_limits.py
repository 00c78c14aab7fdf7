"""Sizes that nobody means are refused before any work."""

import itertools

import numpy as np
import pytest

import adgrmode as ag
from adgrmode_study import run_grid


@pytest.mark.parametrize(
    ("call", "limit"),
    [
        (lambda: ag.get_problem("DTLZ2", 10_000), "1,000"),
        (lambda: ag.Problem(None, [0], [1], n_obj=10_000), "1,000"),
        (lambda: ag.minimize(ag.Problem(lambda x: np.ones(10_000), [0], [1])), "1,000"),
        (lambda: ag.hypervolume(np.ones((2, 10_000)), ref=np.full(10_000, 2)), "1,000"),
        (lambda: ag.Problem(None, variables={"c": itertools.count()}), "1,000,000"),
        (lambda: ag.hypervolume([[0, 0]], ref=[1, 1], samples=10**12), "1,000,000,000"),
        (lambda: run_grid("SRA", "DTLZ2", hv_samples=10**12), "1,000,000,000"),
        (lambda: run_grid("SRA", "DTLZ2", runs=10**9), "100,000"),
        (lambda: run_grid("SRA", "DTLZ2", seeds=range(10**9)), "100,000"),
        (lambda: ag.minimize(ag.Problem(list, np.zeros(5000), 1, equalities=sum)), "2,000"),
        (lambda: ag.Problem(None, [0], [1e20], integer=True), r"2\*\*52"),
        (lambda: ag.Problem(None, variables={"n": range(0, 10**20, 3)}), r"2\*\*52"),
    ],
)
def test_the_limit_is_named(call, limit):
    with pytest.raises(ValueError, match=limit):
        call()
