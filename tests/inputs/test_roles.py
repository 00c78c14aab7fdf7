"""Each column gets one role, each row one design, and a doubt is refused with both readings."""

import io
from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag


def telling(make, **described):
    """The history after two generations, each told as ``make(frame, generation)``."""
    problem = ag.Problem(None, **{"lower": [0, 0], "upper": 1} | described)
    run = ag.Optimizer(problem, "ad-GrMODE1*", pop_size=6, generations=1, seed=1, history=True)
    while not run.done:
        frame = pd.DataFrame(run.ask(), columns=["x1", "x2"])
        frame = frame.assign(f1=frame.x1, f2=1 - frame.x2, g1=frame.x1 - 0.5, g2=-frame.x2)
        run.tell(*make(frame, run.generation + 1))
    return run.result().history


def named(frame, **labels):
    return frame[list(labels.values())].set_axis(list(labels), axis=1)


def mixed(frame):
    return frame.iloc[[3, 0, 5, 1, 2, 4]]


Row = namedtuple("Row", "cost mass")
XF, G = ["x1", "x2", "f1", "f2"], ["g1", "g2"]


@pytest.mark.parametrize(
    "make",
    [
        lambda d, t: [d],
        lambda d, t: [mixed(d).iloc[:, ::-1]],
        lambda d, t: [mixed(named(d, x0="x1", x1="x2", f1="f2", f0="f1", g1="g2", g0="g1"))],
        lambda d, t: [named(d, cost="f1", mass="f2"), named(d, stress="g1", g1="g2")],
        lambda d, t: [
            named(d, cost="f1", mass="f2").iloc[:, :: 1 - 2 * t],
            named(d, stress="g1", sag="g2").iloc[:, :: 1 - 2 * t],
        ],
        lambda d, t: [mixed(d)[XF], mixed(d)[G]],
        lambda d, t: [d[XF], named(d, f1="g1", f2="g2")],
        lambda d, t: [d[XF], named(d, x1="g1", sag="g2")],
        lambda d, t: [d.groupby(["x1", "x2"]).mean()],
        lambda d, t: [mixed(d)[XF], mixed(d)[G].to_numpy()],
        lambda d, t: [mixed(d)[XF], d[::-1].drop(columns=["f1", "f2"])],
        lambda d, t: [mixed(d), mixed(d)],
        lambda d, t: [mixed(d)[XF].to_dict("records"), mixed(d)[G]],
        lambda d, t: [[Row(*f) for f in d[["f1", "f2"]].to_numpy()], d[G]],
        lambda d, t: [mixed(d).assign(x1=d.x1.astype("f4"), x2=d.x2.round(4))],
        lambda d, t: [pd.read_csv(io.StringIO(d.to_csv()))],
    ],
)
def test_forms_that_have_one_reading(make):
    expected = telling(lambda d, t: [d[["f1", "f2"]].to_numpy(), d[G].to_numpy()])
    pd.testing.assert_frame_equal(telling(make), expected, check_exact=True)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda d, t: [named(d, x1="x1", x2="x2", cost="f1", mass="f2")], "either an objective"),
        (lambda d, t: [named(d, x1="x1", cost="f1", mass="f2")], "either an objective"),
        (lambda d, t: [named(d, f1="f1", f2="f2", cost="g1")], "'cost'.* either an objective"),
        (lambda d, t: [named(d, cost="f1", mass="f2", g1="g1")], "'g1'.* either an objective"),
        (lambda d, t: [d.assign(h1=1.0)], "'h1' of F could be either an equality"),
        (lambda d, t: [d, d[["g1"]]], "that G lacks"),
        (lambda d, t: [d[XF], d.assign(stress=1.0)], "'stress' of G could be either"),
        (lambda d, t: [mixed(d)[["f1", "f2"]]], "either in the order .* or in that of their index"),
        (lambda d, t: [mixed(d)[XF], d[G]], "rows of G could be either"),
        (lambda d, t: [d[["f1", "f2"]], mixed(d)], "List the variables in F too"),
        (lambda d, t: [mixed(d).drop(columns="x2").reset_index(drop=True)], "List every variable"),
        (lambda d, t: [d.assign(x1=d.x1 + 0.001)], "no row for"),
        (lambda d, t: [d.assign(f50=0.0)], "have a gap"),
        (lambda d, t: [pd.read_csv(io.StringIO(mixed(d)[["f1", "f2"]].to_csv()))], "their index"),
        (lambda d, t: [mixed(d.set_axis(range(1, 7)))[["f1", "f2"]]], "their index"),
        (lambda d, t: [{**d, "f1": mixed(d)["f1"]}], "by their indexes"),
        (lambda d, t: [mixed(d).assign(x1=d.x1 - 1e-4).drop(columns="x2")], "no row for"),
        (lambda d, t: [d.assign(F1=0.0)], "keep one"),
        (lambda d, t: [d.assign(x0=0.0).iloc[:, [6, 0, 1, 2, 3]]], "from x0 on or those from x1"),
    ],
)
def test_forms_that_have_two_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        telling(make)


