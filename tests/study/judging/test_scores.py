"""Runs that are missing, of mixed settings, or from another tool, wherever they are judged."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study import Store, run_grid, run_reading
from adgrmode_study.judging import fit, paper, statistics, variants
from adgrmode_study.running import curve_store
from adgrmode_study.running.solutions import median_runs
from adgrmode_study.showing import figures, narrative, tables

OURS = "ad-GrMODE1*"
VIEWS = {
    "summarize": lambda runs: paper.summarize(runs, "hv"),
    "compare": lambda runs: statistics.compare(runs, "hv"),
    "changes": lambda runs: variants.hv_changes(runs, OURS),
    "results": tables.results_table,
    "friedman": tables.friedman_table,
    "ranks": lambda runs: tables.ranks_table(runs, ["hv"], "t"),
    "losses": lambda runs: tables.losses_table(runs, OURS, "t"),
    "diagram": lambda runs: figures.rank_diagram(runs, ["hv"], "t"),
    "agreement": lambda runs: figures.agreement({"HV": (runs, "hv")}, "t"),
    "duels": lambda runs: narrative.duels(runs, "hv"),
    "standing": lambda runs: narrative.standing(runs, "hv", OURS),
    "scope": narrative.scope,
}
WITH_IGD = {"overall": tables.overall_table, "rates": fit.hv_rates}


@pytest.fixture(scope="module")
def runs():
    return run_reading([OURS, "NSGA-III", "SRA"], "DTLZ1, DTLZ2", 3, reading="stated")


def outside(runs, name="theirs"):
    rows = runs.loc[runs["algorithm"] == OURS, ["problem", "n_obj", "seed"]]
    return rows.assign(algorithm=name, hv=rows["seed"] / 1000)


def scored(**values):
    """One instance, with each algorithm's HV by seed."""
    wide = pd.DataFrame(values).rename_axis("seed").reset_index()
    return wide.melt("seed", var_name="algorithm", value_name="hv").assign(problem="P", n_obj=2)


@pytest.mark.parametrize("seed", range(20))
def test_missing_runs_leave_the_tests_of_the_rest(seed):
    rng = np.random.default_rng(seed)
    a, b = (
        pd.Series(rng.normal(mean, size=30)).mask(rng.random(30) < 0.2)
        for mean in (0, rng.uniform(-1.5, 1.5))
    )
    runs = scored(a=a, b=b)
    row = statistics.compare(runs.dropna() if seed % 2 else runs, "hv").iloc[0]
    paired = (a - b).dropna()
    u, p = stats.mannwhitneyu(a.dropna(), b.dropna(), method="asymptotic")
    a12, ahead = u / a.count() / b.count(), stats.wilcoxon(paired, alternative="greater")
    sign = "=" if stats.wilcoxon(paired).pvalue >= 0.05 else "+" if ahead.pvalue < 0.5 else "-"
    assert (row["sign"], row["pairs"], row["a12"]) == (sign, len(paired), pytest.approx(a12))
    assert row["holm"] == ("=" if p >= 0.05 else "+" if a12 > 0.5 else "-")


def test_other_seeds_allow_only_the_unpaired_test_and_no_runs_allow_none():
    a = pd.Series(np.arange(10.0))
    tests = statistics.compare(scored(a=a, b=(a - 20).set_axis(a.index + 50), c=a * np.nan), "hv")
    assert tests[["sign", "holm", "pairs"]].to_numpy().tolist() == [["?", "+", 0], ["?", "?", 0]]


def test_a_table_says_on_how_many_runs(runs):
    whole, short = tables.results_table(runs), tables.results_table(runs[:-1])
    assert "of 30 runs" in whole.caption and "seeds that both" not in whole.caption
    assert "of 29 to 30 runs" in short.caption and "both algorithms have: 29 to 30" in short.caption
    assert short.rows[1][3].ours[-1] == whole.rows[1][3].ours[-1] != "="
    assert "both algorithms have: 29 to 30" in tables.overall_table(runs[:-1]).caption
    blank = runs.assign(hv=runs["hv"].mask(runs["seed"] == 1))
    assert not paper.summarize(blank, "hv")["protocol"].any()


def test_a_missing_cell_moves_no_column_and_no_rank(runs):
    gap = runs.query("not (algorithm == 'NSGA-III' and problem == 'DTLZ1')")
    whole, table = tables.results_table(runs), tables.results_table(gap)
    assert table.rows[0][table.header.index("NSGA-III")] == "–"
    assert table.rows[0][table.header.index("SRA")].ours == whole.rows[0][3].ours
    ranks = statistics.mean_ranks(runs[runs["problem"] == "DTLZ2"], "hv")
    assert statistics.mean_ranks(gap, "hv").to_dict() == ranks.to_dict()
    for view in ("friedman", "ranks", "diagram", "standing"):
        assert "Only 1 of the 2 instances" in str(VIEWS[view](gap))
    with pytest.raises(ValueError, match="No instance has"):
        statistics.mean_ranks(gap.query("not (algorithm == 'SRA' and problem == 'DTLZ2')"), "hv")


