import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_book.publishing import watched_runs
from adgrmode_study import StoreWarning, protocol
from adgrmode_study.judging import sensitivity
from adgrmode_study.running import curve_store
from adgrmode_study.running.cells import Cell

ROOT = Path(__file__).parents[3]


@pytest.fixture
def watched(monkeypatch, tmp_path):
    """The seeds that were run again."""
    seeds, watch = [], curve_store._watch
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))

    def noting(metric, cell, seed):
        seeds.append(seed)
        return watch(metric, cell, seed)

    monkeypatch.setattr(curve_store, "_watch", noting)
    return seeds


@pytest.fixture
def runs():
    """One run of 32 generations, as ``run_reading`` files it."""
    cell = Cell(ag.AdGrMODE(5), "DTLZ2", 3, 20, 32, 100, False)
    names = (
        "ran_algorithm",
        "ran_problem",
        "n_obj",
        "pop_size",
        "generations",
        "hv_samples",
        "timed",
    )
    run = dict(zip(names, cell.key, strict=True), seed=1, code=cell.code, **cell.measure(1))
    return pd.DataFrame([run]).assign(algorithm="A", problem="P", reading="stated", departs="")


def test_a_curve_is_the_stored_run_seen_along_the_way(runs, watched):
    problem, seen = ag.get_problem("DTLZ2", 3), {}
    run = ag.Optimizer(problem, "ad-GrMODE2*", pop_size=20, generations=32, seed=1)
    while not run.done:
        run.tell(problem.evaluate(run.ask()))
        seen[20 * (run.generation + 1)] = ag.hypervolume(run.result().F, problem)
    curve = curve_store.curves_of(runs).set_index("evaluations")["hv"]
    assert (curve.index[0], curve.index[-1]) == (20, 660) and len(curve) > 10
    np.testing.assert_allclose(curve, [seen[n] for n in curve.index], atol=1e-6)
    assert curve.iloc[-1] == pytest.approx(runs.loc[0, "hv"], abs=1e-6)


@pytest.mark.parametrize("change", ["none", "run", "score", "code", "fresh"])
def test_a_stale_curve_is_never_served(change, runs, watched, monkeypatch, recwarn):
    curve_store.curves_of(runs)
    if change == "code":
        monkeypatch.setattr(curve_store, "_CODE", "other")
    elif change == "fresh":
        monkeypatch.setenv("ADGRMODE_NOT_BEFORE", "3000")
    changed = {"run": {"digest": "other"}, "score": {"hv": 0.5}}.get(change, {})
    curve_store.curves_of(runs.assign(**changed))
    assert len(watched) == 1 + (change != "none")
    assert any(warning.category is StoreWarning for warning in recwarn) == bool(changed)


def test_the_published_curves_are_those_of_todays_runs(watched):
    curves = curve_store.curves_of(watched_runs())
    assert not watched, "make publish stores them"
    assert len(curves) == 17 * len(protocol.COMPARED) * 4 * protocol.CURVE_RUNS


def test_format_1_opens():
    (row,) = curve_store._RECORDS.read(ROOT / "tests" / "formats" / "curves-1.json")
    assert row["evaluations"][-1] == 105 * 41 and row["curve"][-1] == round(row["hv"], 6)


def test_the_chapter_asks_for_what_is_published():
    cells = json.loads((ROOT / "experiments" / "sensitivity.ipynb").read_bytes())["cells"]
    given = {}
    exec("".join(cells[1]["source"]), given)
    assert (tuple(given["problems"].split(", ")), tuple(given["n_obj"])) == protocol.PROBED
    tried = sensitivity.settings(given["F_values"], given["CR_values"])
    assert [a.label for a in tried.values()] == [a.label for a in protocol._F_AND_CR]
    assert (given["runs"], given["curve_runs"]) == (protocol.RUNS, protocol.CURVE_RUNS)


def test_the_grid_holds_the_papers_setting_and_the_readers():
    assert list(sensitivity.settings("0.1", 0.15, F=1)) == [(0.1, 0.15), (0.5, 0.15), (1, 0.15)]
    with pytest.raises(ValueError, match="CR must be a number from 0 to 1"):
        sensitivity.settings(0.5, "0.1, 2")
