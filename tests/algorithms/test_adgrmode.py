import numpy as np
import pytest

import adgrmode as ag
from adgrmode.kernels.rng import stream


def test_schedule_is_table_2s():
    assert [ag.ALGORITHMS[f"ad-GrMODE{i}"].divisions_at(0) for i in "12345"] == [3, 5, 10, 15, 20]
    growing = ag.ALGORITHMS["ad-GrMODE2*"]
    assert [growing.divisions_at(t) for t in (0, 0.16, 0.17, 0.5, 1)] == [2, 2, 3, 4, 5]
    assert ag.AdGrMODE(first_divisions=1).divisions_at(0) == 1


def test_a_lone_member_gets_no_de_step():
    X = np.linspace(0, 1, 12).reshape(6, 2)
    search = ag.Search(stream(1), np.array([[0.0, 0], [1, 1]]), 6, 1.0, {})
    for mates, still in (("cell", True), ("population", False)):
        algorithm = ag.AdGrMODE(20, mates=mates, mutation=False)
        algorithm.start(X, search)
        assert np.array_equal(algorithm.vary(X, X, search), X) == still


@pytest.mark.parametrize(
    "option",
    [
        {"first_divisions": 1},
        {"mates": "population"},
        {"sde_neighbours": "all"},
        {"normalize": True},
        {"indicators": "sde"},
        {"indicators": "epsilon"},
        {"one_to_one": False},
        {"mutation": False},
        {"scale": 0.7},
        {"crossover_rate": 1},
    ],
)
def test_each_option_changes_the_run_and_the_label(option):
    default, changed = (
        ag.minimize("WFG4", ag.AdGrMODE(**options), generations=8, seed=1)
        for options in ({}, option)
    )
    assert not np.array_equal(default.F, changed.F) and default.algorithm != changed.algorithm


@pytest.mark.parametrize("option", [{"mates": "all"}, {"divisions": 0}, {"crossover_rate": 2}])
def test_bad_options(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        ag.AdGrMODE(**option)


@pytest.mark.parametrize("name", ["DTLZ3", "DTLZ6"])
def test_a_fine_grid_collapses_as_in_table_a1(name):
    problem = ag.get_problem(name, 5)
    fine, coarse = (
        np.mean([ag.hypervolume(ag.minimize(problem, a, seed=s).F, problem) for s in (1, 2, 3)])
        for a in ("ad-GrMODE5", "ad-GrMODE1*")
    )
    assert fine < 0.01 and coarse > 0.08
