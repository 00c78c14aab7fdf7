import json
from pathlib import Path

import numpy as np
import pytest

from adgrmode_study.judging import peers, speed
from adgrmode_study.protocol import PLUS
from experiments.benchmarks import quality, suites

SAMPLE = json.loads((Path(__file__).parents[2] / "formats" / "quality-1.json").read_text())
STORED = speed.measured("quality")["problems"]


# These problems use no function whose rounding differs between machines.
@pytest.mark.parametrize(
    ("name", "label", "budget"),
    [
        *(("ZDT2", label, "full") for label in (PLUS, *peers.VARIANTS)),
        *(("OSY", PLUS, budget) for budget in ("full", "small")),
        ("Carside", PLUS, "full"),
    ],
)
def test_the_stored_runs_are_todays(name, label, budget):
    entry = STORED[name]
    again = quality.score(quality.ours(label, suites.problem(name), budget, 1), entry["box"])
    assert again == pytest.approx(entry[budget][label][0], abs=2e-8), "run make bench-quality"


def test_the_stored_problems_are_the_chosen_ones():
    held_out = {name: entry["held_out"] for name, entry in STORED.items()}
    named = {name: name in suites.HELD_OUT for name in suites.DEVELOPMENT + suites.HELD_OUT}
    assert held_out == named


def test_it_has_the_best_mean_rank_on_the_development_problems():
    ranks = peers.mean_ranks(peers.means({"problems": STORED}))
    assert ranks.loc[False].idxmin(axis=1).tolist() == [PLUS] * 2


def test_a_sampled_front_has_the_extremes_of_its_formula():
    front = suites.true_front("DAS-CMOP1")  # x + 0.5 and 1.5 - x squared
    np.testing.assert_allclose([front.min(axis=0), front.max(axis=0)], [[0.5] * 2, [1.5] * 2], 0.01)


def test_format_1_opens_and_is_judged():
    hv = peers.means(SAMPLE)
    shares = peers.against_best(hv).droplevel(peers.GROUP)
    assert shares["peer"].to_dict() == {"A": "MOEA/D", "B": "NSGA-II", "C": "NSGA-II"}
    assert shares["near"].tolist() == [True, False, True]
    np.testing.assert_allclose(shares["share"], [1.25, 0.5, 1])
    assert peers.mean_ranks(hv)[PLUS].tolist() == [1, 2, 1.5]
    assert peers.variant_changes(hv).iloc[:, 0].tolist() == pytest.approx([0, -0.1])
