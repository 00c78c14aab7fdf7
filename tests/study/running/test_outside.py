"""The stored runs under other code's rules, and the variant of WFG3."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq, nnls

from adgrmode import get_problem
from adgrmode_study.running import outside
from adgrmode_study.running.variant_wfg3 import VariantWFG3
from experiments.benchmarks.outside import measure, trials
from experiments.benchmarks.platemo_rules import sampled_maxima

SAMPLE = Path(__file__).parents[2] / "formats" / "outside-1.json"
TRIALS = {(t.experiment, t.name, t.problem, t.n_obj): t for t in trials()}
REPLAYED = [
    key
    for key in TRIALS
    if key[2:] in [("WFG3-variant", 3), ("WFG4", 3), ("DTLZ7", 3)]
    or (key[0] in ("platemo-fronts", "fresh-seeds") and key[2:] == ("WFG2-unit", 3))
]


@pytest.fixture(scope="module")
def stored():
    rows = outside.RECORDS.read(outside.published_file())
    return {(r["experiment"], r["algorithm"], r["problem"], r["n_obj"]): r for r in rows}


def test_the_file_has_every_run(stored):
    runs = {key: len(row["scores"]["hv"]) for key, row in stored.items()}
    assert runs == {key: len(trial.seeds) for key, trial in TRIALS.items()}


@pytest.mark.parametrize("key", REPLAYED, ids=str)
def test_todays_code_repeats_a_stored_run(stored, key):
    digest, scores = measure(TRIALS[key], TRIALS[key].seeds[0])
    assert digest == stored[key]["digest"], "Run python -m experiments.benchmarks.outside."
    assert scores == pytest.approx({name: each[0] for name, each in stored[key]["scores"].items()})


def test_the_first_format_opens(monkeypatch):
    monkeypatch.setattr(outside, "published_file", lambda: SAMPLE)
    (cell,) = json.loads(SAMPLE.read_bytes())["cells"]
    runs = outside.stored_runs("platemo-fronts")
    assert runs["seed"].tolist() == [1, 2, 3] and runs["hv"].tolist() == cell["scores"]["hv"]
    with pytest.raises(ValueError, match="no runs of variant-wfg3"):
        outside.stored_runs("variant-wfg3")


def wfg3(z, m, variant):
    """WFG3 from Huband and others' definition, for one point."""
    y = z / np.arange(2, 2 * len(z) + 1, 2)
    shifted = np.abs(y[m - 1 :] - 0.35) / np.abs(np.floor(0.35 - y[m - 1 :]) + 0.35)
    distance = np.mean([(a + b + 2 * abs(a - b)) / 3 for a, b in shifted.reshape(-1, 2)])
    x = [
        max(t if variant else distance, i == 0) * (t - 0.5) + 0.5 for i, t in enumerate(y[: m - 1])
    ]
    h = [np.prod(x), *(np.prod(x[: m - k]) * (1 - x[m - k]) for k in range(2, m + 1))]
    return distance + 2 * np.arange(1, m + 1) * h


@pytest.mark.parametrize("m", [3, 5, 10])
def test_the_variant_differs_from_the_definition_in_the_weight_alone(m):
    X = np.random.default_rng(m).random((20, m + 9))
    for problem, variant in ((get_problem("WFG3-unit", m), False), (VariantWFG3(m), True)):
        np.testing.assert_allclose(problem.f(X), [wfg3(x, m, variant) for x in X], rtol=1e-12)


@pytest.mark.parametrize("m", [3, 5])
def test_the_variants_floor_is_the_distance_to_what_the_variables_reach(m):
    problem, rng = VariantWFG3(m), np.random.default_rng(0)
    problem._front = problem.pareto_front()[::50]
    # The distance is least at 1 for the second of a pair, and at the same share for the first.
    index = np.arange(m, m + 10)
    best = np.where(np.arange(10) % 2, 1, index / (index + 1))
    X = np.vstack([np.tile(best, (200, 1)), rng.random((200, 10))])
    F = problem.f(np.hstack([rng.integers(2, size=(400, m - 1)), X]))
    distances = []
    for point in problem.pareto_front():
        weights, _ = nnls(np.vstack([(F - point).T, np.full(400, 1e4)]), [*np.zeros(m), 1e4])
        distances.append(np.linalg.norm(weights @ F - point))
    assert problem.floor() == pytest.approx(np.mean(distances), rel=1e-5)


def test_the_sampled_maximum_is_where_the_ray_meets_the_front():
    def misfit(x, ratio):
        last = 1 - x - np.cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi)
        return ratio * (1 - np.cos(np.pi / 2 * x)) - last

    angle = brentq(lambda a: 1 - np.sin(a) - 1e-6 * (1 - np.cos(a)), 1, np.pi / 2)
    x = brentq(misfit, 0.9, 1, args=(1e-6 * (1 - np.cos(angle)),))
    exact = 2 * (1 - np.cos(np.pi / 2 * x)) * (1 - np.cos(angle))
    found = sampled_maxima(1, 3)[0]
    assert exact - 2 * np.pi / 2 * 1e-3 < found < exact < 2  # at most ten steps of the grid less
