"""Curves and fronts are drawn for any runs, and drawing starts none."""

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_study import run_grid
from adgrmode_study.judging.sensitivity import medians
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.fronts import fronts_of
from adgrmode_study.showing.figures.curves import curves_figure
from adgrmode_study.showing.figures.fronts import fronts_figure


class Mine(ag.AdGrMODE):
    pass


def test_each_front_is_drawn_on_its_own_instance(no_workers, tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    ball = ag.get_problem("DTLZ2", 3)
    described = {"vectorized": True, "front": ball.pareto_front(), "objectives": list("abc")}
    named = ag.Problem(ball.evaluate, ball.lower, ball.upper, name="named", **described)
    problems = [ag.get_problem("DTLZ1", 2), named]
    runs = run_grid(Mine(), problems, runs=3, pop_size=12, generations=2)
    fronts = fronts_of(runs, Mine(), problems)
    assert [f.run["hv"] for f in fronts] == list(runs.groupby("problem")["hv"].median())

    monkeypatch.delattr(Cell, "solve")
    flat, lines = fronts_figure(fronts).figure.axes
    assert "DTLZ1, M = 2" in flat.get_title("left") and "named, M = 3" in lines.get_title("left")
    np.testing.assert_array_equal(flat.collections[1].get_offsets(), fronts[0].F)
    assert flat.get_xlim()[1] > fronts[0].F[:, 0].max() > 10  # far from the front, yet in sight
    np.testing.assert_array_equal([line.get_ydata() for line in lines.lines], fronts[1].F)


def test_a_median_is_over_all_runs_wherever_each_was_scored():
    points = [(1, 10, 0.1), (1, 20, 0.9), (2, 10, 0.2), (2, 25, 0.4), (3, 10, 0.3), (3, 30, 0.5)]
    curves = pd.DataFrame(points, columns=["seed", "evaluations", "hv"])
    found = medians(curves.assign(problem="P", n_obj=2, algorithm="A"))
    assert list(found["evaluations"]) == [10, 20, 25, 30]
    assert list(found["hv"]) == pytest.approx([0.2, 0.3, 0.4, 0.5])


def test_no_two_curves_of_a_readers_algorithms_look_alike():
    rows = [(f"mine {i}", n, i * n / 200) for i in range(6) for n in (10, 20)]
    curves = pd.DataFrame(rows, columns=["algorithm", "evaluations", "hv"])
    picture = curves_figure(curves.assign(problem="own", n_obj=2, seed=1))
    lines = picture.figure.axes[0].lines[:6]
    assert len({(line.get_color(), line.get_linestyle()) for line in lines}) == 6
    assert list(lines[5].get_ydata()) == [0.25, 0.5] and "Median HV of 1 run," in picture.caption
