"""Fronts and curves of a user's own runs."""

import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms.mode import MODE
from adgrmode_study import StoreWarning, run_grid, run_reading, solutions
from adgrmode_study.own import recent_cells
from adgrmode_study.running.curve_store import curves_of
from adgrmode_study.running.fronts import fronts_of

pytestmark = [
    pytest.mark.usefixtures("no_workers"),
    pytest.mark.filterwarnings("error::adgrmode_study.StoreWarning"),
]
TINY = {"pop_size": 12, "generations": 8}


class First(ag.AdGrMODE):
    def choose_leaders(self, F, cell, search):
        return np.zeros(len(F), int)


class Same(MODE):
    pass


def sphere(n_obj):
    base = ag.get_problem("DTLZ2", n_obj)
    return ag.Problem(base.evaluate, base.lower, 1, vectorized=True, front=np.eye(n_obj) * 2)


@pytest.mark.parametrize("in_this_process", [True, False])
@pytest.mark.parametrize("reading", [None, "fitted"])
def test_each_row_gets_its_own_front_and_curve(reading, in_this_process, monkeypatch):
    given = [First, Same, "SRA"], [sphere, "DTLZ2"]
    if reading:
        runs = run_reading(*given, "2,3", 1, reading, **TINY)
    else:
        runs = run_grid(*given, "2,3", 1, **TINY)
    if in_this_process:
        given = ()
    else:
        monkeypatch.setattr(recent_cells, "_CELLS", {})
        assert len(fronts_of(runs[runs["problem"] == "DTLZ2"])) == 6
        with pytest.raises(ValueError, match="Pass algorithms= and problems="):
            curves_of(runs)
    fronts = fronts_of(runs, *given)
    assert [ag.hypervolume(front.F, front.problem) for front in fronts] == runs["hv"].tolist()
    ends = curves_of(runs, *given).query("evaluations == 108")
    np.testing.assert_allclose(ends["hv"], runs["hv"], atol=1e-6)


def test_problems_of_one_name_are_told_apart_by_their_size(monkeypatch):
    problems = [sphere(3), sphere(5)]
    runs = run_grid("SRA", problems, runs=1, **TINY)
    monkeypatch.setattr(recent_cells, "_CELLS", {})
    assert [front.problem.n_var for front in fronts_of(runs, problems=problems)] == [12, 14]
    assert [solutions(run).shape[1] for _, run in runs.iterrows()] == [12 + 3, 14 + 5]


def test_a_curve_is_not_served_after_its_code_changed():
    class Edited(First):
        cache_version = 1

    runs = run_grid([Edited], "DTLZ2", 3, 1, **TINY)
    before = curves_of(runs)
    Edited.choose_leaders = ag.AdGrMODE.choose_leaders
    with pytest.warns(StoreWarning, match="other runs"):
        after = curves_of(runs)
    plain = curves_of(run_grid("ad-GrMODE1*", "DTLZ2", 3, 1, **TINY))
    assert after["hv"].equals(plain["hv"]) and not after["hv"].equals(before["hv"])


def test_a_problem_that_we_hand_out_is_the_callers_to_change():
    runs = run_grid("SRA", "DTLZ2", 3, 1, **TINY)
    (front,) = fronts_of(runs)
    front.problem.upper /= 2
    assert run_grid("SRA", front.problem, 3, 1, **TINY)["digest"][0] != runs["digest"][0]
    assert fronts_of(runs)[0].problem.upper.min() == 1
