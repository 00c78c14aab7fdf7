"""The chapters that judge the paper say only what their runs show, under any parameters."""

import re

import pytest

from adgrmode_study.showing import tables

TINY = {"problems": "DTLZ2", "n_obj": 3, "runs": 6, "pop_size": 12, "generations": 2}
NO_DIFFERENCE = re.compile(
    r"no clear (loss|difference|part)|no sign of|not clearly|would change|wins (0|none)\b"
    r"|not significantly|change none|is below its floor|clearly below"
)


@pytest.mark.parametrize(
    "few",
    [{"runs": 5}, {"problems": "DTLZ3, DTLZ6", "runs": 2}],
    ids=["five seeds", "two problems"],
)
@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("grid_settings", "too few to test whether a fine grid loses"),
        ("replication", "There is no verdict"),
        ("igd", "These runs cannot test that"),
    ],
)
def test_what_could_not_be_tested_is_never_called_no_difference(page, name, said, few):
    text = page(name, **TINY | few, algorithms="ad-GrMODE1*, ad-GrMODE1")
    assert said in text and not NO_DIFFERENCE.findall(text)


def test_the_primer_reads_out_a_sign_that_could_not_be_tested(page):
    text = page("primer", **TINY | {"runs": 5})
    assert text.count("too few runs that differ") == 2 and not NO_DIFFERENCE.findall(text)


def test_the_verdicts_on_the_figures_link_to_them(page, monkeypatch):
    shown = []
    monkeypatch.setattr(tables, "verdicts_table", lambda verdicts, _: shown.append(verdicts))
    page("replication", **TINY, algorithms="ad-GrMODE1*, ad-GrMODE1")
    for claims in shown[0].values():
        links = {claim.text[:8]: claim.link for claim in claims}
        assert [links[f"Figure {n}"] for n in (4, 5)] == [
            f"overall.html#figure-{n}" for n in (4, 5)
        ]


def test_a_part_of_the_comparison_gets_no_verdict(page):
    text = page("replication", **TINY, algorithms="NSGA-III, ad-GrMODE1*", reading="stated")
    assert "There is no verdict" in text and "needs the paper's whole comparison" in text
    assert not [words for words in ("claims hold up", "the claim **", "| holds") if words in text]


def test_the_readings_claim_no_fit_off_the_papers_budget(page):
    text = page("readings", **TINY, algorithms="NSGA-III, ad-GrMODE1*")
    assert "prints nothing comparable" in text and "no WFG problem" in text
    assert "come out again" not in text and "match print" not in text


def test_the_readings_count_only_the_means_that_ran(page):
    text = page("readings", algorithms="SRA", problems="DTLZ2", n_obj=3)
    assert "These runs cover 1 of the printed" in text and "fitted tournament" not in text


def test_the_floors_recheck_wfg3_with_the_variant(page):
    text = page("igd", problems="WFG3-unit", n_obj=3)
    assert "standard | 0 of 6 | 2 of 2 | 2 of 2" in text
    assert "variant | 5 of 6 | 0 of 2 | 2 of 2" in text and "variant explains none" in text


def test_the_floors_say_that_wfg_is_left_out(page):
    text = page("igd", problems="DTLZ2, WFG4", n_obj=3, reading="stated")
    assert text.startswith("\n**On the 1 of the paper's 64 instances that these runs can test, no ")
    assert "says nothing of WFG" in text and "concludes nothing" in text


def test_the_floors_judge_nothing_off_the_papers_budget(page):
    text = page("igd", **TINY, algorithms="SRA, ad-GrMODE1*")
    assert text.startswith("\nNo printed IGD is comparable") and "out of reach" not in text


def test_the_ablation_names_its_problems_and_tries_a_population_if_asked(page):
    longer = TINY | {"generations": 20}  # so that no two runs tie at an HV of 0
    text = page("ablation", **longer, algorithms="ad-GrMODE1*, VaEA", smaller_pop_size=8)
    assert "in these runs on DTLZ2.**" in text and "off the paper's" in text
    assert "N = 12 | N = 8" in text


def test_each_finding_on_f_and_cr_names_a_changed_budget(page):
    settings = {"F_values": [0.9], "CR_values": [0.9], "curve_runs": 2, "reading": "stated"}
    text = page("sensitivity", **TINY | {"runs": 10}, **settings, algorithms="ad-GrMODE1*, SRA")
    budget = "with 12 members and 2 generations, which is not the paper's budget.**"
    assert text.count(budget) == 3 and "[stated reading]" in text


def test_the_extension_gets_no_rank_from_runs_without_it(page):
    text = page("plus", **TINY | {"runs": 2}, algorithms="VaEA, SRA")
    assert "do not compare ad-GrMODE+" in text and "In these runs ad-GrMODE+" not in text
    assert "no ad-GrMODE+ on that subset" in text and "In the stored runs" in text
