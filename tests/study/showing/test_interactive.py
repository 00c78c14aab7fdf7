"""The figures with controls, as far as Python makes them. ``test_browser.py`` drives them."""

import io
import shlex
from pathlib import Path
from urllib.parse import parse_qsl

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image

import adgrmode as ag
from adgrmode.algorithms import adgrmode as method
from adgrmode_study import Store, make_cells, protocol, run_grid, run_reading
from adgrmode_study.running.recording import grid_of, record
from adgrmode_study.running.solutions import median_runs
from adgrmode_study.showing import figures, tables, walkthrough
from adgrmode_study.showing.display import Entry, Table
from adgrmode_study.showing.interactive import inline, links, watch

EXPERIMENTS = Path(__file__).parents[3] / "experiments"
SMALL = {"pop_size": 12, "generations": 2}


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.setenv("ADGRMODE_WORKERS", "1")


def execute(name, **changed):
    """A notebook's variables, and the value of its last line."""
    cells = nbformat.read(EXPERIMENTS / f"{name}.ipynb", as_version=4).cells
    parameters, *sources = (cell.source for cell in cells if cell.cell_type == "code")
    space = {}
    exec(parameters, space)
    assert changed.keys() <= space.keys()
    space |= changed
    *lines, last = "\n".join(sources).splitlines()
    exec("\n".join(lines), space)
    return space, eval(last, space)


def soup(exhibit):
    return BeautifulSoup(exhibit._repr_html_(), "html.parser")


def test_a_walk_starts_from_the_parents_of_the_runs_last_generation():
    walk = walkthrough.Walk(make_cells("ad-GrMODE3 (mates=population)", "DTLZ2", 2, 30, 3), 1, [])
    run = ag.minimize(walk.problem, "ad-GrMODE3", pop_size=30, generations=2, seed=1)
    np.testing.assert_array_equal(walk.X, run.population.X)  # a fixed grid has no schedule
    assert "nearest to what you chose" in walk.introduction().text


@pytest.mark.parametrize("name", ["method", "watch"])
def test_a_page_of_one_instance_says_that_it_leaves_out_the_others(name):
    def says(**changed):
        cells = nbformat.read(EXPERIMENTS / f"{name}.ipynb", as_version=4).cells
        parameters, *sources = (cell.source for cell in cells if cell.cell_type == "code")
        space = {}
        exec(parameters, space)
        space |= SMALL | changed
        *lines, last = "\n".join(sources[: 1 if name == "method" else 2]).splitlines()
        exec("\n".join(lines), space)
        return any(words in eval(last, space).text for words in ("leaves out", "Only the first"))

    assert says(n_obj=[3, 5]) and says(problems="DTLZ6, WFG4")
    assert not says(F=0.7)


@pytest.mark.parametrize("name", ["ad-GrMODE5", "ad-GrMODE+", "NSGA-III", "GAMODE"])
@pytest.mark.parametrize("problem", ["DTLZ2", "PVD", "GTD"])  # then constraints and integers
def test_recording_leaves_a_run_as_it_is(name, problem):
    (cell,) = make_cells(name, problem, 2 if problem == "PVD" else 3, 16, 6)
    generations, _ = record(cell, 2)
    last = generations[-1]
    assert len(generations) == 6
    np.testing.assert_array_equal(last.F[last.survivors], cell.solve(2).population.F)


def test_the_leaders_shown_are_those_that_were_followed(monkeypatch):
    followed, real = [], method.differential
    monkeypatch.setattr(method, "differential", lambda *a: followed.append(a[2]) or real(*a))
    (cell,) = make_cells("ad-GrMODE2*", "DTLZ2", 3, 40, 9)
    grids = [grid_of(cell.algorithm, generation) for generation in record(cell, 1)[0]]
    np.testing.assert_array_equal([leader for _, leader in grids], followed)
    assert [divisions for divisions, _ in grids] == [2, 3, 3, 3, 4, 4, 4, 5, 5]


def test_the_default_recording_shows_a_collapse_that_is_the_rule():
    space, _ = execute("watch")
    stored = run_grid(space["algorithms"], space["problems"], space["n_obj"])
    coarse, fine = (part for _, part in stored.groupby("algorithm", sort=False)["hv"])
    assert [film.hv for film in space["films"]] == [coarse.iloc[0], fine.iloc[0]]
    assert fine.max() < coarse.min() / 2