def test_one_extra_run_leaves_the_other_cells_rates(runs):
    extra = pd.concat([runs, runs[-1:].assign(seed=31)])
    pd.testing.assert_frame_equal(fit.hv_rates(extra)[:-1], fit.hv_rates(runs)[:-1])


@pytest.mark.parametrize("view", [*(VIEWS | WITH_IGD).values(), curve_store.curves_of])
@pytest.mark.parametrize("name", ["pop_size", "generations", "hv_samples", "ran_problem"])
def test_settings_are_never_pooled(runs, view, name):
    mixed = runs.assign(**{name: runs[name].where(runs["seed"] > 15, runs[name] * 2)})
    with pytest.raises(ValueError, match=f"on DTLZ1, M = 3 differ in {name}"):
        view(mixed)


def test_the_stores_two_population_sizes_are_not_the_protocol():
    stored = Store().read(["SRA"], local=False)
    with pytest.raises(ValueError, match=r"differ in pop_size \(1(05|20), 1(05|20)\)"):
        paper.against_print(stored.query("algorithm == 'SRA' and problem == 'DTLZ2'"), "hv")


@pytest.mark.parametrize("view", (VIEWS | WITH_IGD).values())
def test_a_run_never_counts_twice(runs, view):
    with pytest.raises(ValueError, match=r"Seed 1 of .* more than once"):
        view(pd.concat([runs, runs[:1]]))


@pytest.mark.parametrize("view", VIEWS | WITH_IGD)
def test_another_tools_scores_join_ours(runs, view):
    plain = run_grid([OURS, "NSGA-III"], "DTLZ1, DTLZ2", 3)
    for both in (pd.concat([outside(runs), runs]), pd.concat([plain, outside(plain)])):
        shown = str((VIEWS | WITH_IGD)[view](both))
        assert "nan" not in shown and "None" not in shown


def test_another_tools_scores_are_tested_but_never_judged_as_the_protocol(runs):
    both = pd.concat([runs, outside(runs, "VaEA")])
    entry = tables.results_table(both).rows[0][-1]
    assert (entry.ours, entry.agrees, entry.printed[-3:]) == ("0.0155 +", None, "n/c")
    alone = tables.results_table(both[["algorithm", "problem", "n_obj", "seed", "hv"]])
    assert alone.rows[0][-1].ours == entry.ours and "✓" not in "".join(map(str, alone.rows))


@pytest.mark.parametrize("view", VIEWS.values())
@pytest.mark.parametrize("name", ["problem", "n_obj", "algorithm", "hv"])
def test_a_column_that_is_needed_is_named(runs, view, name):
    with pytest.raises(ValueError, match=f"Missing or blank: {name}"):
        view(runs.drop(columns=name))


def test_a_blank_seed_and_a_score_that_is_text_are_named(runs):
    with pytest.raises(ValueError, match="Missing or blank: seed"):
        tables.results_table(pd.concat([runs, outside(runs).drop(columns="seed")]))
    with pytest.raises(ValueError, match="column hv holds something other than numbers"):
        tables.results_table(pd.concat([runs, outside(runs).assign(hv="0,5")]))


def test_a_median_run_is_of_one_setting():
    runs = pd.DataFrame(
        {"problem": "P", "n_obj": 3, "algorithm": "A", "pop_size": size, "hv": size + k, "igd": 0}
        for size in (105, 120)
        for k in range(3)
    )
    assert list(median_runs(runs)["hv"]) == [106, 121]


SIDE_BY_SIDE = [VIEWS[name] for name in ("compare", "results", "friedman", "ranks", "diagram")]
SIDE_BY_SIDE += [tables.overall_table, lambda runs: figures.grid_ranks(runs, "t")]
SIDE_BY_SIDE += [lambda runs: figures.curves_figure(runs.drop(columns=["igd", "igd_plus"]))]


@pytest.mark.parametrize("view", SIDE_BY_SIDE)
def test_scores_on_two_scales_are_refused_and_a_reference_is_named(runs, view):
    told = runs.assign(scale="p/a", reference="the given front")
    shown = view(told)
    assert isinstance(shown, pd.DataFrame) or "it is the given front" in shown.caption
    told.loc[told.index[-1], "scale"] = "p/b"
    with pytest.raises(ValueError, match="different reference fronts"):
        view(told)


@pytest.mark.parametrize(
    "view",
    [
        tables.runtime_table,
        lambda runs: figures.runtimes(runs, "t"),
        lambda runs: statistics.compare(runs, "seconds"),
        lambda runs: tables.results_table(runs, "seconds"),
        lambda runs: figures.rank_diagram(runs, "seconds"),
    ],
)
def test_times_of_two_sittings_are_refused(runs, view):
    with pytest.raises(ValueError, match="one sitting"):
        view(runs.assign(timed=True, sitting=runs["algorithm"], cpu=runs["algorithm"]))
