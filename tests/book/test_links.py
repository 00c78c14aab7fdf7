"""A notebook's links must read well in JupyterLab, and lead somewhere in the book."""

import re

import pytest

from adgrmode_book.notebooks import BOOK, SOURCES

FILES = sorted([*SOURCES.glob("*.ipynb"), *(SOURCES / "adgrmode_study").rglob("*.py")])


@pytest.fixture(scope="module")
def texts():
    return {str(path.relative_to(SOURCES)): path.read_text(encoding="utf-8") for path in FILES}


def test_no_notebook_shows_a_raw_role(texts):
    role = re.compile(r"\{(?:term|class|func|meth|ref|doc|numref)\}\}?`")
    assert [name for name, text in texts.items() if role.search(text)] == []


def test_each_link_to_the_glossary_names_a_term_or_a_heading(texts):
    lines = (BOOK / "glossary.md").read_text(encoding="utf-8").splitlines()
    known = {line.removeprefix("## ").lower().replace(" ", "-") for line in lines}
    link = re.compile(r"\(glossary\.md#([^){]+)\)")
    asked = {(name, term) for name, text in texts.items() for term in link.findall(text)}
    assert asked
    assert {(name, term) for name, term in asked if term not in known} == set()
