"""A reader's own comparison: the choice of test, p-values, a metric of one's own, and fairness."""

import io
import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study import compare, rank_diagram, results_table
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
    filed = pd.concat([runs_of({"a": 0}).assign(scale="P-unit"), theirs.assign(scale="P")])
    with pytest.raises(ValueError, match="different problems under one name"):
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


def test_an_unknown_subject_is_refused_and_all_subjects_meet():
    runs = runs_of({"a": 0, "b": 0.1, "c": 0.2})
    with pytest.raises(ValueError, match="tested must be one of 'a', 'b', 'c', not 'A'"):
        compare(runs, "hv", tested="A")
    tests = compare(runs, "hv", tested=["a", "b", "c"])
    assert list(tests["subject"] + tests["sign"] + tests["algorithm"]) == [
        *("a-b", "a-c", "b+a", "b-c", "c+a", "c+b")
    ]
    cells = results_table(runs, tested=["a", "b", "c"]).rows[0][1:]
    assert [cell.ours.split()[1] for cell in cells] == ["·++", "−·+", "−−·"]


@pytest.mark.parametrize("test", ["signed-rank", "ranksum"])
@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_a_difference_within_rounding_is_a_tie(test, size):
    one = runs_of({"a": 0}).assign(hv=0.3 * size)

    def against(factor):
        return pd.concat([one, one.assign(algorithm="b", hv=one["hv"] * factor)])

    assert compare(against(1 + 1e-15), test=test)[["sign", "p"]].values.tolist() == [["=", 1]]
    assert all(cell.best for cell in results_table(against(1 + 1e-15)).rows[0][1:])
    assert compare(against(1 + 1e-9), test=test)["sign"].item() == "-"


def test_platemos_signs_speak_for_the_column():
    shifts = [0.1, -0.1, -0.1, 0, 0, 0]
    runs = pd.concat(runs_of({"a": 0, "b": s}, n_obj=m) for m, s in enumerate(shifts, 2))
    ours, theirs = (results_table(runs, signs=name, alpha=0.001) for name in ("paper", "platemo"))
    assert [row[2].ours.split()[-1] for row in ours.rows] == [*"−++===", "2/3/1"]
    assert [row[2].ours.split()[-1] for row in theirs.rows] == [*"+−−===", "1/2/3"]
    assert theirs.rows[-1][0].lines() == ["a", "+/−/= against it"]
    assert "the column is better (+)" in theirs.caption
    for table in (ours, theirs):
        assert list(csv_of(table).loc[1, ["a wins", "a ties", "a losses"]]) == [2, 3, 1]
    with pytest.raises(ValueError, match="signs must be one of"):
        results_table(runs, signs="theirs")


def test_alpha_decides_the_sign_and_what_can_be_tested():
    runs = runs_of({"a": 0, "b": 0.008}, seeds=20)
    p = compare(runs)["p"].item()
    assert [compare(runs, alpha=a)["sign"].item() for a in (p * 1.01, p)] == ["-", "="]
    assert "at 1%" in results_table(runs, alpha=0.01).caption
    few = runs_of({"a": 0, "b": 0.1}, seeds=7)  # a clean sweep has p = 2 / 128
    assert [compare(few, alpha=a)["sign"].item() for a in (0.05, 0.01)] == ["-", "?"]
    assert "fewer than 8 seeds" in results_table(few, alpha=0.01).caption
    for alpha in (0, 5, "0.05", np.nan):
        with pytest.raises(ValueError, match="alpha must be"):
            compare(runs, alpha=alpha)


def test_the_signs_speak_for_a_readers_algorithms_and_not_for_their_rivals():
    runs = runs_of(dict.fromkeys(["ad-GrMODE1*", "NSGA-II", "Theirs", "Mine", "Mine too"], 0))
    label = runs["algorithm"]
    runs["code"] = np.where(label == "ad-GrMODE1*", "abc", "own-1")
    runs = runs.assign(rival=label == "NSGA-II", paired=label != "Theirs")
    assert [row[0].ours for row in results_table(runs).rows[1:]] == ["Mine", "Mine too"]
    assert {row[0].detail for row in tables.overall_table(runs).rows} == {"Mine", "Mine too"}
    assert statistics.featured(runs[~label.str.startswith("Mine")]) == ["Theirs"]
    assert statistics.featured(runs[label.isin(["NSGA-II", "ad-GrMODE1*"])]) == ["ad-GrMODE1*"]
    assert statistics.featured(runs[label.str.startswith("Mine")]) == ["Mine"]


def test_what_could_not_be_tested_is_counted_apart_from_ties():
    one = runs_of({"a": 0})
    runs = pd.concat([one, one.assign(algorithm="b", hv=one["hv"] + (one["seed"] < 4))])
    for table, row in ((results_table(runs), 1), (tables.overall_table(runs), 0)):
        assert table.rows[row][-1].lines() == ["0/0/0", "1 untested"]


def test_a_small_mean_has_its_digits_and_is_not_called_zero():
    runs = runs_of({"a": 0, "b": 0}).assign(hv=[5.61e-8] * 12 + [4.12e-4] * 12)
    table = results_table(runs)
    assert [cell.ours for cell in table.rows[0][1:]] == ["5.61e-08", "0.000412 −"]
    assert "An HV of 0" not in table.caption


def test_a_caption_gives_a_budget_that_is_not_the_papers():
    runs = runs_of({"a": 0, "b": 0.1}, problem="DTLZ1", n_obj=3).assign(pop_size=120)
    for view in (results_table, tables.overall_table, tables.ranks_table, rank_diagram):
        assert "20 generations" in view(runs.assign(generations=20)).caption
        assert "generations" not in view(runs.assign(generations=500)).caption


def test_a_worker_starts_without_matplotlib():
    code = "import sys, adgrmode_study; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
