"""The method chapter's NumPy, as far as its checks of single steps. nbval runs the rest."""

from itertools import takewhile
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from scipy import stats

import adgrmode as ag
from adgrmode.kernels import grid, operators
from adgrmode.kernels.ranking import stochastic_ranking
from adgrmode_book.notebooks import SOURCES


def chapter(edit=("", ""), **changed):
    cells = nbformat.read(SOURCES / "method.ipynb", as_version=4).cells
    parameters, *sources = (cell.source for cell in cells if cell.cell_type == "code")
    code, space = "\n".join(takewhile(lambda source: "ks_2samp" not in source, sources)), {}
    exec(parameters, space)
    space |= changed | {"compared_generations": 2}
    exec(code.replace(*edit), space)
    return SimpleNamespace(**space)


@pytest.mark.parametrize(
    ("changed", "algorithm"),
    [
        ({"F": 1, "CR": 0.6, "div": 4}, ag.AdGrMODE(4, False, scale=1, crossover_rate=0.6)),
        ({"Ns": 7, "runs": 5, "problems": "GTD"}, ag.AdGrMODE(7)),
        (
            {"algorithms": "vaea, ad-GrMODE5* (schedule=geometric)", "problems": "DTLZ3"},
            ag.AdGrMODE(20, schedule="geometric"),
        ),
    ],
)
def test_the_checks_pass_for_the_setting_asked_for(changed, algorithm):
    assert chapter(**changed).setting == algorithm


@pytest.mark.parametrize(
    "edit",
    [("/ 0.05", "/ 0.06"), ("span / (2 * div)", "0"), ("score.argmax", "score.argmin")],
)
def test_the_checks_notice_a_wrong_step(edit):
    with pytest.raises(AssertionError):
        chapter(edit)


def test_each_step_with_chance_has_the_kernels_distribution():
    page, n = chapter(), 2000
    rng, stream, bounds = page.rng, page.stream, page.walk.search.bounds
    X, V = np.tile(page.X[0], (n, 1)), np.full((n, len(page.low)), 2.0)
    crossed = operators.binomial(stream, X, V, np.full(n, page.CR), bounds)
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
