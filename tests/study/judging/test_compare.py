"""A reader's own comparison: the choice of test, p-values, a metric of one's own, and fairness."""

import io
import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study import compare, results_table
from adgrmode_study.judging import statistics
from adgrmode_study.showing import narrative, tables
from adgrmode_study.showing.display import plain

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def runs_of(shifts, seeds=12, problem="P", n_obj=2):
    """One instance, on which each algorithm's HV is noise and its shift."""
    rng = np.random.default_rng(n_obj)
    rows = [
        (label, seed, 0.5 + shift + rng.normal(0, 0.01))
        for label, shift in shifts.items()
        for seed in range(1, seeds + 1)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "seed", "hv"])
    return runs.assign(problem=problem, n_obj=n_obj, igd=1 - runs["hv"], evaluations=7320)


def csv_of(table):
    return pd.read_csv(io.StringIO(table.to_csv()))


@pytest.mark.parametrize("seeds", [7, 30])
@pytest.mark.parametrize(
    ("test", "oracle", "words"),
    [("signed-rank", stats.wilcoxon, "signed-rank"), ("ranksum", stats.mannwhitneyu, "rank-sum")],
)
def test_p_values_are_scipys_in_the_frame_and_the_csv(test, oracle, words, seeds):
    runs = runs_of({"Design": 0, "b": 0.001, "c": -0.012, "d": 0.1}, seeds)
    hv = runs.pivot(index="seed", columns="algorithm", values="hv")
    p = [oracle(hv["Design"], hv[rival]).pvalue for rival in "bcd"]
    holm = [min(1, max(q * sum(r >= q for r in p) for q in p if q <= own)) for own in p]
    table = results_table(runs, test=test)
    for found in (compare(runs, "hv", test=test), csv_of(table)[1:]):
        assert list(found["p"]) == pytest.approx(p, 1e-9, 0)
        assert list(found["p_holm"]) == pytest.approx(holm, 1e-9, 0)
    assert [cell.ours[-1] != "=" for cell in table.rows[0][2:]] == [each < 0.05 for each in p]
    assert table.rows[0][-1].ours.endswith("−")
    assert [name for name in ("signed-rank", "rank-sum") if name in table.caption] == [words]


def test_a_small_rank_sum_test_is_exact_with_ties():
    rng = np.random.default_rng(0)
    for _ in range(15):
        m, n = rng.integers(2, 7, size=2)
        values = np.r_[rng.integers(3, size=m), rng.integers(1, 4, size=n)]
        ranks = stats.rankdata(values)
        sums = np.array([sum(dealt) for dealt in itertools.combinations(ranks, m)])
        tail = min(np.mean(sums <= ranks[:m].sum()), np.mean(sums >= ranks[:m].sum()))
        runs = pd.DataFrame(
            {"algorithm": ["a"] * m + ["b"] * n, "seed": range(m + n), "hv": values}
        )
        (row,) = compare(runs.assign(problem="P", n_obj=2), "hv", test="ranksum").itertuples()
        assert row.p == pytest.approx(min(1, 2 * tail))
        assert (row.sign == "?") == (2 / len(sums) >= 0.05)


def test_a_metric_of_ones_own_has_the_direction_that_is_given():
    runs = runs_of({"a": 0, "b": 0.1}).rename(columns={"hv": "spacing"})
    for better, sign, best in (("lower", "+", [True, False]), ("higher", "−", [False, True])):
        table = results_table(runs, "spacing", better=better)
        assert [cell.best for cell in table.rows[0][1:]] == best
        assert table.rows[0][2].ours[-1] == sign and f"{better} is better" in table.caption
    for judge in (compare, results_table, statistics.mean_ranks):
        with pytest.raises(ValueError, match="Say which spacing is better"):
            judge(runs, "spacing")
        with pytest.raises(ValueError, match="better must be one of"):
            judge(runs, "spacing", better="less")
        with pytest.raises(ValueError, match="A lower igd is better"):
            judge(runs, "igd", better="higher")
    with pytest.raises(ValueError, match="test must be one of"):
        results_table(runs, "igd", test="t")
    with pytest.raises(ValueError, match="tested must be one of 'a', 'b', not 'A'"):
        results_table(runs, "igd", tested=["A"])


