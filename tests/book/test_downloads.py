"""A table's CSV has the numbers and the names that its page shows."""

import base64
import csv
import io
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup, SoupStrainer

from adgrmode_study import results_table, run_reading
from adgrmode_study.showing import tables
from adgrmode_study.showing.display import Table, Values

HTML = Path(__file__).parents[2] / "book" / "_build" / "html"
NUMBER = re.compile(r"(?<![\w.<])[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?")


def numbers(text):
    return [Decimal(n.replace(",", "")) for n in NUMBER.findall(text.replace("−", "-"))]


def faults(exhibit):
    """What the table in this element shows and its CSV lacks, and what Excel would misread."""
    content = base64.b64decode(exhibit.select_one("a[download$='.csv']")["href"].partition(",")[2])
    if not content.startswith(b"\xef\xbb\xbf"):
        yield "no byte order mark"
    head, *lines = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    if head[-1] == "caption":
        head, *lines = (line[:-1] for line in [head, *lines])
    fields = [field for line in [head, *lines] for field in line]
    yield from (field for field in fields if re.fullmatch(r"\d+([-/:]\d+)+", field))
    text = " ".join(fields)
    yield from (th.text for th in exhibit.select("thead th") if th.text.strip() not in text)

    found = [numbers(" ; ".join(line)) for line in lines]
    saved = np.full((len(lines), max(map(len, found), default=0)), np.nan)
    for row, values in zip(saved, found, strict=True):
        row[: len(values)] = values
    for cell in exhibit.find_all("td"):
        shown = cell.get_text(" ")
        has_all = np.ones(len(lines), bool)
        for number in numbers(shown):
            rounding = 0.500001 * 10.0 ** number.as_tuple().exponent
            has_all &= (abs(saved - float(number)) <= rounding).any(axis=1)
        if not has_all.any() or any(name not in text for name in re.findall(r"\w+†", shown)):
            yield shown


def test_every_csv_of_the_book_has_its_tables_numbers_and_names():
    if not (HTML / "api.html").exists():
        pytest.skip("make book has not been run")
    only = SoupStrainer("div", class_="exhibit mathjax_ignore")
    found = {}
    for path in HTML.glob("*.html"):
        page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser", parse_only=only)
        for exhibit in page.select(".exhibit:has(a[download$='.csv'])"):
            found[path.stem, exhibit["id"]] = list(faults(exhibit))
    assert ("dtlz", "table-a3") in found
    assert {place: wrong for place, wrong in found.items() if wrong} == {}


def of(table):
    return list(faults(BeautifulSoup(table._repr_html_(), "html.parser")))


def test_the_tables_of_a_comparison_have_theirs():
    runs = run_reading("compared", "DTLZ", 3)
    for table in (
        results_table(runs, "igd", signs="platemo"),
        tables.overall_table(runs),
        tables.ranks_table(runs),
        tables.agreement_table(runs),
    ):
        assert of(table) == []


def test_a_number_that_the_csv_lacks_is_found():
    assert of(Table("t", "", ["", "a"], [["P", Values("{:+.1%}", {"": 1.215})]])) == []
    assert of(Table("t", "", ["", "a"], [["P", Values("+121.5%", {"": 0.795})]])) == ["+121.5%"]
