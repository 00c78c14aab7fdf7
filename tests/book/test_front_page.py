"""The answers that the front page and the README give, from the published runs."""

import re

import nbformat
import pandas as pd
import pytest

from adgrmode_book.notebooks import ROOT, SOURCES
from adgrmode_book.publishing import update_readme
from adgrmode_study import protocol, run_reading, run_readings
from adgrmode_study.judging import claims
from adgrmode_study.judging.effects import recovered
from adgrmode_study.showing import headline
from adgrmode_study.showing.figures.claims import what_helps

FIRST, SECOND = protocol.PROPOSED


@pytest.fixture(scope="module")
def both():
    papers = "rivals, grid-settings", "DTLZ, WFG, real-world"
    return run_readings(*papers, protocol.N_OBJ, protocol.RUNS)


@pytest.fixture(scope="module")
def stated(both):
    controls = run_reading(headline.CONTROLS, "DTLZ, WFG", reading="stated")
    return headline.with_controls(both["stated"], controls)


@pytest.fixture(scope="module")
def answers(both, stated):
    """For each question: the chapter and the section that it links to, and the answer."""
    text = headline.answers(both, stated).text
    return re.findall(r"\*\*\[(.*)\]\((\w+\.ipynb)#(.*)\)\*\* (.*)", text)


def with_hv(runs, like, gains):
    """Each label of ``gains`` scores what ``like`` does, and its gain more."""
    base = runs[runs["algorithm"] == like]
    made = [base.assign(algorithm=label, hv=base["hv"] + gain) for label, gain in gains.items()]
    return pd.concat([runs[~runs["algorithm"].isin(list(gains))], *made])


def test_an_answer_has_two_sentences_one_number_and_one_reading(answers):
    assert len(answers) == 4
    for *_, answer in answers:
        assert answer.count(".") <= 2
        assert len(re.findall(r"\d+(?: of the \d+)?", answer)) <= 1
        assert len(re.findall("standard problems|from its tables", answer)) == 1


def test_each_question_links_to_a_section_that_asks_it(answers):
    for question, chapter, anchor, _ in answers:
        cells = nbformat.read(SOURCES / chapter, as_version=4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        assert question in re.findall(r"(?m)^#+ (.*)", text)
        assert anchor == re.sub(r"[^\w ]", "", question).lower().replace(" ", "-")


def test_the_answer_on_the_numbers_follows_the_data(both):
    off = both["fitted"].assign(hv=-1.0)
    said = headline.numbers(both | {"fitted": off})
    assert said.startswith("Mostly not") and " 0% " in said
    assert headline.numbers(both | {"stated": both["fitted"]}).startswith("Mostly, and also")
    assert headline.numbers(both | {"stated": off}).startswith("Mostly, but only")


@pytest.mark.parametrize(
    ("on_hv", "on_igd", "said"),
    [
        (1, 1, "Yes.*beats all of them on hypervolume; .* beats all that"),
        (1, -1, "Only in part.*beats all of them.* beats none of the 6 "),
        (-1, -1, "No.*beats none of them"),
    ],
)
def test_the_answer_on_the_rivals_follows_the_data(stated, on_hv, on_igd, said):
    ahead = stated["algorithm"].isin(protocol.PROPOSED)
    runs = stated.assign(
        hv=stated["hv"] + on_hv * ahead, igd=stated["igd"] * 1e-6 ** (on_igd * ahead)
    )
    assert re.match(said, headline.rivals(claims.duels(runs, "hv"), claims.duels(runs, "igd")))


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        (0.1, 0.1, "Yes.*setting is better than .* no grid, and its second is better"),
        (0.1, -0.1, "With one of the two.*its second is worse"),
        (0, 0, "Not on average.*setting is not clearly better or worse"),
    ],
)
def test_the_answer_on_the_grid_follows_the_data(stated, first, second, said):
    runs = with_hv(stated, protocol.NO_GRID, {FIRST: first, SECOND: second})
    assert re.match(said, headline.grid(runs))


@pytest.mark.parametrize(
    ("step", "search", "said"),
    [
        (0.1, -0.1, "A simpler step.*step alone raises.*search alone lowers"),
        (0, 0.1, "We cannot credit.*alone does not clearly change.*search alone raises"),
    ],
)
def test_the_answer_on_what_helps_follows_the_data(stated, step, search, said):
    runs = with_hv(stated, "SRA", {protocol.STEP_ALONE: step, protocol.DE_ALONE: search})
    assert re.match(said, headline.what_helps(runs))


def test_the_picture_has_the_plain_means_of_the_same_instances(stated):
    assert stated.groupby("algorithm").size().unique().tolist() == [64 * protocol.RUNS]
    hv = stated.groupby("algorithm")["hv"].mean()
    (ax,) = what_helps(stated).figure.axes
    dots = [line.get_xdata()[0] for line in ax.lines if line.get_marker() == "o"]
    rows = [protocol.DE_ALONE, protocol.STEP_ALONE, FIRST]
    assert dots == pytest.approx((hv[rows] - hv["SRA"]).tolist())


def test_two_problems_give_no_answer(stated):
    runs = stated[stated["problem"].isin(["DTLZ3", "DTLZ6"])]
    assert headline.grid(runs).startswith("These runs cannot tell")
    assert headline.what_helps(runs).count("cannot be tested") == 2


def test_the_recovered_share_is_what_the_plain_means_give():
    stated = run_reading([FIRST, "ad-GrMODE5", protocol.LONE_FIXED], "DTLZ, WFG", reading="stated")
    hv = stated.groupby("algorithm")["hv"].mean()
    plain = (hv[protocol.LONE_FIXED] - hv["ad-GrMODE5"]) / (hv[FIRST] - hv["ad-GrMODE5"])
    found = recovered(stated, FIRST, "ad-GrMODE5", protocol.LONE_FIXED)
    assert found.share.value == pytest.approx(plain)


@pytest.mark.parametrize(("gain", "verdict"), [(1, claims.HOLDS), (-1, claims.FAILS)])
def test_the_verdicts_on_the_figures_follow_the_data(stated, gain, verdict):
    ahead = stated["algorithm"].isin(protocol.PROPOSED) * gain * 1000.0
    changed = stated.assign(hv=stated["hv"] + ahead, igd=stated["igd"] - ahead)
    assert [claim.verdict for claim in claims.figure_claims(changed)] == [verdict] * 2


def test_the_readme_is_up_to_date(tmp_path):
    (tmp_path / "book" / "_static").mkdir(parents=True)
    committed = (ROOT / "README.md").read_text(encoding="utf-8")
    emptied = re.sub(r"(?s)(<!-- \w+ -->\n).*?(\n<!-- /)", r"\1\2", committed)
    (tmp_path / "README.md").write_text(emptied, encoding="utf-8")
    update_readme(tmp_path)
    assert emptied != committed == (tmp_path / "README.md").read_text(encoding="utf-8")
    assert (tmp_path / "book" / "_static" / "verdicts.png").read_bytes().startswith(b"\x89PNG")
