"""No page says more than its runs show, whatever the reader changed."""

import io
from math import inf

import pandas as pd
import pytest

import adgrmode as ag
from adgrmode_study import load_results, run_grid, run_reading
from adgrmode_study.judging import sensitivity
from adgrmode_study.showing import figures, narrative, tables


@pytest.fixture(scope="module")
def runs():
    return run_grid("ad-GrMODE1*, GAMODE", "DTLZ1, DTLZ3", 3)


def csv_of(table):
    return pd.read_csv(io.StringIO(table.to_csv()))


def test_five_seeds_give_no_sign_tie_or_verdict(runs):
    few = runs[runs["seed"] <= 5]
    said = [
        narrative.duels(few, "hv"),
        narrative.effects(few, "ad-GrMODE1*", {}),
        tables.results_table(few),
        tables.overall_table(few),
        tables.changes_table(few, "ad-GrMODE1*", {}, "t"),
        tables.losses_table(few, "GAMODE", "t"),
        figures.outcomes(figures.signs_by_subject(few, "hv"), "t", "c"),
    ]
    for text in map(repr, said):
        assert "fewer than 6" in text.lower()
        assert not [word for word in ("level", "+/=/−", " = (", "0/0/0", "wins") if word in text]
    assert csv_of(tables.results_table(few)).filter(regex="^sign").columns.empty
    assert "wins more instances" in narrative.duels(runs[runs["seed"] <= 6], "hv").text


def test_no_significant_difference_never_reads_as_equal(runs):
    twins = runs.assign(hv=runs["seed"] % 2 == (runs["algorithm"] == "GAMODE")).astype(
        {"hv": float}
    )
    twins = twins.replace({"algorithm": {"GAMODE": "twin"}})
    assert "no significant difference" in narrative.duels(twins, "hv").text
    table = tables.results_table(twins)
    assert "does not show that two are equal" in table.caption and "similar" not in table.to_csv()


def test_what_could_not_be_tested_is_never_no_difference():
    runs = run_reading("ad-GrMODE1*, SRA, VaEA", "DTLZ1, DTLZ2", 3, reading="stated")
    ours = runs["algorithm"] == "ad-GrMODE1*"
    runs.loc[runs["algorithm"] != "VaEA", "hv"] = 0.0
    runs.loc[ours & (runs["problem"] == "DTLZ1") & (runs["seed"] <= 3), "hv"] = 0.5
    pair = runs[runs["algorithm"] != "VaEA"]  # a tie on DTLZ2, and no test on DTLZ1
    own = pair.replace({"ad-GrMODE1*": "Mine"}).assign(code="own-1")
    for said in (narrative.duels(pair, "hv"), narrative.finding(own, ["hv"])):
        assert "can be tested on only some instances" in said.text
    untested = runs[runs["problem"] == "DTLZ1"]
    assert "(0 of 1)" in narrative.finding(untested, ["hv"]).text  # VaEA alone is judged
    effects = narrative.effects(untested, "ad-GrMODE1*", {}).text
    assert "no difference: none." in effects and "for a test to tell: SRA." in effects
    assert "too few instances to test" in narrative.standing(untested, "hv", "SRA")


def test_nemenyis_test_needs_enough_instances(runs):
    assert "too few" in figures.rank_diagram(runs, ["hv"], "t").caption


def test_an_hv_of_zero_is_explained_where_it_stands(runs):
    assert "An HV of 0" in tables.results_table(runs).caption
    assert "An HV of 0" not in tables.results_table(runs[runs["algorithm"] != "GAMODE"]).caption


def test_the_set_up_follows_the_parameters():
    assert "| 20 500 ≠ |" in repr(tables.problems_table([("DTLZ1", 3)], generations="20"))
    assert "| 10 20 ≠ |" in repr(tables.problems_table([("DTLZ7-k10", 3)]))
    changed = ["ad-GrMODE3* (first_divisions=1)", ag.AdGrMODE(7), "SRA"]
    rows = repr(tables.settings_table(changed)).splitlines()[2:]
    assert [row.split(" | ", 1)[1] for row in rows] == ["1 2 ≠ | 6 | 10 10 ✓", "2 n/a | 5 | 7 n/a"]


