import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study.judging import fit, paper

PRINTED = paper.printed("comparison").query("metric == 'hv' and table == 'A3' and note.isna()")
PRINTED = PRINTED[(PRINTED["algorithm"] == "VaEA") & (PRINTED["std"] > 1e-3)]


def drawn(shift=0.0, exact=True):
    """Thirty normal runs for each printed cell, with its very mean and deviation if ``exact``."""
    runs = PRINTED.merge(pd.DataFrame({"seed": range(1, 31)}), how="cross")
    z = np.random.default_rng(0).normal(size=(len(PRINTED), 30))
    z = stats.zscore(z, axis=1, ddof=1) if exact else z
    runs["hv"] = runs["igd"] = runs["mean"] + runs["std"] * (z.ravel() + shift)
    return runs.assign(full_budget=True, code="x", pop_size=0, generations=0)


def test_welch_follows_scipy():
    gap, a, b = np.random.default_rng(1).random((3, 2000))
    p = stats.ttest_ind_from_stats(gap / 2, a, 40, 0, b, 30, equal_var=False).pvalue
    clear = np.abs(p - 0.05) > 0.001
    ours = fit.welch_accepts(gap / 2, a, np.array(40), b)
    assert (ours == (p >= 0.05))[clear].all() and 0.2 < ours.mean() < 0.8


def test_constant_runs_pass_only_if_equal():
    zeros = np.zeros(2)
    assert fit.welch_accepts(np.array([0, 1e-9]), zeros, np.array(30), zeros).tolist() == [
        True,
        False,
    ]


def test_the_test_is_stricter_than_the_rule():
    same, moved = fit.hv_rates(drawn()), fit.hv_rates(drawn(1.0))
    assert same["agrees"].all() and same["strict"].all()
    assert moved["agrees"].all() and not moved["strict"].any()


def test_the_ceiling_of_a_test_at_five_percent():
    rates = fit.hv_rates(drawn(exact=False))
    assert rates["strict_ceiling"].mean() == pytest.approx(0.95, abs=0.02)
    assert rates["ceiling"].min() > 0.99


def test_a_change_is_checked_on_what_it_was_not_chosen_on():
    good, bad = drawn().assign(igd=1e9), drawn().assign(igd=1e9)
    bad["hv"] += np.where(bad["n_obj"] > 5, 2, 0)
    found = fit.gains(good, bad)
    assert found[fit.CHOICE].after == found[fit.CHOICE].judged and found[fit.CHECKS[0]].after == 0
    assert (fit.passes(found), fit.passes(fit.gains(bad, good))) == (False, True)
    assert fit.passes({fit.CHOICE: found[fit.CHOICE]}) is None


def test_the_rule_is_tried_on_other_algorithms_runs():
    cells = pd.DataFrame({"algorithm": list("abc"), "mean": [0.5, 0.51, 0.6]})
    cells = cells.assign(printed_mean=cells["mean"], printed_std=[0.001, 0.001, 0.048], std=0.0019)
    cells = cells.assign(problem="P", n_obj=3, tables=fit.COMPARISON)
    assert fit.mistaken(cells) == 3 / 6  # a and b pass for each other, and b for c
    assert fit.like_spreads(cells).tolist() == [True, True, False]
