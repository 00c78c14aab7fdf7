"""The study's plain loop gives the bits of ``minimize``."""

import numpy as np
import pytest

import adgrmode as ag
from adgrmode_study import make_cells
from adgrmode_study.running.cells import digest


def assert_same(cell, seed=1):
    result, row = cell.solve(seed), cell.measure(seed)
    assert (row["digest"], row["evaluations"]) == (digest(result), result.evaluations), cell.key
    assert row["hv"] == ag.hypervolume(result.F, cell.problem, samples=cell.hv_samples, seed=seed)
    assert row["igd"] == ag.igd(result.F, cell.problem)
    assert row["igd_plus"] == ag.igd_plus(result.F, cell.problem)


@pytest.mark.parametrize("algorithm", ag.ALGORITHMS)
def test_every_algorithm_on_every_problem(algorithm):
    for cell in make_cells(algorithm, list(ag.PROBLEMS), 3, 13, 6):
        assert_same(cell)
    for cell in make_cells(algorithm, "DTLZ2", "2, 8", 16, 30, hv_samples=100):
        assert_same(cell, seed=2)


def test_no_generations():
    assert_same(*make_cells("ad-GrMODE+", "WFG4", 3, 8, 0))


class Spoilt(ag.AdGrMODE):
    def vary(self, X, F, search):
        children = super().vary(X, F, search)
        children[0, 0] = np.nan
        return children


class Flattering(ag.AdGrMODE):
    def observe_pool(self, X, F, violation, reported, search):
        F *= 0.5


@pytest.mark.filterwarnings("ignore:NaN or infinity")
def test_a_child_with_nan_counts_as_failed():
    assert_same(*make_cells([Spoilt()], "DTLZ2", 3, 12, 5))


def test_an_algorithm_that_changes_the_objectives_is_scored_on_the_true_ones():
    assert_same(*make_cells([Flattering()], "DTLZ2", 3, 12, 5))
