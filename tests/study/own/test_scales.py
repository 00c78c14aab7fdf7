"""Two runs are compared only on one problem, one reference front and, for times, one sitting."""

import random

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_study import Store, curves_of, fronts_of, measure, run_grid, run_reading, solutions
from adgrmode_study.judging._fairness import caption_notes, require_comparable
from adgrmode_study.own import recent_cells
from adgrmode_study.own.pooling import thinned
from adgrmode_study.own.scales import of_problem

pytestmark = pytest.mark.usefixtures("no_workers")
TINY = {"runs": 3, "pop_size": 8, "generations": 4}
LINE = [[0, 1], [0.5, 0.5], [1, 0]]


def plane(bend=1.0, upper=1, **options):
    return ag.Problem(lambda x: (x[0], 1 - x[0] + bend * x[1]), [0, 0], upper, name="P", **options)


def joined(first, second, **size):
    parts = zip(("SRA", "VaEA"), (first, second), strict=True)
    return pd.concat(run_grid(name, [problem], **TINY | size) for name, problem in parts)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (plane(front=np.multiply(LINE, 1.01)), "different reference fronts"),
        (plane(), "different reference fronts"),
        (plane(2.0, front=LINE), "different problems"),
        (plane(upper=2, front=LINE), "different problems"),
        (plane(front=LINE, constraints=lambda x: x[1] - 2), "different problems"),
    ],
)
def test_a_namesake_is_refused(other, cause):
    with pytest.raises(ValueError, match=f"of SRA and those of VaEA on P, M = 2, .*{cause}"):
        require_comparable(joined(plane(front=LINE), other), "hv")


def test_a_limit_that_few_designs_meet_tells_problems_apart(beam):
    def limited(x_least):
        return plane(front=LINE, constraints=lambda x: max(0, x_least - x[1]))

    def heavier(values, calls):
        return values | {"mass": values["mass"] + (calls[-1][0] == 5)}

    assert of_problem(limited(0)) != of_problem(limited(1e-6))
    assert of_problem(beam(), False) != of_problem(beam(heavier), False)


def test_times_beside_other_work_are_not_compared():
    runs = run_grid("SRA, VaEA", "DTLZ2", 3, **TINY)
    require_comparable(runs[runs["algorithm"] == "SRA"], "seconds")
    with pytest.raises(ValueError, match="timed=True"):
        require_comparable(runs, "seconds")


def test_the_same_problem_is_known_again_even_if_it_is_noisy():
    runs = joined(plane(front=LINE), plane(front=LINE[::-1]))
    assert runs["scale"].nunique() == 1 and "own front of 3 points" in caption_notes(runs, False)
    noise = np.random.default_rng(0)
    noisy = ag.Problem(lambda x: x + noise.random(2), [0, 0], 1, front=LINE)
    assert joined(noisy, noisy)["scale"].nunique() == 1


def test_two_readings_of_one_name_are_refused():
    parts = [("SRA", "stated"), ("VaEA", "fitted")]
    runs = pd.concat(run_reading(a, "DTLZ7", 3, reading=name, **TINY) for a, name in parts)
    with pytest.raises(ValueError, match=r"SRA \(DTLZ7\) and those of VaEA \(DTLZ7-k10\)"):
        require_comparable(runs, "hv")


def test_with_no_front_all_runs_of_the_call_are_the_reference(no_workers, monkeypatch):
    problem = ag.Problem(lambda x: (x[0], x[0] - x[1]), [0, 0], 1, maximize=[1], name="P")
    problem.cache_version = 1
    runs = run_grid("SRA, VaEA", problem, **TINY)
    reference = fronts_of(runs)[0].problem.pareto_front()
    found = [solutions(run)[["f1", "f2"]].to_numpy() for _, run in runs.iterrows()]
    pool = np.vstack(found)
    assert not any(((pool * [1, -1] < point * [1, -1]).all(axis=1)).any() for point in reference)
    assert runs["igd"].tolist() == [ag.igd(F, reference) for F in found]
    assert f"points of 6 runs, thinned evenly to {len(reference)}" in caption_notes(runs, False)
    again = run_grid("VaEA, SRA", problem, **TINY)
    assert len(no_workers) == 6 and sorted(again["hv"]) == sorted(runs["hv"])
    assert set(again["scale"]) == set(runs["scale"])
    monkeypatch.setattr(recent_cells, "_CELLS", {})
    ends = curves_of(runs, problems=problem, metric="IGD").query("evaluations == 40")
    np.testing.assert_allclose(ends["igd"], runs["igd"], rtol=1e-5)


