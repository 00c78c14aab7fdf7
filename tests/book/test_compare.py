"""The chapter on comparing one's own algorithm follows whatever a reader puts into it."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from adgrmode.algorithms.base import Search
from adgrmode.kernels.rng import stream
from adgrmode_book.notebooks import SOURCES
from adgrmode_study.judging.statistics import featured

TINY = {"algorithms": "SRA", "problems": "DTLZ2", "runs": 2, "pop_size": 12, "max_evaluations": 50}
CELLS = nbformat.read(SOURCES / "compare.ipynb", as_version=4).cells
CODE = {cell.id.removeprefix("compare-"): cell.source for cell in CELLS if cell.cell_type == "code"}
LISTINGS = re.findall(r"```python\n(.*?)```", "".join(cell.source for cell in CELLS), re.S)


@pytest.fixture(autouse=True)
def scratch(no_workers, tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path / "local"))
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def executed(cells, **changes):
    """The variables after these cells."""
    space = {"__name__": "__main__"}
    exec(CODE["parameters"], space)
    space |= TINY | changes
    for name, cell in cells.items():
        if name != "parameters":
            exec(cell, space)
    return space


def require_everywhere(space, labels):
    """The first of ``labels`` is tested against the others, in every table and figure."""
    assert space["results"]["algorithm"].unique().tolist() == labels
    assert space["spaced"]["algorithm"].unique().tolist() == labels
    assert space["ours"]["algorithm"].unique().tolist() == labels[:1]
    for name in ("ranks", "fronts", "picture"):
        texts = space[name].figure.findobj(plt.Text)
        assert set(labels) <= {text.get_text().partition("\n")[0] for text in texts}, name
    folder = Path("local/paper", labels[0])
    assert {path.name for path in folder.iterdir()} == set(space["files"])
    assert all(label in (folder / "igd.csv").read_text(encoding="utf-8") for label in labels)
    assert featured(space["results"]) == labels[:1]


@pytest.mark.filterwarnings("ignore:No feasible point", "ignore:The budgets differ")
def test_a_renamed_class_and_the_listings_of_pymoo_reach_every_cell():
    pytest.importorskip("pymoo")
    renamed = CODE["class"].replace("Niches", "Renamed")
    space = executed(CODE | {"class": renamed, "run": "\n".join([*LISTINGS, CODE["run"]])})
    require_everywhere(space, ["Renamed", "SRA", "RVEA"])
    results = space["results"]
    assert results["problem"].unique().tolist() == ["InvertedDTLZ1", "C2DTLZ2"]
    assert results["evaluations"].between(40, 50).all()


def test_an_algorithm_from_a_file_takes_the_examples_place():
    source = CODE["class"].replace("read_parameters(globals())", "").replace("Niches", "Mine")
    Path("mine.py").write_text(source, encoding="utf-8")
    space = executed(CODE, algorithms="mine.py:Mine")
    require_everywhere(space, ["Mine", "ad-GrMODE1*", "NSGA-III", "VaEA", "SRA"])


def test_the_example_keeps_the_best_of_each_niche_first():
    example = executed({"class": CODE["class"]})["example"]
    F = np.array([[0, 1], [0.05, 0.99], [0.1, 0.98], [0.6, 0.6], [0.7, 0.7], [1, 0]])
    search = Search(stream(1), np.eye(2), 3, 0.5, {})
    assert sorted(example.survive(F, search)) == [0, 3, 5]


def test_knee_gives_each_member_the_best_of_its_own_cell():
    knee = executed({name: CODE[name] for name in ("class", "knee")})["Knee"]()
    F = np.array([[0, 100, 7], [0.4, 40, 7], [1, 0, 7], [0.9, 5, 7], [0.1, 80, 7]])
    assert list(knee.choose_leaders(F, np.array([0, 0, 5, 5, 2]), None)) == [1, 1, 3, 3, 4]
