"""Effects over problems, on runs whose gains are known."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study.judging import claims, statistics
from adgrmode_study.judging.effects import Estimate, effect, recovered
from adgrmode_study.showing.tables.effects import effects_table, extent, share, size, whether


def runs_of(**scores):
    """One run for each algorithm, from its scores: a row for each problem, a column for each M."""
    rows = [
        (name, f"P{problem:02}", m + 2, 1, value, value)
        for name, table in scores.items()
        for (problem, m), value in np.ndenumerate(table)
    ]
    return pd.DataFrame(rows, columns=["algorithm", "problem", "n_obj", "seed", "hv", "igd"])


def test_the_interval_is_that_of_problems_and_not_of_instances():
    gains = np.random.default_rng(1).normal(0.02, 0.05, (40, 1))
    runs = runs_of(a=np.tile(gains, 4), b=np.zeros((40, 4)))
    half = 1.96 * gains.std() / np.sqrt(40)
    expected = gains.mean() + np.array([0, -half, half])
    assert effect(runs, "a", "b").mean == pytest.approx(expected, abs=0.001)


def test_a_lead_over_instances_alone_does_not_count():
    gains = np.tile([[5.0], [4], [3], [2], [-1], [-1.5]], 8)
    found = effect(runs_of(a=gains, b=0 * gains), "a", "b")
    assert statistics.sign_of(found.by_instance) == "+" and found.sign == "="


def test_a_gain_in_igd_is_a_ratio_whatever_the_problems_scale():
    scales = np.geomspace(0.01, 100, 8)[:, None]
    runs = runs_of(a=scales, b=1.25 * scales)
    found = effect(runs, "a", "b", "igd")
    assert found.sign == "+" and size(found) == "+25.0% (+25.0% to +25.0%)"
    assert effect(runs, "a", "b", "hv").sign == "-"


def test_few_problems_give_no_interval_and_no_sign():
    found = effect(runs_of(a=np.ones((5, 4)), b=np.zeros((5, 4))), "a", "b")
    assert found.sign == statistics.NO_TEST and size(found) == "+1.000"
    assert whether([found]) == "These runs are too few to tell."


def test_an_absent_algorithm_is_named():
    with pytest.raises(ValueError, match="no runs of c"):
        effect(runs_of(a=np.ones((2, 1)), b=np.ones((2, 1))), "a", "c")


def test_the_recovered_share_is_of_the_instances_that_all_three_ran():
    loss = np.arange(1.0, 17).reshape(8, 2)
    runs = runs_of(best=loss, broken=0 * loss, mended=0.75 * loss[:, :1])
    assert share(recovered(runs, "best", "broken", "mended").share) == "75% (75% to 75%)"


@pytest.mark.parametrize(
    ("losses", "sign"),
    [([9, 8], statistics.NO_TEST), ([1, -2, 3, -4, 5, -6], "="), ([-1, -2, -3, -4, -5, -6], "-")],
)
def test_a_loss_that_cannot_be_tested_is_told_from_no_loss(losses, sign):
    loss = np.array(losses, float)[:, None]
    found = recovered(runs_of(best=loss, broken=0 * loss, mended=loss), "best", "broken", "mended")
    assert found.share is None and found.loss.sign == sign


def table_of(problems):
    factors = np.random.default_rng(2).uniform(0.9, 3, (problems, 2))
    runs = runs_of(a=np.ones_like(factors), b=factors)
    found = effect(runs, "a", "b"), effect(runs, "a", "b", "igd")
    table = effects_table({("a against b", "stated"): found}, "Title", "Caption.")
    return factors, repr(table), pd.read_csv(io.StringIO(table.to_csv())).iloc[0]


def test_a_table_of_controls_saves_the_pages_numbers_with_their_p_values():
    factors, page, saved = table_of(8)
    gain = 100 * (stats.gmean(factors, axis=None) - 1)
    assert f"{gain:+.1f}% (" in page and saved["on IGD gain (%)"] == pytest.approx(gain)
    assert f"{saved['on IGD low (%)']:+.1f}% to {saved['on IGD high (%)']:+.1f}%" in page
    logs = np.log(factors)
    for name, gains in (("instances", logs.ravel()), ("problems", logs.mean(axis=1))):
        assert saved[f"p on IGD over {name}"] == pytest.approx(stats.wilcoxon(gains).pvalue)


def test_a_test_that_could_find_nothing_has_no_p_value():
    _, page, saved = table_of(4)
    assert page.count("too few to test") == 2 and "no clear" not in page
    assert saved["p on HV over instances"] < 0.05 and np.isnan(saved["p on HV over problems"])


@pytest.mark.parametrize(
    ("value", "low", "word"),
    [(0.8, 0.6, "most"), (0.8, 0.4, "much"), (0.4, 0.2, "part"), (0.8, -0.1, "no clear part")],
)
def test_the_weaker_reading_sets_the_word(value, low, word):
    assert extent([Estimate(0.9, 0.8, 1), Estimate(value, low, 1)]) == word


def test_no_evidence_is_no_verdict():
    assert claims.verdict([]) == claims.UNTESTED