def test_thinning_gives_a_crowd_no_weight():
    rng = np.random.default_rng(0)
    t = np.concatenate([np.linspace(0, 1, 200), 0.3 + 1e-4 * rng.random(2000)])
    gaps = np.diff(np.sort(thinned(np.c_[t, 1000 * (1 - t)], 33)[:, 0]))
    assert gaps.sum() == pytest.approx(1) and gaps.max() < 2 * gaps.min()


class Shake(ag.AdGrMODE):
    def vary(self, X, F, search):
        return X + np.random.normal(size=X.shape) * random.random()  # noqa: NPY002


def test_global_generators_are_seeded_for_a_run_and_restored():
    before = np.random.get_state()[1].tobytes(), random.getstate()  # noqa: NPY002
    runs = run_grid([Shake], "DTLZ2", 3, **TINY)
    assert before == (np.random.get_state()[1].tobytes(), random.getstate())  # noqa: NPY002
    random.random(), np.random.random()  # noqa: NPY002
    assert run_grid([Shake], "DTLZ2", 3, **TINY)["digest"].equals(runs["digest"])


def test_times_come_from_one_sitting(no_workers):
    def timed(algorithms, **size):
        return run_grid(algorithms, "DTLZ2", 3, **TINY | size, timed=True)

    apart = pd.concat([timed("SRA"), timed("VaEA")])
    require_comparable(apart, "hv")
    with pytest.raises(ValueError, match="not taken in one sitting"):
        require_comparable(apart, "seconds")
    both = timed("SRA, VaEA")
    assert len(no_workers) == 12 and both["sitting"].nunique() == 1
    assert timed("VaEA, SRA", runs=2)["sitting"].isin(both["sitting"]).all()
    assert len(no_workers) == 12


def test_a_front_that_cannot_be_made_again_is_kept(no_workers, monkeypatch):
    noise = np.random.default_rng()
    problem = ag.Problem(lambda x: x + noise.random(2), [0, 0], 1, front=LINE)
    runs = run_grid("SRA", problem, **TINY)
    monkeypatch.setattr(recent_cells, "_CELLS", {})
    assert measure(runs, lambda F: ag.igd(F, problem)).tolist() == runs["igd"].tolist()
    assert len(no_workers) == 3


def test_measure_follows_the_rows_and_names_a_run_that_it_fails_on(no_workers):
    runs = run_grid("SRA, MODE", "DTLZ2", 3, **TINY)
    runs = pd.concat([runs, runs]).sample(frac=1, random_state=0)
    for _ in range(2):
        runs["again"] = measure(runs, lambda F: ag.igd(F, "DTLZ2"))
        assert runs["again"].equals(runs["igd"]) and len(no_workers) == 12
    with pytest.raises(TypeError) as caught:
        measure(runs, lambda F: F)
    assert "one number" in caught.value.__notes__[0]
    damaged = next((Store().local / "fronts").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:-40])
    with pytest.warns(UserWarning, match=damaged.name):
        assert measure(runs, len).min() > 0


@pytest.mark.parametrize(("budget", "spent"), [(8, 8), (39, 32), ("40", 40)])
def test_a_budget_gives_whole_generations_and_is_never_passed(budget, spent):
    runs = run_grid("SRA, SPEA-R", "DTLZ2", 3, 1, pop_size=8, max_evaluations=budget)
    assert runs["evaluations"].tolist() == [spent] * 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "less than one population of 120"), ({"generations": 1}, "not both")],
)
def test_an_impossible_budget_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        run_grid("SRA", "DTLZ2", 3, 1, max_evaluations=100, **options)
