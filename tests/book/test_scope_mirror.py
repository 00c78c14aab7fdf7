"""The chapters that mirror the paper stay true under another reading, subset and budget."""

import pytest

import adgrmode as ag
from adgrmode_study import run_grid, run_reading
from adgrmode_study.showing import narrative, tables
from adgrmode_study.showing.numbering import numbered

TINY = {
    "algorithms": "SRA, GAMODE, ad-GrMODE1*",
    "problems": "WFG4",
    "n_obj": 3,
    "runs": 6,
    "reading": "stated",
    "pop_size": 12,
    "generations": 2,
}
WHERE = "WFG4 with 3 objectives, in runs of 12 members and 2 generations"


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("index", ["There is no verdict"]),
        ("tables_and_figures", ["not all of the paper's", "Not comparable in these runs"]),
        ("setup", ["Like Table 1.", "Part of Table 2.", "the generations of WFG4", "12 at M = 3"]),
        ("grid_settings", ["give no verdict", WHERE, "Like Table A2."]),
        ("dtlz", ["Like Table A3.", "Like Table A5.", WHERE, "as stated", "The working."]),
        ("wfg", ["Like Table A4.", "Like Table A6.", WHERE, " of 1)"]),
        ("overall", ["Like Figure 3.", "Like Table 4.", WHERE, "Populations at M = 3"]),
        ("runtime", [WHERE]),
        ("real_world", ["Like Table 6.", WHERE]),
        ("watch", ["on WFG4 with 3 objectives", "after 2 generations", "seed 6"]),
        ("explorer", ["No HV here is comparable"]),
    ],
)
def test_a_small_experiment_claims_nothing_about_the_paper(page, name, said):
    text = page(name, **TINY)
    assert [words for words in said if words not in text] == []
    claimed = ["\nTable ", "\nFigure ", "`fitted reading`", "Our means", "comes out"]
    assert [words for words in claimed if words in text.split("Side by side")[0]] == []


@pytest.mark.parametrize("change", [{"runs": 2}, {"algorithms": "SRA"}])
def test_the_worked_row_without_signs(page, change):
    text = page("dtlz", **TINY | change)
    assert "only the means are checked" in text and "No lead over" in text


def test_the_worked_row_of_the_two_proposals_alone(page):
    assert "The working." in page("dtlz", **TINY | {"algorithms": "ad-GrMODE1*, ad-GrMODE2*"})


def test_the_worked_row_fails_if_the_table_differs(page, monkeypatch):
    table = tables.results_table

    def shifted(runs, *arguments, **options):
        return table(runs.assign(hv=runs["hv"] + 0.1), *arguments, **options)

    monkeypatch.setattr(tables, "results_table", shifted)
    with pytest.raises(AssertionError):
        page("dtlz", **TINY)


@pytest.mark.parametrize(
    ("reading", "ran"), [("stated", "concrete beam"), ("fitted", "pressure vessel")]
)
def test_a_row_of_table_6_says_what_ran(page, reading, ran):
    changed = {"algorithms": "MODE, ad-GrMODE1*", "problems": "RCBD", "reading": reading}
    text = page("real_world", **TINY | changed | {"runs": 1})
    assert f"RCBD row {ran}" in text and f"one run on the {ran}" in text
    assert f"Designs for the {ran}" in text and "PVD" not in text
    assert ("outside the problem's bounds" in text) == (reading == "fitted")


class Knee(ag.AdGrMODE):
    scale = 0.9


@pytest.mark.parametrize(
    ("name", "problems", "said"),
    [
        ("dtlz", "DTLZ7", ["**On HV, Knee ", "whether Knee (scale=0.9) is better"]),
        ("wfg", "WFG4", ["**On HV, Knee ", "whether Knee (scale=0.9) is better"]),
        ("overall", "WFG4", ["HV, WFG Knee", "Of 6 seeds, the run of median HV"]),
        ("real_world", "RCBD", ["whether Knee (scale=0.9) is better", "From the run of Knee"]),
        ("sensitivity", "WFG4", ["\n**Knee ", "middle half of Knee"]),
    ],
)
def test_a_page_speaks_for_the_readers_algorithm(page, name, problems, said):
    own = TINY | {"algorithms": ["ad-GrMODE1*", "NSGA-III", Knee], "problems": problems}
    if name == "sensitivity":
        own |= {"F_values": 0.5, "CR_values": 0.15, "curve_runs": 1}
    text = page(name, **own | {"reading": None})
    assert [words for words in [*said, "[stated reading]"] if words not in text] == []
    assert "fitted" not in text.lower()
    assert "12 members and 2 generations" in text.split("*From")[0].split("*Each")[0]


def test_a_finding_names_the_problem_that_ran(page):
    changed = {"algorithms": [Knee, "GAMODE"], "problems": "RCBD", "reading": "fitted"}
    finding, rest = page("real_world", **TINY | changed | {"generations": 8}).split("*From")
    assert "on the pressure vessel." in finding and "RCBD" not in finding
    assert "the pressure vessel for RCBD; Knee (scale=0.9, schedule=geometric)" in rest


def test_only_the_papers_table_has_its_number():
    runs = run_reading("compared", "DTLZ")
    titles = {
        "Table A3": [runs, run_grid("compared", "DTLZ")],
        "Part of Table A3": [runs[runs["n_obj"] == 3], runs[runs["algorithm"] != "SRA"]],
        "Like Table A3": [
            runs[runs["seed"] < 30],
            runs.replace({"algorithm": {"SRA": "mine"}}),
            run_reading("compared", "WFG4", 3, reading="fitted"),
            run_reading("MODE", "DTLZ2", 3),  # as named, so not the fitted reading's
        ],
    }
    for title, frames in titles.items():
        assert [numbered("Table A3", frame) for frame in frames] == [title] * len(frames)
    part = tables.results_table(runs[runs["n_obj"] == 3], "hv", "Table A3")._repr_html_()
    assert 'id="table-a3"' in part and "part-of-table-a3.csv" in part


def test_the_finding_counts_the_tallies_of_the_table():
    runs = run_reading("compared", "DTLZ")
    table = tables.results_table(runs)
    led = [
        all(int(w) > int(n) for w, _, n in (row[i].ours.split("/") for row in table.rows[-2:]))
        for i, name in enumerate(table.header)
        if name and "†" not in name and not name.startswith("ad-")
    ]
    assert f"on HV ({sum(led)} of {len(led)})" in narrative.finding(runs).text
