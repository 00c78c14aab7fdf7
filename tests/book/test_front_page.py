"""The answer that the front page and the README give, from the published runs."""

import re

import nbformat
import pandas as pd
import pytest

from adgrmode_book.notebooks import ROOT, SOURCES
from adgrmode_book.publishing import update_readme
from adgrmode_study import protocol, run_grid, run_readings
from adgrmode_study.judging import claims
from adgrmode_study.showing import headline


@pytest.fixture(scope="module")
def both():
    return run_readings(headline.ALGORITHMS, "DTLZ, WFG", protocol.N_OBJ, protocol.RUNS)


@pytest.fixture(scope="module")
def duels(both):
    return [claims.duels(runs, "hv") for runs in both.values()]


@pytest.fixture(scope="module")
def bounded():
    return pd.concat(run_grid(**grid) for grid in protocol.PAPER)


def with_hv(both, label, like, gain):
    """``label`` scores what ``like`` does, and ``gain`` more."""
    changed = {}
    for name, runs in both.items():
        copy = runs[runs["algorithm"] == like]
        copy = copy.assign(algorithm=label, hv=copy["hv"] + gain)
        changed[name] = pd.concat([runs[runs["algorithm"] != label], copy])
    return changed


def test_the_answer_has_at_most_150_words(both, bounded, duels):
    opening = nbformat.read(SOURCES / "index.ipynb", as_version=4).cells[0].source
    parts = opening, headline.finding(both, bounded).text, headline.reasons(both, duels).text
    text = re.sub(r"\]\([^)]*\)", "", " ".join(parts))
    assert 100 < len([word for word in text.split() if re.search(r"\w", word)]) <= 150


def test_the_answer_follows_the_data(both, bounded, duels):
    helped = with_hv(both, protocol.NO_GRID, "ad-GrMODE1*", -0.1)
    said = headline.finding(helped, bounded.assign(hv=-1.0)).text
    assert said.startswith("**Only some") and said.endswith("; its grid helps.**")
    assert "it scores differently" in headline.reasons(helped, duels).text
    useless = with_hv(both, protocol.LONE_FIXED, "ad-GrMODE5", 0)
    assert "recovers no clear part" in headline.reasons(useless, duels).text
    assert claims.explanation_claims(useless["stated"])[0].verdict == claims.FAILS


def test_the_recovered_share_is_what_the_plain_means_give(both, duels):
    shares = []
    for runs in both.values():
        hv = runs.groupby("algorithm")["hv"].mean()
        loss = hv["ad-GrMODE1*"] - hv["ad-GrMODE5"]
        shares.append(100 * (hv[protocol.LONE_FIXED] - hv["ad-GrMODE5"]) / loss)
    assert f"the loss: {min(shares):.0f}% " in headline.reasons(both, duels).text


@pytest.mark.parametrize(("gain", "verdict"), [(1, claims.HOLDS), (-1, claims.FAILS)])
def test_the_verdicts_on_the_figures_follow_the_data(both, gain, verdict):
    runs = both["stated"]
    ahead = runs["algorithm"].isin(protocol.PROPOSED) * gain * 1000.0
    changed = runs.assign(hv=runs["hv"] + ahead, igd=runs["igd"] - ahead)
    assert [claim.verdict for claim in claims.figure_claims(changed)] == [verdict] * 2


def test_the_readme_is_up_to_date(tmp_path):
    (tmp_path / "book" / "_static").mkdir(parents=True)
    committed = (ROOT / "README.md").read_text(encoding="utf-8")
    emptied = re.sub(r"(?s)(<!-- \w+ -->\n).*?(\n<!-- /)", r"\1\2", committed)
    (tmp_path / "README.md").write_text(emptied, encoding="utf-8")
    update_readme(tmp_path)
    assert emptied != committed == (tmp_path / "README.md").read_text(encoding="utf-8")
    assert (tmp_path / "book" / "_static" / "verdicts.png").read_bytes().startswith(b"\x89PNG")
