import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from adgrmode_book import layout, notebooks
from adgrmode_study.showing.interactive.inline import carry
from book import pdf


def showing(kind, *texts):
    return new_code_cell("x", outputs=[new_output("display_data", {kind: text}) for text in texts])


def test_a_chapter_builds_by_itself_and_keeps_its_links_after_another(tmp_path):
    book = tmp_path / "book"
    shutil.copytree(notebooks.BOOK, book, ignore=shutil.ignore_patterns("*.ipynb", "_build"))
    text = "# DTLZ\n\n{cite:p}`deb2005`, [floors](igd.ipynb#a), [Table 4](#table-4), [me](#dtlz)"
    text += ", [zero](glossary.md#hv-of-0), [plus](glossary.md#igd+)"
    links = '<a data-page="primer.html#a">cell</a> <a data-page="glossary.html">term</a>'
    twins = ['<div class="exhibit" id="dtlz">named like the heading</div>'] * 2
    outputs = showing("text/html", links + carry("exhibit.css"), *twins).outputs
    cells = [new_markdown_cell(text), tagged("runs = 30", "parameters")]
    cells.append(tagged("x", "hide-input", outputs=outputs))
    metadata = {"language_info": {"name": "python"}}
    notebook = new_notebook(cells=cells, metadata=metadata)
    layout.arrange(notebook, old_runs=False)
    nbformat.write(notebook, book / "dtlz.ipynb")
    later = [new_markdown_cell("# WFG\n\n{cite:p}`huband2006`")]
    nbformat.write(new_notebook(cells=later, metadata=metadata), book / "wfg.ipynb")
    code = "import pathlib, sys; from adgrmode_book.site import build_chapter\n"
    code += "print(build_chapter(sys.argv[2], pathlib.Path(sys.argv[1])))"
    path, _ = (
        subprocess.check_output([sys.executable, "-c", code, book, name], text=True).strip()
        for name in ("dtlz", "wfg")
    )
    assert path == str(book / "_build" / "html" / "dtlz.html")
    article = BeautifulSoup((book / path).read_bytes(), "html.parser").article
    assert article.text.index("named like the heading") < article.text.index("runs = 30")
    assert "floors, Table 4" in article.text and "Deb" in article.text
    assert "These parameters give no Table A3" in article.find(id="table-a3").text
    assert [tag["id"] for tag in article.select("[id^=dtlz]")] == ["dtlz", "dtlz-2", "dtlz-3"]
    addresses = {link["href"].partition("#")[0] or link["href"] for link in article("a", href=True)}
    assert addresses == {"#dtlz", "references.html", "glossary.html"}
    cited = article.select_one('a[href^="references.html#"]')["href"].partition("#")[2]
    references = BeautifulSoup(Path(path).with_name("references.html").read_bytes(), "html.parser")
    assert "Scalable test problems" in references.find(id=cited).text  # after the later chapter
    glossary = BeautifulSoup(Path(path).with_name("glossary.html").read_bytes(), "html.parser")
    for words, term in {"zero": "HV of 0", "plus": "IGD+"}.items():
        target = article.find("a", string=words)["href"].partition("#")[2]
        assert glossary.find(id=target).contents[0] == term


def test_the_answer_is_the_first_finding_in_plain_text(tmp_path):
    def answer(*cells):
        apart = [cell | {"id": f"cell-{n}"} for n, cell in enumerate(cells)]
        nbformat.write(new_notebook(cells=nbformat.from_dict(apart)), tmp_path / "page.ipynb")
        return notebooks.answer(tmp_path / "page.ipynb")

    scope = showing("text/markdown", "*From 9 runs* of [one **reading**](readings.ipynb).")
    found = showing("text/markdown", "- **ad-GrMODE1\\* wins** on 2 \\< 3\n- and loses", "Of 7.")
    fixed, later = new_markdown_cell("**Not computed**"), showing("text/markdown", "**More**")
    first = "ad-GrMODE1* wins on 2 < 3\nand loses\nOf 7."
    assert answer(fixed, scope, found, fixed, later) == first
    assert answer(scope, found, later, scope) == f"{first}\nMore"
    assert answer(scope, showing("text/markdown", "So.")) == "From 9 runs of one reading.\nSo."
    tables = (showing("text/plain", text) for text in ("an early table", "a | *b*\n1 | 2"))
    assert answer(*tables, fixed) == "a | *b*\n1 | 2"


def tagged(source, *tags, **fields):
    return new_code_cell(source, metadata={"tags": list(tags)}, **fields)


def test_a_tweaked_page_shows_the_values_used_and_folds_the_defaults():
    plain = new_notebook(cells=[tagged("runs = 30", "parameters")])
    changed = tagged("# Parameters\nruns = 6", "injected-parameters")
    tweaked = new_notebook(cells=[tagged("runs = 30", "parameters"), changed])
    for notebook in (plain, tweaked):
        layout.arrange(notebook, old_runs=False)
    folded = ["hide-input" in cell.metadata.tags for cell in plain.cells + tweaked.cells]
    assert folded == [False, True, False]
    assert tweaked.cells[1].source.endswith("with the defaults.\nruns = 6")


def test_code_goes_last_and_its_output_stays():
    answer = tagged("a", "code-last", outputs=showing("text/plain", "yes").outputs)
    page = new_notebook(cells=[tagged("a = 1", "code-last"), answer, new_markdown_cell("Text")])
    layout.arrange(page, old_runs=False)
    first, second, _, last = page.cells
    assert "remove-cell" in first.metadata.tags and "remove-input" in second.metadata.tags
    assert second.outputs and (last.source, last.outputs) == ("a = 1\n\na", [])


def test_a_page_opens_with_its_finding_and_its_code_follows_in_order():
    def folded(source, text):
        return tagged(source, "hide-input", id=text, outputs=showing("text/plain", text).outputs)

    cells = [new_markdown_cell("# Title"), tagged("a = 1", "parameters"), tagged("import b")]
    cells += [folded("c", "finding"), folded("d", "scope")]
    page = new_notebook(cells=[*cells, new_markdown_cell("## More"), folded("e", "table")])
    layout.arrange(page, old_runs=False)
    nbformat.validate(page)
    shown = [
        cell.outputs[0].data["text/plain"] if cell.get("outputs") else "" for cell in page.cells
    ]
    assert shown == ["", "finding", "scope", "", "", "", "", "", "table"]
    assert [cell.id for cell in page.cells[1:3]] == ["finding", "scope"]  # as tests/expected has it
    assert [cell.source for cell in page.cells[3:7]] == ["a = 1", "import b", "c", "d"]


def test_a_page_links_the_pdf_once_however_often_it_is_printed(tmp_path):
    (tmp_path / "page.html").write_text('<div class="article-header-buttons"></div>')
    for _ in range(2):
        pdf.link_pages(tmp_path)
    assert (tmp_path / "page.html").read_text().count('href="adgrmode.pdf"') == 1
