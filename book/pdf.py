"""``make pdf``: join the built pages into one document, and print it with Chromium.

It is the replication alone. None of the pages' scripts run but MathJax, so each figure with
controls stays a still picture.
"""

import re
import shutil
import sys
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup
from playwright.sync_api import Browser, sync_playwright

HTML = Path(__file__).parent / "_build" / "html"
_FOOTER = '<div style="font-size:8px;text-align:center;width:100%" class="pageNumber"></div>'
_HEAD = 'link[rel="stylesheet"], script[src*="mathjax"], script:-soup-contains("window.MathJax")'
_BUTTONS = '<div class="article-header-buttons">'
_LINK = '<a class="btn btn-sm whole-book" href="adgrmode.pdf">The replication as PDF</a>'
_SITE_ONLY = ("watch", "explorer", "plus", "compare", "tutorial")
_MANUAL = "Manual"  # a whole part that stays on the site


def _read(name: str) -> Any:
    return BeautifulSoup((HTML / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def _name_each_page(exhibit: Any, page: Any) -> None:
    """Put a table's title into its header, which is repeated if it goes on over a page."""
    row = page.new_tag("tr", attrs={"class": "title"})
    row.append(page.new_tag("td", colspan=len(exhibit.thead("th"))))
    row.td.string = exhibit.p.b.text.removesuffix(".")
    exhibit.thead.insert(0, row)


def _part(link: Any) -> str:
    return str(link.find_previous(class_="caption").text.strip())


def _chapter(name: str, page: Any, names: list[str]) -> str:
    """A page's article, with its anchors and links made those of the one document."""
    article = page.article
    for tag in article.select("[id]"):
        tag["id"] = f"{name}--{tag['id']}"
    for link in article.select("a[href]"):
        address = urlsplit(link["href"])
        target = Path(address.path).stem or name
        if address.scheme == "data" or not (address.scheme or target in names):
            link.unwrap()  # a download, or a page that is only on the site
        elif not address.scheme:
            link["href"] = f"#{target}--{address.fragment}"
    for exhibit in article.select(".exhibit:has(tr:nth-child(13))"):
        _name_each_page(exhibit, page)  # book.css keeps a shorter table whole
    article["id"] = f"{name}--"
    return str(article)


def _document(head: str, body: str) -> str:
    return (
        f'<!DOCTYPE html><html lang="en" data-theme="light"><meta charset="utf-8">{head}'
        f'<main class="bd-main"><div class="bd-content"><div class="bd-article-container">{body}'
    )


def _printed(browser: Browser, document: str, bookmarks: bool = False) -> bytes:
    with TemporaryDirectory() as folder, browser.new_context(offline=True) as context:
        for name in ("_static", "_images"):
            Path(folder, name).symlink_to(HTML / name)
        file = Path(folder, "book.html")
        file.write_text(document, encoding="utf-8")
        page = context.new_page()
        page.goto(file.as_uri(), timeout=0)
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        page.evaluate("async () => { await document.fonts.ready }")
        return page.pdf(
            format="A4",
            outline=bookmarks,
            tagged=bookmarks,  # the outline is made from the tags
            display_header_footer=True,
            header_template="<p>",
            footer_template=_FOOTER,
        )


def _length(pdf: bytes) -> int:
    return len(re.findall(rb"<</Type /Page\n", pdf))


def book(browser: Browser, names: list[str] | None = None) -> bytes:
    """The front page, the contents and the replication's chapters, or those in ``names``."""
    front = _read("index")
    links = {Path(link["href"]).stem: link for link in front.select("nav.bd-links li > a")}
    printed = [name for name in links if name not in _SITE_ONLY and _part(links[name]) != _MANUAL]
    names = ["index", *(name for name in printed if names is None or name in names)]
    pages = {name: _read(name) for name in names}
    needs = dict.fromkeys(str(tag) for page in pages.values() for tag in page.head.select(_HEAD))
    head = f"<title>{escape(front.article.h1.contents[0].text)}</title>{''.join(needs)}"
    chapters = [_chapter(name, page, names) for name, page in pages.items()]

    def contents(starts: list[int]) -> str:
        lines, last = [], ""
        for name, start in zip(names[1:], starts, strict=True):
            part = _part(links[name])
            if part != last:
                lines.append(f"<p><b>{escape(part)}</b></p>")
            lines += [f'<a href="#{name}--">{escape(links[name].text)}<span>{start}</span></a>']
            last = part
        others = "; ".join(links[name].text for name in _SITE_ONLY)
        lines.append(f"<p>The site also has the manual, and these chapters: {escape(others)}.</p>")
        return f'<article class="bd-article contents"><h1>Contents</h1>{"".join(lines)}</article>'

    # CSS cannot tell Chromium's page numbers, so each chapter is first printed alone and counted.
    # All but the last get a page to follow, since a document's last margin can make a blank one.
    *alone, last = [chapters[0] + contents([0] * len(names[1:])), *chapters[1:]]
    followed = (_document(head, f'{part}<article class="bd-article">.</article>') for part in alone)
    lengths = [_length(_printed(browser, part)) - 1 for part in followed]
    lengths.append(_length(_printed(browser, _document(head, last))))
    starts = [1 + sum(lengths[:n]) for n in range(1, len(names))]
    whole = "".join([chapters[0], contents(starts), *chapters[1:]])
    pdf = _printed(browser, _document(head, whole), bookmarks=True)
    if not 0 < _length(pdf) == sum(lengths):
        raise RuntimeError(f"The contents count {sum(lengths)} pages, the PDF {_length(pdf)}.")
    return pdf


def link_pages(folder: Path) -> None:
    """Lead from each page to the PDF. The next ``make book`` outdates it, and drops the links."""
    for path in folder.glob("*.html"):
        page = path.read_text(encoding="utf-8")
        if _LINK not in page:
            path.write_text(page.replace(_BUTTONS, _BUTTONS + _LINK, 1), encoding="utf-8")


def main() -> None:
    """Write the PDF beside the pages, and link it from them."""
    path = shutil.which("chromium") or shutil.which("google-chrome")
    if not path:
        sys.exit("error: make pdf needs chromium or google-chrome on PATH.")
    with sync_playwright() as playwright:
        (HTML / "adgrmode.pdf").write_bytes(book(playwright.chromium.launch(executable_path=path)))
    link_pages(HTML)
