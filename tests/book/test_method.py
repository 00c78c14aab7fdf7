"""The method chapter's NumPy, and what it says of an edited step. nbval holds its whole runs."""

from itertools import takewhile
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from scipy import stats

import adgrmode as ag
from adgrmode.kernels import grid, operators
from adgrmode.kernels.ranking import stochastic_ranking
from adgrmode_book.expected import EXPECTED
from adgrmode_book.notebooks import SOURCES


def chapter(edit=("", ""), whole=False, **changed):
    cells = nbformat.read(SOURCES / "method.ipynb", as_version=4).cells
    parameters, *sources = (cell.source for cell in cells if cell.cell_type == "code")
    code = "\n".join(takewhile(lambda source: whole or "ks_2samp" not in source, sources))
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
        (("(tickets * same)", "tickets"), "mates' cells"),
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


def test_each_step_with_chance_has_the_kernels_distribution():
    page, n = chapter(), 2000
    rng, stream, bounds = page.rng, page.stream, page.walk.search.bounds
    X, V = np.tile(page.X[0], (n, 1)), np.full((n, len(page.low)), 2.0)
    crossed = operators.binomial(stream, X, V, np.full(n, page.setting.crossover_rate), bounds)
    moves = page.perturb(X, rng) - X, operators.polynomial_mutation(stream, X, bounds) - X
    samples = [
        (page.crossover(X, V, rng).sum(axis=1), crossed.sum(axis=1)),
        [move[move != 0] for move in moves],
        [(move != 0).sum(axis=1) for move in moves],
    ]
    cell, scores = np.arange(12) % 2, np.array([np.arange(12.0), -np.arange(12.0)])
    for ours, theirs in [
        (lambda: page.mates(cell, rng)[0], lambda: grid.cell_mates(stream, cell)),
        (lambda: page.leaders(cell, scores, rng), lambda: grid.leaders(stream, cell, *scores)),
        (lambda: page.ranking(scores, rng), lambda: stochastic_ranking(stream, *scores)),
    ]:
        samples.append([[draw()[0] for _ in range(n)] for draw in (ours, theirs)])
    assert min(stats.ks_2samp(*pair, method="asymp").pvalue for pair in samples) > 0.001
