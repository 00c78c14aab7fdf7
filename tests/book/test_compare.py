"""The chapter on comparing one's own algorithm, and the pages that turn to it."""

import re

import nbformat
import numpy as np
import pytest

from adgrmode_book.notebooks import SOURCES

TINY = {"problems": "DTLZ2", "n_obj": 3, "runs": 6, "pop_size": 12, "generations": 3}


def cells_of(name, kind):
    cells = nbformat.read(SOURCES / f"{name}.ipynb", as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == kind]


def executed(name, count, **changes):
    """The variables after the parameters and ``count`` further cells."""
    parameters, *cells = cells_of(name, "code")
    space = {"__name__": "__main__"}
    exec(parameters, space)
    space |= TINY | changes
    for cell in cells[:count]:
        exec(cell, space)
    return space


@pytest.fixture
def chapter(no_workers, tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    return executed("compare", 1, algorithms="SRA", runs=1)


def test_knee_gives_each_member_the_best_of_its_own_cell(chapter):
    F = np.array([[0, 100, 7], [0.4, 40, 7], [1, 0, 7], [0.9, 5, 7], [0.1, 80, 7]])
    leaders = chapter["Knee"]().choose_leaders(F, np.array([0, 0, 5, 5, 2]), None)
    assert list(leaders) == [1, 1, 3, 3, 4]


@pytest.mark.parametrize(
    ("place", "result", "column", "name"),
    [(0, "on_inverted", "problem", "inverted"), (1, "with_rvea", "algorithm", "RVEA")],
)
def test_the_listings_run(chapter, place, result, column, name):
    listing = re.findall(r"```python\n(.*?)```", "".join(cells_of("compare", "markdown")), re.S)
    if "pymoo" in listing[place]:
        pytest.importorskip("pymoo")
    exec(listing[place], chapter)
    assert name in set(chapter[result][column]) and chapter[result]["igd"].notna().all()


@pytest.mark.parametrize("name", ["dtlz", "wfg"])
def test_a_suites_page_is_about_the_readers_algorithm(name, no_workers, tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    source = "import adgrmode as ag\nclass Same(ag.AdGrMODE): pass\n"
    (tmp_path / "mine.py").write_text(source, encoding="utf-8")
    space = executed(name, None, algorithms="mine.py:Same,ad-GrMODE1*", reading="fitted")
    finding = space["narrative"].finding(space["results"]).text
    assert finding.startswith(r"**On HV, Same neither beats nor is beaten by ad-GrMODE1\*.**")
    assert list(space["signs"]) == ["Same, HV", "Same, IGD"]
