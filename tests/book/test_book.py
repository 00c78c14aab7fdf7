"""The built book. Run ``make book`` first."""

import json
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

from book import pdf

ROOT = Path(__file__).parents[2]
HTML = ROOT / "book" / "_build" / "html"
built = pytest.mark.skipif(not (HTML / "api.html").exists(), reason="make book has not been run")
PLACES = {
    "method": ["Figure 1", "Figure 2"],
    "setup": ["Table 1", "Table 2"],
    "grid_settings": ["Table 3", "Table A1", "Table A2"],
    "dtlz": ["Table A3", "Table A5"],
    "wfg": ["Table A4", "Table A6"],
    "overall": ["Table 4", "Figure 3", "Figure 4", "Figure 5"],
    "runtime": ["Table 5"],
    "real_world": ["Table 6"],
}


@cache
def page(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@built
@pytest.mark.parametrize(
    ("name", "title"), [(n, t) for n, titles in PLACES.items() for t in titles]
)
def test_each_table_and_figure_of_the_paper_has_its_place(name, title):
    exhibit = page(HTML / f"{name}.html").find(id=title.lower().replace(" ", "-"))
    assert exhibit.b.text == f"{title}."
    if title.startswith("Figure"):
        assert len(exhibit.img["src"]) > 10_000
    else:
        assert exhibit.select("td .printed")
        assert [link.text for link in exhibit.select("a[download]")] == ["CSV", "LaTeX"]


@built
def test_links_lead_somewhere_and_nothing_is_fetched():
    for path in HTML.glob("*.html"):
        for tag in page(path).select("a[href], link[href], script[src], img[src]"):
            address = urlsplit(tag.get("href") or tag["src"])
            if address.scheme or address.netloc:
                assert tag.name == "a" or address.scheme == "data", (path.name, address)
                continue
            target = (HTML / unquote(address.path)) if address.path else path
            assert target.exists(), (path.name, address)
            if address.fragment and target.suffix == ".html":
                assert page(target).find(id=unquote(address.fragment)), (path.name, address)


@built
def test_no_page_has_an_id_twice():
    for path in HTML.glob("*.html"):
        counts = Counter(tag["id"] for tag in page(path).select("[id]"))
        assert [name for name, count in counts.items() if count > 1] == [], path.name


@built
def test_the_pdf_can_be_linked_from_each_page(tmp_path):
    shutil.copy(HTML / "index.html", tmp_path)
    pdf.link_pages(tmp_path)
    assert len(page(tmp_path / "index.html").select('main a[href="adgrmode.pdf"]')) == 1


@built
def test_in_the_pdf_a_row_is_plain_text_and_a_tables_header_names_it():
    chapter = BeautifulSoup(pdf._chapter("dtlz", pdf._read("dtlz"), ["dtlz"]), "html.parser")
    table = chapter.find(id="dtlz--table-a3").table
    assert table.thead.tr.text == "Table A3" and not table("a")
    assert table.tbody.td.text.startswith("DTLZ1")


@built
@pytest.mark.parametrize("name", ["dtlz", "wfg", "overall", "grid_settings", "runtime", "watch"])
def test_a_chapters_finding_comes_before_its_code(name):
    article = page(HTML / f"{name}.html").article
    assert article.select_one(".cell_output strong, .cell_input").name == "strong"


@built
def test_each_link_to_a_view_names_one_that_the_explorer_has():
    data = json.loads(page(HTML / "explorer.html").find("adgrmode-explorer")["data-values"])
    views = {(view["problem"], view["n_obj"], view["reading"]) for view in data["views"]}
    assert len(page(HTML / "dtlz.html").select("#table-a3 td a[href]")) == 7 * 4
    for path in HTML.glob("*.html"):
        for link in page(path).select('td a[href^="explorer.html?"]'):
            asked = dict(parse_qsl(urlsplit(link["href"]).query))
            assert (asked["problem"], asked["n_obj"], asked["reading"]) in views, path.name
            assert link.text.startswith(asked["problem"]) and asked["metric"] in data["metrics"]


@built
def test_the_method_shows_each_parts_code_with_a_picture():
    steps = page(HTML / "method.html").select(".tag_step")
    assert len(steps) == 8 and all(step.pre and step.img and not step.details for step in steps)


@built
def test_one_page_leads_to_each_table_and_figure_of_the_paper():
    listed = page(HTML / "tables_and_figures.html").select("article td:first-child a")
    assert {link.text: link["href"] for link in listed} == {
        title: f"{name}.html#{title.lower().replace(' ', '-')}"
        for name, titles in PLACES.items()
        for title in titles
    }


@pytest.mark.parametrize(
    ("schema", "file"),
    [("github-workflows", ".github/workflows/book.yml"), ("citation-file-format", "CITATION.cff")],
)
def test_files_fit_their_schemas(schema, file):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}"]
    assert subprocess.run([*command, "--force-filetype", "yaml", ROOT / file]).returncode == 0
