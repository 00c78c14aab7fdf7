import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.ranks import suite_ranks
from adgrmode_study.showing import narrative


def test_p_value_is_the_share_of_sign_patterns_as_extreme():
    rng = np.random.default_rng(0)
    for _ in range(150):
        differences = rng.normal(rng.normal(), 2, size=rng.integers(1, 12)).round(rng.integers(3))
        kept = differences[differences != 0]
        ranks = stats.rankdata(abs(kept))
        sums = np.array(list(itertools.product((1, -1), repeat=len(kept)))) @ ranks
        share = np.mean(abs(sums) >= abs(ranks @ np.sign(kept)))
        assert statistics.p_value([*differences, np.nan]) == share


@pytest.mark.parametrize(("wins", "losses"), [(7, 1), (20, 10), (24, 40), (64, 0), (270, 230)])
def test_differences_of_one_size_give_the_sign_test(wins, losses):
    expected = stats.binomtest(wins, wins + losses).pvalue
    assert statistics.p_value([0.25] * wins + [-0.25] * losses) == pytest.approx(expected, 1e-9, 0)


def test_seven_wins_and_a_loss_of_one_size_could_be_chance():
    assert statistics.sign_of([1] * 7 + [-1]) == "="
    assert statistics.sign_of([-1] * 8 + [1]) == "-"


@pytest.mark.parametrize(("n", "digits", "method"), [(64, 12, "exact"), (600, 1, "asymptotic")])
def test_p_value_follows_scipy(n, digits, method):
    differences = np.random.default_rng(1).normal(0.1, size=n).round(digits)
    expected = stats.wilcoxon(differences, method=method).pvalue
    assert statistics.p_value(differences) == pytest.approx(expected)


@pytest.mark.parametrize("digits", [9, 1])
def test_signed_rank_follows_scipy(digits):
    rng, shifts = np.random.default_rng(0), np.linspace(-1, 1, 60)
    A, B = rng.normal(shifts, size=(30, 60)).T.round(digits), np.zeros((60, 30))
    expected = [
        "=" if stats.wilcoxon(a).pvalue >= 0.05 else "+" if a.mean() > 0 else "-" for a in A
    ]
    assert statistics.signed_rank(A, B).tolist() == expected and len(set(expected)) == 3


def test_equal_runs_are_a_tie_and_too_few_pairs_get_no_sign():
    A = np.array([np.arange(30.0) * (np.arange(30) <= n) for n in (0, 5, 6)])
    assert statistics.signed_rank(A, np.zeros_like(A)).tolist() == ["=", "?", "+"]
    five = np.array([np.zeros(5), np.arange(1.0, 6)])
    assert statistics.signed_rank(five, np.zeros_like(five)).tolist() == ["?", "?"]
    assert stats.wilcoxon(five[1]).pvalue > 0.05 > stats.wilcoxon(np.arange(1.0, 7)).pvalue


def test_holm_gives_no_sign_where_it_cannot_reject():
    def signs(problems):
        index = pd.MultiIndex.from_product([range(problems), ["a", "b"], range(6)])
        runs = index.to_frame(name=["problem", "algorithm", "seed"], index=False).assign(n_obj=2)
        runs["hv"] = runs["seed"] + 10.0 * (runs["algorithm"] == "a")
        return set(statistics.compare(runs, "hv")["holm"])

    assert (signs(9), signs(10)) == ({"+"}, {"?"})  # a clean sweep of six has p = 0.0051


def test_holm():
    assert statistics.holm(np.array([0.04, 0.01, 0.03, 0.5])) == pytest.approx(
        [0.09, 0.04, 0.09, 0.5]
    )


def test_smaller_igd_is_better_and_infinite_is_worst():
    values = {"a": np.arange(12.0), "b": np.full(12, np.inf), "c": np.arange(12.0) - 1}
    runs = pd.DataFrame(values).melt(var_name="algorithm", value_name="igd", ignore_index=False)
    runs = runs.reset_index(names="seed").assign(problem="p", n_obj=2)
    tests = statistics.compare(runs, "igd")
    assert tests[["sign", "holm"]].to_numpy().tolist() == [["+", "+"], ["-", "="]]
    assert tests["a12"].tolist() == pytest.approx([1, 60.5 / 144])
    assert statistics.mean_ranks(runs, "igd").to_dict() == {"a": 2, "b": 3, "c": 1}


def test_critical_difference_is_demsars():
    assert statistics.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)


def test_table_3_follows_from_the_printed_tables_a1_and_a2():
    ranks = suite_ranks(paper.printed("grid_settings_hv"), "mean")
    for row in paper.printed("friedman_ranks").itertuples():
        assert ranks.loc[row.algorithm, row.suite] == pytest.approx(row.mean_rank, abs=0.15)


def test_places_are_ordinals_and_ties_share_one():
    ranks = pd.Series([1.0, 1, *range(3, 23)])
    places = [narrative.place(ranks, i).removesuffix(" of 22") for i in (0, 1, 2, 3, 10, 12, 21)]
    assert places == ["1st", "1st", "3rd", "4th", "11th", "13th", "22nd"]