@pytest.mark.parametrize(
    ("changed", "reading"),
    [
        ({"algorithms": "ad-GrMODE1*"}, "stated"),
        ({"algorithms": "ad-GrMODE1* (schedule=geometric)", "problems": "WFG4-unit"}, "fitted"),
        ({"algorithms": "ad-GrMODE1*", "problems": "WFG4-unit"}, None),
        ({"algorithms": "SRA", "runs": 31}, None),
        ({"algorithms": "SRA", "generations": 2}, None),
    ],
)
def test_a_watched_run_is_said_to_be_in_the_explorer_only_if_it_is(changed, reading):
    cells = nbformat.read(EXPERIMENTS / "watch.ipynb", as_version=4).cells
    parameters, setup, *_, last = (cell.source for cell in cells if cell.cell_type == "code")
    space = {}
    exec(parameters, space)
    space |= changed
    exec(f"{setup}\nfrom adgrmode_study.showing import Prose\n{last}", space)
    if reading is None:
        assert "does not have" in space["text"]
    else:
        (film,) = space["films"]
        problem = film.cell.problem.name.removesuffix("-unit")
        assert f"[{reading} reading]" in space["text"]
        assert film.hv == run_reading("ad-GrMODE1*", problem, 3, 1, reading)["hv"].item()


def test_a_long_recording_is_thinned_and_says_so(monkeypatch):
    monkeypatch.setattr("adgrmode_study.running.films._MEMBERS", 60)
    films = watch.films(make_cells("ad-GrMODE1*", "DTLZ2", 2, 20, 9), 1)
    assert [frame.generation for frame in films[0].frames] == [1, 5, 9]
    assert "3 of the 9 generations" in repr(watch.player(films, "t"))


@pytest.mark.parametrize(
    "given",
    [
        {"algorithms": "MODE, ad-GrMODE1*", "problems": "DTLZ7, PVD"},
        {"algorithms": "ad-GrMODE2* (F=0.7)", "problems": "wfg4-unit", "fronts": "all"},
    ],
)
@pytest.mark.usefixtures("no_workers")
def test_a_views_command_makes_that_view(given):
    views = execute("explorer", **given, n_obj=5, runs=2, **SMALL)[1].values()["views"]
    assert {view["reading"] for view in views} == {"stated", "fitted"}
    for view in views:
        make, target, notebook, *words = shlex.split(view["command"])
        assert (make, target, notebook) == ("make", "notebook", "NB=explorer")
        _, again = execute("explorer", **dict(word.split("=", 1) for word in words))
        (made,) = (v for v in again.values()["views"] if v["n_obj"] == view["n_obj"])
        for key in ("about", "fronts"):
            assert made[key] == view[key]
        assert all(row in made["rows"] for row in view["rows"])


@pytest.mark.parametrize("reading", ["stated", "fitted"])
def test_the_fronts_that_the_explorer_draws_are_published(reading):
    for problems, n_obj in (("DTLZ, WFG, real-world", 3), ("DTLZ1", [8, 10])):
        medians = median_runs(run_reading("compared", problems, n_obj, reading=reading))
        assert all(Store().read_front(digest) is not None for digest in medians["digest"])


def test_only_rows_that_the_explorer_shows_lead_to_it():
    def queries(runs, metric="hv"):
        found = soup(tables.results_table(runs, metric)).select("a[data-view]")
        return [dict(parse_qsl(link["data-view"])) for link in found]

    runs = run_reading("VaEA, ad-GrMODE1*", "WFG4", 5, reading="stated")
    view = {"problem": "WFG4", "n_obj": "5", "metric": "igd", "reading": "stated"}
    assert queries(runs, "igd") == [view]
    for other in (
        runs[runs["seed"] < protocol.RUNS],
        runs.assign(seed=runs["seed"] + 1),
        runs.assign(full_budget=False),
        runs.assign(departs="WFG4"),
        runs.assign(n_obj=4),
        runs.assign(code="own-1"),
        runs.assign(hv_samples=100),
        runs.replace({"VaEA": protocol.PLUS}),
        run_grid("VaEA", "WFG4", 5),
    ):
        assert not queries(other)


def test_a_name_cannot_pass_for_a_link_or_a_script():
    name = '<a data-view="x"><script data-asset="watch.js"></script>'
    page, files = inline.unload(Table("t", name, ["", name], [[name, Entry(name)]])._repr_html_())
    assert files == ["exhibit.css"] and links.resolve(page, "explorer.html") == page
    assert [cell.text for cell in BeautifulSoup(page, "html.parser").select("td")] == [name, name]


def test_the_switch_is_offered_only_where_every_column_has_printed_values():
    both = Entry("1", printed="2")
    assert soup(Table("t", "", ["", "a", "b"], [["x", both, both]])).form
    assert not soup(Table("t", "", ["", "a", "b"], [["x", both, "3"]])).form
    assert not soup(Table("t", "", [""], [])).form


def test_each_mark_is_where_its_point_is_drawn():
    runs = run_reading("compared", "DTLZ", 3)
    view = figures.agreement({"HV": (runs, "hv"), "IGD": (runs, "igd")}, "t")
    image = Image.open(io.BytesIO(view.png())).convert("L")
    marks = view.values()
    assert len(marks) > 100
    assert all(image.getpixel((x * image.width, y * image.height)) < 240 for x, y, *_ in marks)
