"""Populations from another tool get the scores that the same runs get here."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_study import run_grid, score, solutions
from adgrmode_study.running.curve_store import curves_of
from adgrmode_study.running.fronts import fronts_of

pytestmark = pytest.mark.usefixtures("no_workers")
TINY = {"pop_size": 20, "generations": 15}
METRICS = ["hv", "igd", "igd_plus"]
POINTS = np.array([[0.25, 0.5, 0.875], [0.75, 0.625, 0.125], [1, 0.125, 0.0625]])


def scores(populations, problem="DTLZ2", n_obj=3):
    return score(populations, algorithm="Theirs", problem=problem, n_obj=n_obj)[METRICS].to_numpy()


@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_our_own_populations_get_our_own_scores(n_obj):
    ours = run_grid("ad-GrMODE1*", "DTLZ2", n_obj, 2, **TINY)
    problem = ag.get_problem("DTLZ2", n_obj)
    ends = [ag.minimize(problem, "ad-GrMODE1*", seed=s, progress=False, **TINY) for s in (1, 2)]
    assert ours["hv"].all()
    np.testing.assert_array_equal(
        scores([e.population.F for e in ends], n_obj=n_obj), ours[METRICS]
    )


def test_a_problem_with_no_front_is_scored_against_that_of_its_runs():
    def gain(n_obj):
        return ag.Problem(lambda x: (x[0] + x[1], x[0] ** 0.5), [0, 0], 1, maximize=[1])

    with pytest.raises(ValueError, match="call run_grid first"):
        scores([[[0.5, 0.5]]], gain, 2)
    ours = run_grid("VaEA", gain, 2, 1, **TINY)
    np.testing.assert_array_equal(scores([solutions(ours.iloc[0])], gain, 2), ours[METRICS])


def test_infeasible_members_do_not_count():
    problem = ag.Problem(lambda x: x, [0, 0], 1, constraints=lambda x: 1 - sum(x), front=np.eye(2))
    table = pd.DataFrame({"f1": [0.5, 0.1], "f2": [0.5, 0.1], "g1": [0, 0.8]})
    assert scores([table], problem, None)[0, 0] == pytest.approx((0.6 / 1.1) ** 2)
    with pytest.warns(UserWarning, match="count as met"):
        assert scores([table[["f1", "f2"]]], problem, None)[0, 0] == pytest.approx((1 / 1.1) ** 2)


def test_the_rows_join_ours():
    ours = run_grid("SRA", "DTLZ2", 3, 2, **TINY)
    theirs = score([POINTS] * 2, algorithm="T", problem="dtlz2", n_obj=3, evaluations=[99, None])
    both = pd.concat([ours, theirs])
    assert both["problem"].unique().tolist() == ["DTLZ2"] and not theirs["paired"].any()
    np.testing.assert_array_equal(both["evaluations"], [320, 320, 99, np.nan])
    assert set(curves_of(both)["algorithm"]) == {f.run["algorithm"] for f in fronts_of(both)}
    with pytest.raises(ValueError, match="T did not run here"):
        solutions(both.iloc[-1])


ROWS = "0.25,0.5,0.875\n0.75,0.625,0.125\n1,0.125,0.0625\n"
FRAME = pd.DataFrame(POINTS)


@pytest.mark.parametrize(
    "content",
    [
        ROWS.encode(),
        ROWS.replace(",", "   ").replace("\n", "\r\n").encode(),
        ("\ufeffRun 3\n\nobj a;obj b;obj c\n" + ROWS.replace(",", ";").replace(".", ",")).encode(),
        ("f1\tf2\tf3\n" + ROWS.replace(",", "\t")).encode("utf-16"),
        ("# seed 3, last generation\n# f1,f2,f3\n" + ROWS + ",,\n").encode(),
        FRAME.to_csv().encode(),
        FRAME.to_csv(index=False).encode(),
        FRAME.set_axis(["F1", "F2", "F3"], axis=1).iloc[:, ::-1].assign(x1=0).to_csv().encode(),
    ],
)
def test_files_as_tools_write_them(content):
    Path("run.csv").write_bytes(content)
    expected = [metric(POINTS, "DTLZ2") for metric in (ag.hypervolume, ag.igd, ag.igd_plus)]
    np.testing.assert_array_equal(scores(["run.csv"]), [expected])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "run.csv has no row of 3 numbers"),
        (ROWS.replace("0.5,", "O.5,"), "run.csv must hold numbers, but row 1 holds 'O.5'"),
        (ROWS + "0.1,0.1\n", "Row 4 of run.csv lacks"),
        ("0.1,0.1\n" + ROWS, "Row 1 of run.csv lacks"),
        (ROWS.replace("0.5,", "NaN,"), "Row 1 of run.csv lacks"),
        (ROWS.replace("\n", ",0.5\n"), "call the objectives f1 to f3"),
        ("id,f1,f2,f3\n1,0.2,0.3,0.9\nMean,0.2,0.3,0.9\n", "Line 3 of run.csv is a summary"),
        (ROWS.replace("0.25", "#DIV/0!"), "row 1 holds '#DIV/0!'"),
        ("f1,f2,rank\n" + ROWS, "too few are objectives"),
        ("1,250;2,500;3,750\n", "either decimals or thousands"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(text, cause):
    Path("run.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        scores([Path("run.csv")])


@pytest.mark.parametrize(
    ("populations", "problem", "n_obj", "cause"),
    [
        ([], "DTLZ2", 3, "empty"),
        (["absent.csv"], "DTLZ2", 3, "no file"),
        ([POINTS], "DTLZ2", 5, "a row of 5 objective values"),
        ([POINTS], "DTLZ2", None, "one n_obj"),
        ([POINTS], "DTLZ", 3, "one problem"),
        ([POINTS], "RCBD", 3, "RCBD has 2 objectives"),
        (list(POINTS), "DTLZ2", 3, "Population 1 needs a row"),
    ],
)
def test_arguments_that_cannot_hold(populations, problem, n_obj, cause):
    with pytest.raises(ValueError, match=cause):
        scores(populations, problem, n_obj)
