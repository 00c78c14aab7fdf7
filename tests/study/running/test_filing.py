"""What runs under each reading, and under which name it is filed."""

import pytest

import adgrmode as ag
from adgrmode_study import (
    Store,
    from_pymoo,
    labels,
    planned,
    readings,
    run_grid,
    run_reading,
    run_steps,
)
from adgrmode_study.judging import paper

TINY = {"generations": 2}


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.setenv("ADGRMODE_WORKERS", "1")


def ran(algorithms, problems, reading=None, m=3):
    return {
        (f.printed.algorithm.label, f.printed.problem): (f.ran.algorithm.label, *f.ran[1::2])
        for f in planned(algorithms, problems, m, reading)
    }


@pytest.mark.parametrize(
    ("printed", "m", "fitted"),
    [
        (("MODE", "DTLZ7"), 5, ("MODE-one-to-one", "DTLZ7-k10", None)),
        (("SRA", "WFG4"), 3, ("SRA", "WFG4-unit", None)),
        (("ad-GrMODE3*", "RCBD"), 2, ("ad-GrMODE3* (schedule=geometric)", "PVD", None)),
        (("ad-GrMODE3", "PVD"), 2, ("ad-GrMODE3", "HCD", None)),
        (("MODE", "RCBD"), 2, ("MODE-one-to-one", "PVD-unit", None)),
    ],
)
def test_a_reading_swaps_the_papers_names(printed, m, fitted):
    assert ran(*printed, "Fitted", m) == {printed: fitted}
    assert ran(*printed, "stated", m) == {printed: (*printed, None)}


def test_with_no_reading_groups_are_fitted_and_other_names_keep_their_meaning():
    assert ran("rivals", "DTLZ", m=5)["MODE", "DTLZ7"][:2] == ("MODE-one-to-one", "DTLZ7-k10")
    assert ran("MODE", "DTLZ7", m=5) == {("MODE", "DTLZ7"): ("MODE", "DTLZ7", None)}
    assert ran("MODE", "real-world")["MODE", "RCBD"][:2] == ("MODE", "PVD")
    assert ran("SRA", "WFG")["SRA", "WFG4"][1] == "WFG4"
    assert ran("SRA", "WFG4-unit")["SRA", "WFG4"][1] == "WFG4-unit"
    assert ran("SRA", "WFG-unit", "stated")["SRA", "WFG4"][1] == "WFG4"
    assert [f.departs for f in planned("MODE, SRA", "DTLZ2", 3)] == ["MODE", ""]


class Mine(ag.AdGrMODE):
    pass


@pytest.mark.parametrize("kind", ["class", "file", "pymoo"])
def test_a_readers_algorithm_meets_the_standard_problems_and_rivals(kind, tmp_path):
    own = Mine
    if kind == "file":
        own = f"{tmp_path / 'mine.py'}:Mine"
        (tmp_path / "mine.py").write_text("import adgrmode as ag\nclass Mine(ag.AdGrMODE): pass")
    elif kind == "pymoo":
        nsga2 = pytest.importorskip("pymoo.algorithms.moo.nsga2").NSGA2
        own = from_pymoo(lambda n_obj, pop_size: nsga2(pop_size), "NSGA-II")
    asked = ["compared", own], "DTLZ, WFG-unit, real-world"
    assert all(name == what[:2] for name, what in ran(*asked).items())
    assert ran(*asked) == ran(asked[0], "DTLZ, WFG, real-world", "stated") != ran(*asked, "fitted")


def test_what_a_reader_names_singly_runs_and_is_filed_as_named():
    found = ran([Mine, "MODE-one-to-one"], "WFG4-unit, DTLZ7-k10")
    assert {problem for _, problem in found} == {"WFG4-unit", "DTLZ7-k10"}
    assert all(name == what[:2] for name, what in found.items())


@pytest.mark.usefixtures("no_workers")
def test_the_notice_names_all_that_ran_otherwise_and_nothing_else():
    asked = [Mine, "NSGA-III", "MODE", "SRA"], "DTLZ2, DTLZ7, WFG4, RCBD", 3, 1
    fitted = run_reading(*asked, "fitted", pop_size=12, **TINY)
    note = labels.reading_note(fitted)
    otherwise = {*fitted["ran_algorithm"], *fitted["ran_problem"]} - {"SRA", "DTLZ2"}
    assert len(otherwise) == 7 and note.startswith(" Fitted reading.")
    assert all(labels.in_words(name) in note for name in otherwise)
    assert "SRA" not in note and "DTLZ2" not in note and "pressure vessel for RCBD" in note
    assert labels.reading_note(fitted.query("algorithm == 'SRA' and problem == 'DTLZ2'")) == ""
    assert labels.reading_note(run_reading(*asked, pop_size=12, **TINY)) == " Stated reading."


@pytest.mark.usefixtures("no_workers")
def test_two_names_never_share_a_row():
    runs = run_reading("MODE, MODE-one-to-one", "WFG4, WFG4-unit", 3, 2, "fitted", **TINY)
    assert set(runs.groupby(["algorithm", "problem"]).size()) == {2} and len(runs) == 8


@pytest.mark.usefixtures("no_workers")
def test_filed_runs_are_the_runs_of_what_ran():
    filed = run_reading("MODE", "DTLZ7", 3, 2, "fitted", **TINY)
    direct = run_grid("MODE-one-to-one", "DTLZ7-k10", 3, 2, **TINY)
    assert filed["digest"].tolist() == direct["digest"].tolist()
    assert len(Store().read(["MODE-one-to-one"]).query("generations == 2")) == 2
    assert not filed["full_budget"].any()


@pytest.mark.parametrize(
    ("reading", "size", "comparable"),
    [("fitted", None, True), ("stated", 120, True), ("fitted", 105, False)],
)
def test_print_is_comparable_on_the_readings_own_budget(reading, size, comparable):
    cells = paper.against_print(run_reading("SRA", "DTLZ2", 3, 30, reading, pop_size=size), "hv")
    assert cells["agrees"].notna().tolist() == [comparable]


@pytest.mark.usefixtures("no_workers")
def test_a_readers_problem_keeps_its_own_population():
    own = ag.Problem(lambda X: X, [0] * 3, [1] * 3, vectorized=True, front=[[0, 0, 1], [1, 1, 0]])
    runs = run_reading("SRA", [own], 3, 1, "fitted", **TINY)
    assert runs[["n_obj", "pop_size"]].to_numpy().tolist() == [[3, 100]]


@pytest.mark.usefixtures("no_workers")
def test_a_step_holds_just_the_cells_that_its_change_touches():
    path = run_steps("MODE, SRA", "DTLZ2, DTLZ7", 5, 1, **TINY)
    assert list(path.steps) == ["DTLZ7's size", "MODE"] and path.floor is None
    before, after = path.steps["MODE"]
    assert list(before["ran_problem"]) == list(after["ran_problem"]) == ["DTLZ2", "DTLZ7-k10"]
    assert (*set(before["ran_algorithm"]), *set(after["ran_algorithm"])) == (
        "MODE",
        "MODE-one-to-one",
    )


def test_grids_make_just_the_cases_asked_for():
    wanted = readings.cases(["SRA", "VaEA"], ["DTLZ1", "WFG2"], [3, 5])[::3]
    grids = readings.grids(wanted)
    made = [c for g in grids for c in readings.cases(g["algorithms"], g["problems"], g["n_obj"])]
    assert len(made) == len(wanted) and set(made) == set(wanted)


def test_an_unknown_reading():
    with pytest.raises(ValueError, match="Did you mean 'fitted'"):
        run_reading("SRA", "DTLZ2", reading="fited")
