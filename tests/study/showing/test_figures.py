"""Curves and fronts are drawn for any runs, and drawing starts none."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from scipy.spatial.distance import cdist

import adgrmode as ag
from adgrmode_study import run_grid
from adgrmode_study.judging.sensitivity import medians
from adgrmode_study.protocol import COMPARED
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


def curves(labels, metric="hv"):
    rows = [(label, n, (i + 1) * n / 400) for i, label in enumerate(labels) for n in (10, 20)]
    table = pd.DataFrame(rows, columns=["algorithm", "evaluations", metric])
    return table.assign(problem="own", n_obj=2, seed=1)


def test_a_readers_colours_are_far_from_the_rivals_and_from_each_other():
    own = [f"mine {i}" for i in range(6)]
    lines = curves_figure(curves([*own, *COMPARED])).figure.axes[0].lines[:-1]
    colours = np.array([to_rgb(line.get_color()) for line in lines])
    assert np.sort(cdist(colours[:6], colours))[:, 1].min() > 0.25


@pytest.mark.parametrize(("metric", "name"), [("hv", "HV"), ("igd", "IGD"), ("igd_plus", "IGD+")])
def test_curves_are_drawn_in_their_metric_and_all_named(metric, name):
    picture = curves_figure(curves(["_mine", "SRA"], metric))
    (ax,), (legend,) = picture.figure.axes, picture.figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["_mine", "SRA"]
    assert list(ax.lines[1].get_ydata()) == [0.05, 0.1] and ax.get_ylabel() == f"median {name}"
    assert picture.caption.startswith(f"Median {name} of 1 run,")
    assert ("dotted" in picture.caption) == (len(ax.lines) == 3) == (metric == "hv")