def test_times_of_two_machines_are_kept_apart():
    timed = run_reading("compared", "DTLZ1", 5, timed=True)
    assert "machine 1" not in repr(tables.runtime_table(timed))
    timed.loc[timed["algorithm"] == "SRA", "cpu"] = "another"
    table = tables.runtime_table(timed)
    first, second = table.rows
    assert [row[0].detail for row in table.rows] == ["M = 5, machine 1", "M = 5, machine 2"]
    assert first[4] == "" and second[4].agrees is None and "2 is another" in table.caption
    assert len(figures.runtimes(timed, "t").figure.axes) >= 3


def test_a_table_names_its_reading_and_what_ran():
    fitted = tables.results_table(run_reading("compared", "real-world"))
    assert "Fitted reading." in fitted.caption
    assert fitted.rows[0][0].lines() == ["RCBD row", "pressure vessel"]
    assert "MODE-one-to-one,PVD-unit" in fitted.to_csv()


@pytest.mark.parametrize(
    ("algorithms", "problems", "said"),
    [
        ("SRA, ad-GrMODE1", "DTLZ2", "these runs, on DTLZ2"),  # the same under both readings
        ("SRA, ad-GrMODE1*", "DTLZ2, WFG4", "That is as stated"),
        ("SRA, ad-GrMODE1*", "DTLZ", "That is partly as fitted"),
        ("compared", "DTLZ", "That is as fitted"),
    ],
)
def test_a_page_says_fitted_only_if_something_was(algorithms, problems, said):
    runs = run_reading(algorithms, problems, 5)
    finding, scope = narrative.finding(runs).text, narrative.scope(runs).text
    assert said in finding
    assert ("fitted" in finding + scope) == ("DTLZ7-k10" in scope) == ("fitted" in said)
    assert ("as you named them" in scope) == ("partly" in said)


def test_published_runs_of_a_reading_join_the_printed_tables():
    runs = load_results(reading="fitted").query("printed_problem == 'WFG4' and n_obj == 3")
    table = tables.results_table(runs[runs["printed_algorithm"].isin(["MODE", "SRA"])])
    assert table.header[1:] == ["SRA", "MODE†"] and all(e.agrees for e in table.rows[0][1:])


def test_the_widest_gap_is_the_widest_in_the_table():
    runs = run_reading("compared", "DTLZ")
    cells = csv_of(tables.results_table(runs)).query("algorithm.str.startswith('ad-')")
    widest = cells.loc[(cells["mean"] - cells["printed_mean"]).abs().idxmax()]
    said = narrative.agreement(runs, "hv").text
    assert widest["agrees"] and f"{widest['mean']:.4f} here" in said and "5 misprints" in said


def test_a_part_of_the_comparison_never_has_a_reconstruction_beaten():
    said = narrative.duels(run_reading("compared", "WFG-unit"), "hv").text
    beaten, aside = said.split("This leaves out")
    assert "SRA" in beaten and "†" not in beaten and "GAMODE†" in aside


def test_a_reconstruction_is_left_out_even_where_its_printed_mean_is_a_misprint():
    said = narrative.duels(run_reading("compared", "DTLZ1", 3), "hv").text
    assert "†" not in said.split("This leaves out")[0]


def test_a_rival_that_one_proposal_ties_is_not_led_though_the_other_is_untested():
    runs = run_grid("ad-GrMODE1*, ad-GrMODE2*, VaEA", "DTLZ2", 3, 6)
    gains = {"VaEA": [0] * 6, "ad-GrMODE1*": [1, -2, 3, -4, 5, -6], "ad-GrMODE2*": [1] + [0] * 5}
    runs["hv"] = [0.5 + gains[r.algorithm][r.seed - 1] / 100 for r in runs.itertuples()]
    assert "(0 of 1)" in narrative.finding(runs, ["hv"]).text


def test_table_1_keeps_ours_and_the_papers_apart_in_its_csv():
    (row,) = csv_of(tables.problems_table([("DTLZ7-k10", 3)])).to_dict("records")
    assert (row["distance variables"], row["distance variables printed"]) == (10, 20)


@pytest.mark.filterwarnings("error")
def test_a_median_among_infinite_scores_is_infinite_and_not_missing():
    curves = pd.DataFrame({"seed": [1, 2, 3] * 2, "evaluations": [10] * 3 + [20] * 3})
    curves["hv"] = [1, inf, inf, 1, 2, inf]
    found = sensitivity.medians(curves.assign(problem="P", n_obj=2, algorithm="A"))
    assert found[["low", "hv", "high"]].to_numpy().tolist() == [[inf] * 3, [1.5, 2, inf]]
