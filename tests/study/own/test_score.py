"""Populations from another tool get the scores that the same runs get here."""

from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_study import measure, run_grid, score, solutions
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


def test_a_problem_with_no_front_is_refused_even_after_a_study():
    problem = ag.Problem(lambda x: (x[0], 1 - x[0]), [0], [1])
    run_grid("SRA", problem, runs=1, pop_size=8, generations=1)
    with pytest.raises(ValueError, match="no reference front"):
        score([np.eye(2)], algorithm="T", problem=problem)


def test_another_tools_rows_have_their_scale_and_their_fronts():
    base = ag.get_problem("DTLZ2", 3)
    namesake = ag.Problem(base.evaluate, base.lower, 1, name="DTLZ2", front=1.03 * np.eye(3))
    rows = [score([np.eye(3)], algorithm="T", problem=each) for each in (base, namesake)]
    assert rows[0]["scale"][0] == "DTLZ2" != rows[1]["scale"][0]
    assert measure(rows[0], np.sum).tolist() == [3]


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
    np.testing.assert_array_equal(solutions(both.iloc[-1]), POINTS)


ROWS = "0.25,0.5,0.875\n0.75,0.625,0.125\n1,0.125,0.0625\n"
FRAME = pd.DataFrame(POINTS)


@pytest.mark.parametrize(
    "content",
    [
        ROWS.encode(),
        ROWS.replace(",", "   ").replace("\n", "\r\n").encode(),
        ("\ufeffRun 3\n\nobj a;obj b;obj c\n" + ROWS.replace(",", ";").replace(".", ",")).encode(),
        ("f1\tf2\tf3\n" + ROWS.replace(",", "\t")).encode("utf-16"),
        ("Résumé\n" + ROWS).encode("cp1252"),
        ROWS.replace("\n", "\r\r\n").encode(),
        ROWS.replace(",", " ").replace(".", ",").encode(),
        ("Final front of our new algorithm\n" + ROWS.replace(",", " \t ")).encode(),
        b'"V1" "V2" "V3"\n' + FRAME.to_csv(sep=" ", header=False, quoting=2).encode(),
        b"f3,f2,f1,note\n" + FRAME.iloc[:, ::-1].to_csv(header=False, index=False).encode(),
        b"# f3 f2 f1\n" + FRAME[[2, 1, 0]].to_csv(sep=" ", header=False, index=False).encode(),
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
        ("Segmentation fault\n", "run.csv has no row of 3 numbers"),
        ("PK\3\4\0\0\1\0\0\0\2\5", "must be text"),
        ("f1,f2,f3\n" + ROWS + "\n" + ROWS, "before row 6 of run.csv could be either padding"),
        (ROWS + ",,\n" + ROWS + ",,\n" + ROWS, "could be either padding"),
        (ROWS.replace(",", " ").replace("\n", "\n\n"), "could be either padding"),
        ("f1 f2 f3 id\n1 1 1 1\n1 1 2\n", "Row 3 of run.csv lacks a value"),
        ("f1,f2,f3\n" + ROWS.replace("\n", ",0.5\n"), "3 names for 4 columns"),
        ("run,f1,f2,f3\n1,1,1,1\n,1,1,2\n", "Row 3 of run.csv lacks a value in column 'run'"),
        ("gen,f1,f2,f3\n2,1,1,1\n2,1,1,1\n1,1,1,2\n", "generation falls at row 4"),
        ("iter,f1,f2,f3\n1,1,1,1\n2,1,1,2\n", "differs in every row"),
        ("Algorithm,f1,f2,f3\nA,1,1,1\nB,1,1,2\n", "more than one 'Algorithm'"),
        ("method,f1,f2,f3\nA,1,1,1\nB,1,1,2\n", "more than one 'method'"),
        ("trial,f1,f2,f3\n1,1,1,1\n2,1,1,2\n", "'trial' of run.csv differs in every row"),
        ('"V1" "V2"\n"1" 0.5 0.9\n"2" 0.9 0.5\n', "2 columns beside its row numbers"),
        ("f1,f2,f3,CV\n1,1,1,-2\n", "negative values"),
        ("f1,f2,f3,feasible\n1,1,1,maybe\n", "True or False, but row 2"),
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


RUNS = np.random.default_rng(1).random((3, 6, 3)) + 0.4
TABLES = [pd.DataFrame(F, columns=["f1", "f2", "f3"]) for F in RUNS]
LONG = pd.concat(TABLES, keys=[7, 3, 5], names=["Seed"])


def joined(between, **how):
    return between.join(table.to_csv(**{"header": False, "index": False} | how) for table in TABLES)


def log(table):
    """Earlier members that are better, as they would flatter a run that pooled them."""
    return pd.concat([(table * 0.9).assign(generation=9), table.assign(generation=10)])


@pytest.mark.parametrize(
    "text",
    [
        joined("\n", sep=" "),
        joined("\n \n", sep="\t"),
        joined("\n"),
        "# first\n" + joined("#\n") + "#\n",
        joined("", header=True),
        LONG.reset_index("Seed").to_csv(),
        LONG.reset_index(0).sort_index(kind="stable").to_csv(index=False).replace("\n", "\n\n"),
        "# run_id a b c\n" + LONG.droplevel(1).to_csv(header=False, sep=" "),
        pd.concat(log(table).assign(run=f"r{i}") for i, table in enumerate(TABLES)).to_csv(),
        "#\n".join(log(table).to_csv(index=False) for table in TABLES),
        *(LONG.rename_axis([name, "i"]).to_csv() for name in ("runs", "run_idx", "random_state")),
        "".join(f"# run {i}\n" + t.assign(gen=98 + i).to_csv() for i, t in enumerate(TABLES)),
        "".join(
            f"# run {i}, gen = {gen}\n" + (table * share).to_csv(header=False, index=False)
            for i, table in enumerate(TABLES)
            for gen, share in ((1, 0.9), (2, 1))
        ),
        "".join(f"# final gen {98 + i}\n" + table.to_csv() for i, table in enumerate(TABLES)),
    ],
)
def test_a_row_for_each_run_in_a_file(text):
    Path("all.dat").write_text(text)
    np.testing.assert_array_equal(scores("all.dat"), scores(RUNS))


def test_a_heading_with_no_rows_is_a_run_that_found_nothing():
    Path("all.dat").write_text(f"# run 1\n# seed 7\n{ROWS}# run 2\n# seed 8\n# run 3\n{ROWS}")
    np.testing.assert_array_equal(scores("all.dat"), scores([POINTS, POINTS, []]))


def test_a_row_for_each_run_in_a_frame():
    np.testing.assert_array_equal(scores(LONG.rename_axis(["run_id", None])), scores(RUNS))
    np.testing.assert_array_equal(scores(LONG), scores(RUNS))
    np.testing.assert_array_equal(scores([log(TABLES[0]), RUNS[1]]), scores(RUNS[:2]))
    with pytest.raises(ValueError, match="padding"):
        scores(TABLES[0].reindex([0, 1, 99, 2]))


@pytest.mark.parametrize("seed", range(5))
def test_the_runs_are_those_that_moocore_reads(seed):
    rng = np.random.default_rng(seed)
    text = ""
    for size in rng.integers(2, 6, 4):
        for point in rng.random((size, 3)) + 0.6:
            text += "".join(f"{rng.choice([' ', '  ', chr(9) + ' '])}{v:.6g}" for v in point) + "\n"
        text += rng.choice(["\n", "\n\n", "#\n", "# 1 2 3\n\n"])
    Path("sets.dat").write_text(text)
    sets = moocore.read_datasets("sets.dat")
    runs = [sets[sets[:, 3] == k, :3] for k in (1, 2, 3, 4)]
    np.testing.assert_array_equal(scores("sets.dat"), scores(runs))


def test_a_run_that_found_nothing_scores_the_worst():
    Path("header.csv").write_text("f1 f2 f3\n")
    Path("empty.csv").touch()
    with pytest.warns(UserWarning, match="found nothing"):
        found = scores([[], np.empty((0, 3)), TABLES[0][:0], "header.csv", "empty.csv"])
    assert found.tolist() == [[0, np.inf, np.inf]] * 5


@pytest.mark.parametrize("shown", [["x1", "x2"], ["CV"], ["feasible"], ["x1", "x2", "CV"]])
def test_whatever_shows_feasibility_is_used(shown):
    problem = ag.Problem(
        lambda x: x, [0, 0], 1, constraints=lambda x: 1 - x @ x, front=np.eye(2), name="ring"
    )
    angles = np.linspace(0.1, 1.4, 9)
    X = np.c_[np.cos(angles), np.sin(angles)] * np.tile([1, 1, 0.99], 3)[:, None]
    outside = np.tile([True, True, False], 3)
    table = pd.DataFrame(np.c_[X, X], columns=["x1", "x2", "f1", "f2"]).round(5)
    assert ((table["x1"] ** 2 + table["x2"] ** 2 < 1) & outside).any()  # by rounding alone
    table = table.assign(CV=np.where(outside, 0, 0.02), feasible=outside)
    table[["f1", "f2", *shown]].to_csv("run.csv", index=False)
    right = ag.hypervolume(X[outside].round(5), problem)
    assert scores("run.csv", problem, None)[0, 0] == right < ag.hypervolume(X, problem)


@pytest.mark.parametrize("n_obj", [2, 3, 10])
@pytest.mark.parametrize("slip", ["signs", "one sign", "another problem"])
def test_a_population_far_better_than_the_front_is_refused(n_obj, slip):
    F = ag.get_problem("DTLZ1" if slip == "another problem" else "DTLZ2", n_obj).pareto_front()
    signs = {"signs": -1, "one sign": [-1] + [1] * (n_obj - 1)}.get(slip, 1)
    with pytest.raises(ValueError, match="far better than the known front of DTLZ2"):
        scores([F[:: len(F) // 50] * signs], n_obj=n_obj)


@pytest.mark.parametrize(
    ("problem", "n_obj"), [("DTLZ5", 5), ("DTLZ6", 5), ("DTLZ7", 3), ("WFG3", 5), ("GTD", None)]
)
def test_members_off_the_reference_front_are_not_refused(problem, n_obj):
    result = ag.minimize(ag.get_problem(problem, n_obj), generations=60, seed=1, progress=False)
    assert scores([result.F], problem, n_obj)[0, 1] == ag.igd(result.F, result.problem)


def test_nor_is_any_design_of_a_box_that_the_front_was_not_made_for():
    designs = np.dstack(np.meshgrid(*[np.linspace(0, 1, 201)] * 2)).reshape(-1, 2)
    F = moocore.filter_dominated(ag.get_problem("HCD-unit").evaluate(designs))
    assert scores([F], "HCD-unit", None)[0, 0] == ag.hypervolume(F, "HCD")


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
