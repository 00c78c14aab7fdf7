"""What the optimiser writes, it reads back as it was; and only under today's constraints."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import adgrmode as ag

ALL = {"max_evaluations": 0, "history": True, "progress": False}
AS_TEXT = {"dtype": str, "keep_default_na": False}


def run_over(domain):
    problem = ag.Problem(lambda a, c: (a, -a), variables={"a": (0, 1), "c": domain})
    return problem, ag.minimize(problem, max_evaluations=60, history=True, seed=1).history


def through_file(frame, digits=None, **reading):
    return pd.read_csv(io.StringIO(frame.to_csv(float_format=digits)), **reading)


@pytest.mark.parametrize(
    ("choices", "plain_reading_works"),
    [
        ([1, 1.0, 0.5], False),
        ([None, "none", "l2"], True),
        ([None, 3, 5], True),
        (["NA", "EU", "US"], True),
        (["NA", "None", "EU"], False),
        ([None, "None", "x"], False),
        (["1.1", "1.10", "1.2"], False),
        (["007", "010", "1e3"], True),
        ([True, False, None], True),
        ([True, 1, "auto"], True),
        ([(1, 2), (1.0, 2), max, int], True),
        (["a", "A", " a"], True),
        ([2**60, 2**60 + 1, 0], True),
    ],
    ids=str,
)
def test_choices_come_back_as_they_were(choices, plain_reading_works):
    problem, history = run_over(choices)
    assert set(map(repr, history["c"])) == set(map(repr, choices))
    forms = [history, through_file(history, **AS_TEXT)]
    if plain_reading_works:
        forms.append(through_file(history))
    else:
        with pytest.raises(ValueError, match=r"could be either .* or .*dtype=str"):
            ag.minimize(problem, evaluated=through_file(history), **ALL)
    for form in forms:
        again = ag.minimize(problem, evaluated=form, **ALL).history
        assert list(map(repr, again["c"])) == list(map(repr, history["c"]))


def test_choices_that_a_file_spells_alike_are_refused_from_it():
    problem, history = run_over([1, "1", "x"])
    again = ag.minimize(problem, evaluated=history, **ALL).history
    assert list(again["c"]) == list(history["c"])
    with pytest.raises(ValueError, match="could be either 1 or '1'"):
        ag.minimize(problem, evaluated=through_file(history, **AS_TEXT), **ALL)


@pytest.mark.parametrize("digits", ["%.15g", "%.6g", "%.6f", "%.4e"])
@pytest.mark.parametrize("choices", [np.arange(0, 1, 0.1), np.linspace(-1, 2, 70), [1 / 3, 7, 1e9]])
def test_a_rounded_number_is_the_nearest_choice(choices, digits):
    problem, history = run_over(choices)
    again = ag.minimize(problem, evaluated=through_file(history, digits), **ALL).history
    assert list(again["c"]) == list(history["c"])


@pytest.mark.parametrize(
    ("domain", "value", "read"),
    [
        ((0, 2 * np.pi), 6.28319, 2 * np.pi),
        ((0, np.pi), 3.142, np.pi),
        ((0, np.pi), 3.14, 3.14),
        ((0, np.pi), float(np.float32(np.pi)), np.pi),
        ((1 / 3, 1 / 3), 0.333333, 1 / 3),
        ((1e-6 / 3, 1, "log"), 3.33333e-7, 1e-6 / 3),
        ((0, np.pi), 3.1417, None),
        ((0, 1.99), 2, None),
        ((1e-6, 1, "log"), 0, None),
        ([3.02, 5, 10], 3, None),
    ],
)
def test_only_rounding_is_forgiven(domain, value, read):
    problem = ag.Problem(None, variables={"v": domain})
    if read is None:
        with pytest.raises(ValueError, match=r"outside the bounds|not among"):
            ag.Optimizer(problem, x0={"v": value})
    else:
        assert ag.Optimizer(problem, x0={"v": value}).ask()[0, 0] == read


def two(x):
    return x[0], 1 - x[0] + x[1]


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("form", ["result", "frame", "arrays"])
@pytest.mark.parametrize("limits", [[0.5], [0.1, 0.5], []], ids=["tightened", "added", "removed"])
def test_earlier_designs_meet_todays_constraints(limits, form, vectorized):
    def problem(limits):
        rules = [lambda x, least=least: least - x.T[0] for least in limits]
        f = (lambda X: np.column_stack(two(X.T))) if vectorized else two
        return ag.Problem(f, [0, 0], 1, constraints=rules, vectorized=vectorized)

    old = ag.minimize(problem([0.1]), pop_size=20, generations=3, seed=1, history=True)
    assert old.X[:, 0].min() < 0.5
    arrays = (old.X, old.F, old.G) if limits else (old.X, old.F)
    earlier = {"result": old, "frame": old.history, "arrays": arrays}[form]
    for budget in (0, 30):
        new = ag.minimize(problem(limits), evaluated=earlier, max_evaluations=budget, seed=1)
        assert new.feasible and np.array_equal(new.G, limits - new.X[:, :1])
        assert new.X[:, 0].min() >= max(limits, default=0)


def test_a_pymoo_problem_needs_its_constraints_values():
    from pymoo.problems import get_problem

    history = ag.minimize(get_problem("tnk"), generations=0, seed=1, history=True).history
    with pytest.raises(ValueError, match=r"has 1 constraints .* has 2"):
        ag.minimize(get_problem("tnk"), evaluated=history.drop(columns="g2"), **ALL)


@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_history_with_no_objectives_yet_does_not_settle_their_number():
    def f(x):
        return None if x[0] < 0.99 else (x[0], x[1], -x[1])

    problem = ag.Problem(f, [0, 0], 1, constraints=lambda x: 0.99 - x[0])
    history = ag.minimize(problem, max_evaluations=8, seed=1, history=True).history
    assert history["f1"].isna().all()
    assert ag.minimize(problem, evaluated=history, max_evaluations=300, seed=1).F.shape[1] == 3


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_repeated_measurements_decides_nothing(seed):
    rows = pd.DataFrame({"x1": [5, 5, 5, 2, 9], "f1": [9, 1, 2, 0, 8], "f2": [9, 2, 1, 8, 0]})
    problem = ag.Problem(two, [0], [9])
    result = ag.minimize(problem, evaluated=rows.sample(frac=1, random_state=seed), **ALL)
    assert sorted(result.F.tolist()) == [[0, 8], [1, 2], [8, 0]]


def test_variables_that_are_called_like_numbered_values_keep_their_role():
    def f(f1, g1, h1):
        return 2 * f1, 1 - f1 + g1, h1 + 5

    rules = {"constraints": lambda g1: g1 - 2, "equalities": lambda h1: 0 * h1}
    problem = ag.Problem(f, variables=dict.fromkeys(["f1", "g1", "h1"], (0, 1)), **rules)
    history = ag.minimize(problem, max_evaluations=20, history=True, seed=1).history
    assert list(history)[3:] == ["f1.1", "f2", "f3", "g1.1", "h1.1", "optimal"]
    assert ag.minimize(problem, evaluated=through_file(history, dtype=str), **ALL).history.equals(
        history
    )


@pytest.mark.parametrize("new_process", [False, True])
def test_a_constraint_that_reads_what_f_stored_keeps_its_values(new_process, tmp_path):
    last = {}

    def f(x):
        last["load"] = 0.5 - x[0]
        return two(x)

    problem = ag.Problem(f, [0, 0], 1, constraints=lambda x: last["load"])
    options = {"max_evaluations": 30, "seed": 1, "history": True, "checkpoint": tmp_path / "a.npz"}
    first = ag.minimize(problem, **options)
    if new_process:
        last.clear()
    for again in (options, ALL | {"evaluated": first.history}):
        with warnings.catch_warnings(action="error"):  # one call of f shows that they still hold
            assert ag.minimize(problem, **again).history.equals(first.history)


def test_more_constraint_values_than_the_problem_has_are_refused():
    problem = ag.Problem(two, [0, 0], 1, constraints=lambda x: x[0] - 2)
    with pytest.raises(ValueError, match="1 more values a point"):
        ag.minimize(problem, evaluated=(np.eye(2), np.eye(2), np.eye(2)), **ALL)