def test_the_number_of_objectives_settles_a_doubt():
    def make(d, t):
        return [named(d, f1="f1", f2="f2", cost="g1")]

    assert list(telling(make, n_obj=2))[2:] == ["f1", "f2", "cost", "optimal"]
    assert list(telling(make, n_obj=3))[2:] == ["f1", "f2", "f3", "optimal"]


def test_a_series_of_constraints_may_have_labelled_rows():
    history = telling(lambda d, t: [d[XF], d["g1"].set_axis(list("abcdef"))])
    assert list(history)[4:] == ["g1", "optimal"] and history["g1"].equals(history["x1"] - 0.5)


def test_failed_rows_may_stand_anywhere():
    def make(d, t):
        rows = mixed(d).to_dict("records")
        return [[None, *rows[:4], {}]]

    with pytest.warns(RuntimeWarning, match="or None"):
        history = telling(make).dropna()
    assert len(history) == 8 and history["f1"].equals(history["x1"])


def test_rows_that_rounding_has_made_alike_must_be_in_order():
    x0 = [[0.501], [0.502], [0.11], [0.9]]
    frame = pd.DataFrame({"x1": [0.5, 0.5, 0.11, 0.9], "f1": [1, 2, 3, 4], "f2": 0})
    run = ag.Optimizer(ag.Problem(None, [0], [1]), pop_size=4, x0=x0)
    run.ask()
    with pytest.raises(ValueError, match=r"either x = \[0.501\] or x = \[0.502\]"):
        run.tell(frame[::-1])
    run.tell(frame)


def test_the_metrics_and_x0_read_columns_numbered_from_zero():
    dtlz2 = ag.get_problem("DTLZ2")
    F = dtlz2.pareto_front()[::9] + np.array([0, 0.1, 0.2])
    front = pd.DataFrame(F).add_prefix("f")
    for metric in (ag.hypervolume, ag.igd, ag.igd_plus):
        assert metric(front.iloc[:, ::-1], dtlz2) == metric(F, dtlz2)
    assert ag.igd(front, front + 1) == ag.igd(F, F + 1)
    x0 = pd.DataFrame({"x1": [0.2], "x0": [0.1]})
    assert ag.Optimizer(ag.Problem(None, [0, 0], 1), x0=x0).ask()[0].tolist() == [0.1, 0.2]


def test_the_metrics_take_no_variable_for_an_objective():
    result = ag.minimize(ag.Problem(list, [0, 0], 1, variables=["w", "h"]), generations=0, seed=1)
    frame = result.to_frame()
    assert ag.igd(frame, frame) == 0
    with pytest.raises(ValueError, match="either an objective"):
        ag.hypervolume(frame[["w", "h"]], result.problem, ref=[2, 2])


def test_labels_that_f_returns_in_changing_order_are_refused():
    def f(x):
        return pd.Series({"cost": x[0], "mass": -x[0]}).iloc[:: 1 if x[0] < 0.5 else -1]

    with pytest.raises(ValueError, match="either by label or by position"):
        ag.minimize(ag.Problem(f, [0], [1]), generations=0, seed=1)


def test_an_unlisted_g1_from_f_is_pointed_out():
    with pytest.warns(UserWarning, match="'g1' is kept as another output"):
        ag.minimize(ag.Problem(lambda x: {"f1": 0, "f2": 0, "g1": x[0]}, [0], [1]), generations=0)


def test_an_output_that_f_reuses_is_kept_as_it_was():
    log = {"steps": [0]}

    def f(x):
        log["steps"][0] = x[0]
        return {"f1": x[0], "f2": 10**20, "log": log}

    history = ag.minimize(ag.Problem(f, [0], [1]), generations=0, history=True).history
    assert [each["steps"][0] for each in history["log"]] == list(history["x1"])
