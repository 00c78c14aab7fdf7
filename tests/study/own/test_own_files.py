"""``mine.py:Knee``, and what a mistake in that file looks like."""

import sys
from pathlib import Path

import pytest

import adgrmode as ag
from adgrmode_study import CampaignError, parameters, run_grid, run_reading

TINY = {"pop_size": 12, "generations": 4}
MINE = """\
from __future__ import annotations
from dataclasses import dataclass
import numpy as np
import adgrmode as ag

@dataclass(frozen=True)
class Knee(ag.AdGrMODE):
    power: int = 1

    def choose_leaders(self, F, cell, search):
        return np.full(len(F), (F**self.power).sum(axis=1).argmin())

bold = Knee(scale=0.9)

def plane(n_obj):
    return ag.Problem(lambda x: (*x, -x.sum()), [0] * (n_obj - 1), 1, front=-np.eye(n_obj))
"""


def write(text=MINE, name="mine.py"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)


def labels(typed):
    return [algorithm.label for algorithm in parameters.algorithm_list(typed)]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("mine.py:Knee,SRA", ["Knee", "SRA"]),
        ("SRA ./mine.py:knee (F=0.7, power=2)", ["SRA", "Knee (scale=0.7, power=2)"]),
        ("['mine.py:bold', mine.py:Knee, mine.py:Knee]", ["Knee (scale=0.9)", "Knee"]),
        ("SRA, my ideas/mine.py:Knee, VaEA", ["SRA", "Knee", "VaEA"]),
        ([ag.AdGrMODE, "my ideas/mine.py:Knee"], ["ad-GrMODE1*", "Knee"]),
    ],
)
def test_spellings(typed, meant):
    write()
    write(name="my ideas/mine.py")
    assert labels(typed) == meant


def test_an_edit_is_seen_at_once():
    write()
    assert labels("mine.py:bold") == ["Knee (scale=0.9)"]
    write(MINE.replace("0.9", "0.8"))
    assert labels("mine.py:bold") == ["Knee (scale=0.8)"]


def test_workers_run_the_file_and_those_beside_it(capsys):
    write("def row(F):\n    return F.sum(axis=1).argmin()\n", "ideas/knee_helper.py")
    text = MINE.replace("(F**self.power).sum(axis=1).argmin()", "row(F)")
    write(text.replace("import numpy", "from knee_helper import row\nimport numpy"), "ideas/my.py")
    runs = run_grid("ideas/my.py:Knee, SRA", "DTLZ2", 3, 1, **TINY, workers=1)
    assert "in this process" not in capsys.readouterr().err
    write()
    (knee,) = parameters.algorithm_list("mine.py:Knee")
    alone = ag.minimize("DTLZ2", knee, seed=1, progress=False, **TINY)
    assert runs["algorithm"].tolist() == ["Knee", "SRA"]
    assert runs["hv"][0] == ag.hypervolume(alone.F, "DTLZ2") > 0


@pytest.mark.usefixtures("no_workers")
def test_a_problem_from_a_file():
    write()
    runs = run_reading("SRA", "mine.py:plane", 3, 1, **TINY)
    assert runs[["problem", "n_obj"]].to_numpy().tolist() == [["plane", 3]]


@pytest.mark.parametrize(
    ("typed", "old", "new", "message"),
    [
        ("other.py:Knee", "", "", "no file .*other.py"),
        ("mine.py", "", "", "as in mine.py:Knee"),
        ("mine.py:Kneee", "", "", "Did you mean 'Knee'"),
        ("mine.py:plane", "", "", "mine.py:plane is not an algorithm"),
        ("mine.py:Knee", "ag.AdGrMODE", "ag.Algorithm", "mine.py, line 13"),
        ("mine.py:Knee", "= 1\n", "= one\n", r"mine.py, line 8, in Knee\n +power: int = one\nName"),
        ("mine.py:Knee", "search):", "search)", r"mine.py, line 10.*\n.*\nSyntaxError"),
        ("mine.py:Knee", "numpy as", "nunpy as", r"mine.py, line 3.*\n.*\nModuleNotFoundError"),
        ("mine.py:Knee", "scale=0.9", "scale=9", r"mine.py, line 13.*\n.*\nValueError: scale"),
    ],
)
def test_a_mistake_on_loading(typed, old, new, message):
    write(MINE.replace(old, new))
    with pytest.raises(ValueError, match=message) as caught:
        labels(typed)
    assert "Traceback" not in str(caught.value)


@pytest.mark.usefixtures("no_workers")
@pytest.mark.parametrize(
    ("old", "new", "line", "error"),
    [
        ("axis=1", "axis=2", 11, "AxisError"),
        ("self.power", "self.powr", 11, "AttributeError"),
        ("np.full(len(F),", "np.full(3,", 10, "choose_leaders must give a row"),
        ("cell, search)", "cell)", 10, "TypeError"),
        ("choose_leaders", "choose_mates", 10, "too many values"),
    ],
)
def test_a_mistake_in_a_run(old, new, line, error):
    text = MINE.replace(old, new)
    write(text)
    with pytest.raises(CampaignError, match=error) as caught:
        run_reading("mine.py:Knee", "DTLZ2", 3, 2, **TINY)
    place, code, _ = str(caught.value).splitlines()[2:]
    assert f"mine.py, line {line}, in choose_" in place
    assert code.strip() == text.splitlines()[line - 1].strip()


def test_only_its_runs_are_computed_and_a_version_keeps_them(no_workers):
    write(MINE.replace("power: int = 1", "power: int = 1\n    cache_version = 1"))
    run_reading("compared", "DTLZ2", 3, 1, "stated", **TINY)
    no_workers.clear()
    for _ in range(2):
        run_reading("mine.py:Knee,compared", "DTLZ2", 3, 1, **TINY)
    assert [row["algorithm"] for row in no_workers] == ["Knee"]


@pytest.mark.parametrize("indent", ["", "def later():\n    "])
def test_a_neighbour_is_never_taken_for_its_namesake(indent):
    for folder in ("v1", "v2"):
        write(f"{MINE}import through_{folder}\n", f"{folder}/mine.py")
        write(f"{indent}import twin\n", f"{folder}/through_{folder}.py")
        write("", f"{folder}/twin.py")
    assert labels("v1/mine.py:Knee") == ["Knee"]
    with pytest.raises(ValueError, match=r"through_v2.py imports twin, which here is .*v1.twin"):
        labels("v2/mine.py:Knee")
    for name in ("twin", "through_v1"):
        sys.modules.pop(name, None)


def test_a_worker_names_the_file():
    write(MINE.replace("axis=1", "axis=2"))
    with pytest.raises(CampaignError, match=r"mine.py, line 11, in choose_leaders\n +return np"):
        run_grid("mine.py:Knee", "DTLZ2", 3, 1, **TINY, workers=1)
