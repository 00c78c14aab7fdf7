"""The method chapter's NumPy, and what it says of an edited step. nbval holds its whole runs."""

from itertools import takewhile
from types import SimpleNamespace
from unittest.mock import Mock

import nbformat
import numpy as np
import pytest

import adgrmode as ag
from adgrmode.kernels import grid
from adgrmode_book.expected import EXPECTED
from adgrmode_book.notebooks import SOURCES
from adgrmode_study.showing import figures


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    for name in ("steps", "grid_axis", "grid_leaders"):
        monkeypatch.setattr(figures, name, Mock(LEADER="red"), raising=False)


def chapter(edit=("", ""), whole=False, **changed):
    cells = nbformat.read(SOURCES / "method.ipynb", as_version=4).cells
    parameters, *sources = (cell.source for cell in cells if cell.cell_type == "code")
    code = "\n".join(takewhile(lambda source: whole or "least_p" not in source, sources))
    assert edit[0] in code
    space = {"__name__": "__main__"}
    exec(parameters, space)
    space |= changed | {"compared_generations": 2}
    exec(code.replace(*edit), space)
    return SimpleNamespace(**space)


@pytest.mark.parametrize(
    ("changed", "algorithm"),
    [
        ({}, ag.AdGrMODE()),
        ({"F": 1, "CR": 0.6, "div": 4}, ag.AdGrMODE(4, False, scale=1, crossover_rate=0.6)),
        ({"Ns": 7, "runs": 5, "problems": "GTD", "n_obj": 3}, ag.AdGrMODE(7)),
        (
            {"algorithms": "vaea, ad-GrMODE5* (schedule=geometric)", "problems": "DTLZ3"},
            ag.AdGrMODE(20, schedule="geometric"),
        ),
    ],
)
def test_the_checks_pass_for_the_setting_asked_for(changed, algorithm):
    page = chapter(**changed)
    assert page.setting == algorithm
    assert page.differences == {}


@pytest.mark.parametrize(
    ("edit", "step"),
    [
        (("/ 0.05", "/ 0.06"), "indicators"),
        (("(last - first) * progress", "(last - first) * progress**2"), "divisions"),
        (("span / (2 * div)", "0"), "cells"),
        (("score.argmax", "score.argmin"), "leaders"),
        (("scores[rng.integers(2), members]", "-Y[members].sum(axis=1)"), "leaders"),
        (("(tickets * same)", "tickets"), "mates"),
        (("rng.random((2, *same.shape))", "rng.random(same.shape) + np.zeros((2, 1, 1))"), "mates"),
        (("scores[rng.integers(2), members]", "scores[0, members]"), "leaders"),
        (("< setting.crossover_rate", "< 0.2"), "crossovers"),
        (("rng.integers(D, size=n)", "0"), "crossovers"),
        (("V.clip(low, high)", "V"), "crossovers"),
        (("** (1 / 21)", "** (1 / 18)"), "perturbations"),
        (("chance < 1 /", "chance < 1.2 /"), "perturbations"),
        (("side < 0.5", "side < 0.55"), "perturbations"),
        (("(1 - rho) ** 21", "0"), "perturbations"),
        (("rng.uniform(0.4, 0.6)", "0.5"), "ranks"),
        (("range((n + 1) // 2)", "range(n)"), "ranks"),
        (("ranking(scores, rng)[:N]", "ranking(scores, rng)[-N:]"), "survivors"),
        (("scores[:, best]", "scores[:, :N]"), "survivors' scores"),
        ((" + F * (X[r1] - X[r2])", ""), "mutants"),
        (("child[better & worse]", "child[worse]"), "places in the pool"),
        (("] < score[", "] > score["), "ranks"),
    ],
)
def test_the_checks_name_an_edited_step_and_no_other(edit, step):
    assert list(chapter(edit).differences) == [step]


def test_the_answer_sets_an_edited_variant_beside_the_papers(tmp_path, monkeypatch, no_workers):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    everyone_alone = "members[score.argmax()]", "members"
    page = chapter(everyone_alone, whole=True, F=0.9, compared_runs=2)
    led_by_another = page.N - len(set(grid.cells(page.Y, 3)))
    assert f"your leaders differ from the paper's in {led_by_another} of 30 members" in page.finding
    budget = {"pop_size": 30, "generations": 2, "progress": False}
    for algorithm in (page.Variant(), ag.AdGrMODE(), ag.AdGrMODE(scale=0.9)):
        found = [ag.minimize(page.problem, algorithm, seed=seed, **budget).F for seed in (1, 2)]
        assert f"{np.mean([ag.hypervolume(F, page.problem) for F in found]):.4f}" in page.finding


def test_nbval_holds_the_unedited_page_to_both_checks():
    cells = nbformat.read(SOURCES / "method.ipynb", as_version=4).cells
    (whole_runs,) = (cell for cell in cells if "does not tell" in cell.source)
    assert "nbval-ignore-output" not in whole_runs.metadata.get("tags", [])
    recorded = (EXPECTED / "method.json").read_text(encoding="utf-8")
    assert "the test tells" not in recorded and "differ from the paper's" not in recorded