def test_unequal_budgets_are_never_tested_in_silence():
    even, short = runs_of({"a": 0, "b": 0.1}), runs_of({"a": 0, "b": 0.1}, n_obj=3)
    short.loc[short["algorithm"] == "b", "evaluations"] = 720
    runs = pd.concat([even, short])
    said = "on 1 of the 2 instances, which can decide a comparison. "
    said += "Evaluations a run: 7,320 for a; 720 for b."
    table = results_table(runs)
    assert said in table.caption and said in tables.overall_table(runs).caption
    assert [cell.ours for cell in table.rows[2]] == ["evaluations", "7,320", "720"]
    assert list(csv_of(table)["evaluations"]) == [7320, 7320, 7320, 720]
    assert plain(said) in narrative.finding(runs.assign(code="own-1")).text
    with pytest.warns(UserWarning, match=said):
        compare(runs, "hv")
    with pytest.warns(UserWarning, match=said):
        statistics.mean_ranks(runs, "hv")
    with pytest.warns(UserWarning, match=said):
        statistics.across_instances(runs, "a", "b")
    assert "budget" not in results_table(even).caption


def test_another_tools_runs_get_no_paired_test_in_silence():
    theirs = runs_of({"Theirs": -0.1}, seeds=9).assign(paired=False, evaluations=np.nan)
    runs = pd.concat([runs_of({"a": 0}), theirs])
    with pytest.warns(UserWarning, match="Theirs are not paired"):
        compare(runs, "hv")
    assert "Theirs are not paired" in results_table(runs).caption
    assert compare(runs, "hv", test="ranksum")["sign"].item() == "+"
    caption = results_table(runs, test="ranksum").caption
    assert "not known for Theirs" in caption and "pair" not in caption
    filed = pd.concat([runs_of({"a": 0}).assign(ran_problem="P-unit"), theirs])
    with pytest.warns(UserWarning, match="the reading ran P-unit for P"):
        compare(filed, "hv", test="ranksum")


def test_the_finding_is_about_the_readers_algorithm():
    shifts = {("P", 2): (-1, 1), ("P", 3): (-1, 1), ("Q", 2): (-1, -1), ("Q", 3): (1, 1)}
    runs = pd.concat(
        runs_of({"ad-GrMODE1*": parent / 10, "SRA": sra / 10, "Knee": 0}, 8, *instance)
        for instance, (parent, sra) in shifts.items()
    )
    runs = runs.assign(code="own-1")  # as all are on a reader's problems
    text = narrative.finding(runs).text.replace("\\", "")
    assert text.startswith("**On HV, Knee beats ad-GrMODE1*; it is beaten by SRA.**")
    assert "GrMODE1*, Knee wins on P (M = 2, 3) and Q (M = 2); it loses on Q (M = 3)." in text
    assert "Against SRA, Knee wins on Q (M = 2); it loses on P (M = 2, 3) and Q (M = 3)." in text
    assert narrative.duels(runs, "hv").text.startswith("On HV, Knee wins more")
    assert "Knee cannot be tested" in narrative.finding(runs[runs["seed"] < 6]).text
    assert "Knee has no rival" in narrative.finding(runs[runs["algorithm"] == "Knee"]).text
    assert statistics.featured(runs[runs["algorithm"] != "Knee"]) == ["ad-GrMODE1*"]


def test_sentences_are_right_for_one_instance_and_one_run():
    runs = runs_of({"a": 0, "b": 0.1})
    assert "than a on the one instance: b." in narrative.effects(runs, "a", {}).text
    assert narrative.duels(runs, "hv").text == "On HV, a loses against b."
    assert "of 1 run," in results_table(runs[runs["seed"] == 1]).caption


def test_a_worker_starts_without_matplotlib():
    code = "import sys, adgrmode_study; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
