"""The built book in Chromium, opened from its files. Run ``make book`` first."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit
from urllib.request import url2pathname

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import adgrmode as ag
from adgrmode_study import make_cells, run_grid, run_reading, solutions
from adgrmode_study.running.fronts import fronts_of
from adgrmode_study.showing.interactive import watch
from adgrmode_study.showing.interactive.explorer import Explorer
from book import pdf

ROOT = Path(__file__).parents[2]
HTML = ROOT / "book" / "_build" / "html"
PRINTED = pd.read_csv(ROOT / "data" / "paper" / "comparison.csv").set_index(
    ["metric", "problem", "n_obj", "algorithm"]
)["mean"]
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]
# Formulas and code that need scrolling, and figures that are drawn too wide for their type.
CUT = """() => [...document.querySelectorAll("div.math, div.math > *, pre, .still img")]
    .filter(part => part.checkVisibility())
    .filter(part => part.scrollWidth > part.clientWidth + 1 || part.naturalWidth > 5.2 * 150)
    .map(part => part.alt ?? part.textContent)"""
PAPER = {"width": 695, "height": 1000}  # A4 within the margins of book.css
# How far the page reaches to the right, and how many controls it shows.
REACH = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const right = (part) => part.getBoundingClientRect().left + part.scrollWidth;
    const controls = all("button, input, select, summary, a[download]");
    return [
        Math.max(0, ...all("article :is(table, img, pre)").map(right)),
        controls.filter((part) => part.checkVisibility()).length,
    ];
}"""
NASTY = "</script><img src=x onerror=alert(1)> \"'&amp; $x$"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if not (path and (HTML / "explorer.html").exists()):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("these need make book, and chromium or google-chrome on PATH")
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{name}" for name in QUIET)]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def visit(browser):
    """Opens a page of the book, offline. A script's error fails the test."""
    contexts, errors = [], []

    def visit(name, query="", **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        if name:
            page.goto(f"{(HTML / f'{name}.html').as_uri()}?{query}")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not errors


def points(path):
    """The points that an SVG path moves to."""
    return np.array(re.findall(r"M(\S+) ([-\d.]+)", path.get_attribute("d")), float)


def assert_linear(places, values, tolerance):
    slope, offset = np.polyfit(values, places, 1)
    np.testing.assert_allclose(places, slope * np.asarray(values) + offset, atol=tolerance)
    return slope


def assert_view(page, problem, n_obj, metric, reading):
    """The explorer shows this view's stored runs, their means and the printed ones."""
    view = {"problem": problem, "n_obj": str(n_obj), "metric": metric, "reading": reading}
    assert {key: page.input_value(f"select[name={key}]") for key in view} == view
    assert dict(parse_qsl(urlsplit(page.get_attribute("a.here", "href")).query)) == view
    names = "compared" if problem in ("RCBD", "PVD", "GTD") else "rivals, grid-settings"
    stored = run_reading(names, problem, n_obj, reading=reading).groupby("algorithm", sort=False)
    rows = page.locator("table.runs tbody tr").evaluate_all("""rows => rows.map(row => [
        [...row.cells].map(cell => cell.textContent),
        [...row.querySelectorAll("circle")].map(dot => dot.textContent),
        [...row.querySelectorAll("circle")].map(dot => parseFloat(dot.getAttribute("cx"))),
        parseFloat(row.querySelector("line.printed")?.getAttribute("x1")),
    ])""")
    near, drawn = {"abs": 6e-5} if metric == "hv" else {"rel": 6e-3}, []
    for ((name, _, mean, printed), dots, xs, bar), (label, runs) in zip(rows, stored, strict=True):
        assert name.rstrip("†") == label
        seeds, scores = zip(*(dot.removeprefix("seed ").split(": ") for dot in dots), strict=True)
        assert list(map(int, seeds)) == list(runs["seed"]) == list(range(1, 31))
        np.testing.assert_allclose(np.array(scores, float), runs[metric], rtol=1e-4)
        assert float(mean) == pytest.approx(runs[metric].mean(), **near)
        drawn += zip(xs, runs[metric], strict=True)
        theirs = PRINTED.get((metric, problem, n_obj, label))
        if theirs is not None and printed != "misprint":
            assert float(printed.split()[0]) == pytest.approx(theirs, **near)
            drawn.append((bar, theirs))
    xs, values = np.array(drawn).T
    log = "logarithmic" in page.locator(".heading").first.inner_text()
    assert assert_linear(xs, np.log(values) if log else values, 0.5) > 0


def test_the_explorer_shows_the_stored_runs_and_its_link_keeps_the_view(visit):
    page = visit("explorer")
    assert_view(page, "DTLZ1", 3, "hv", "fitted")
    for key, value in {"problem": "WFG4", "n_obj": "8", "metric": "igd"}.items():
        page.select_option(f"select[name={key}]", value)
    page.focus("select[name=reading]")
    page.keyboard.press("ArrowDown")
    assert_view(page, "WFG4", 8, "igd", "stated")
    command = "make notebook NB=explorer reading=stated problems=WFG4 n_obj=8 metric=igd"
    expect(page.locator(".command")).to_have_text(command)
    page.reload()
    assert_view(page, "WFG4", 8, "igd", "stated")
    page.select_option("select[name=problem]", "PVD")
    assert_view(page, "PVD", 2, "igd", "stated")
    expect(page.locator(".notice")).to_be_hidden()


def test_back_restores_the_last_view(visit):
    page = visit("explorer")
    page.select_option("select[name=problem]", "WFG4")
    page.select_option("select[name=metric]", "igd_plus")
    expect(page.locator(".unprinted")).to_contain_text("The paper prints no IGD+")
    page.go_back()
    expect(page.locator(".unprinted")).to_have_count(0)
    assert_view(page, "WFG4", 3, "hv", "fitted")
    page.go_back()
    expect(page.locator("select[name=problem]")).to_have_value("DTLZ1")
    page.go_forward()
    expect(page.locator("select[name=problem]")).to_have_value("WFG4")


def test_a_link_to_a_missing_view_says_so(visit):
    page = visit("explorer", urlencode({"problem": NASTY, "metric": "constructor"}))
    expect(page.locator(".notice")).to_contain_text("lacks the view")


def test_a_front_is_the_median_runs_and_turns(visit):
    page = visit("explorer", "problem=DTLZ7&n_obj=3&reading=fitted")
    runs = run_grid("VaEA", "DTLZ7-k10", 3)
    median = runs.sort_values("hv").iloc[14]
    F = solutions(median).filter(regex="^f").to_numpy()
    panel = page.locator(".panels figure", has_text="VaEA")
    expect(panel).to_contain_text(f"seed {median['seed']}, HV {median['hv']:.4f}")
    page.fill("input[name=tilt]", "0")
    for turn, across, sign in (("0", 1, 1), ("90", 0, -1)):
        page.fill("input[name=turn]", turn)
        x, y = points(panel.locator(".found")).T
        assert sign * assert_linear(x, F[:, across], 0.3) > 0 > assert_linear(y, F[:, 2], 0.3)
    page.press("input[name=turn]", "ArrowLeft")
    panel.hover()
    box = panel.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 40, box["y"] + box["height"] / 2)
    page.mouse.up()
    assert int(page.input_value("input[name=turn]")) == pytest.approx(49, abs=1)
    assert not np.allclose(points(panel.locator(".found"))[:, 0], x, atol=1)


def test_a_table_switches_and_its_row_leads_to_its_runs(visit):
    page = visit("dtlz")
    table = page.locator("#table-a3")
    row = table.locator("tbody tr").nth(5)
    cell = row.locator("[data-pinned]")
    ours = f"{run_reading('ad-GrMODE1*', 'DTLZ2', 5, reading='fitted')['hv'].mean():.4f}"
    theirs = f"{PRINTED['hv', 'DTLZ2', 5, 'ad-GrMODE1*']:.4f}"

    def shown():
        return re.findall(r"^[\d.]+", cell.inner_text(), re.MULTILINE)

    assert shown() == [ours, theirs] and "(" not in cell.inner_text()
    table.get_by_label("standard deviations").check()
    assert shown() == [ours, theirs] and "(" in cell.inner_text()
    expect(table.locator(".key .lines")).to_be_visible()
    table.get_by_label("ours").check()
    assert shown() == [ours]
    expect(table.locator(".key :is(.lines, .tint):visible")).to_have_count(0)
    expect(table.locator(".why")).to_be_hidden()
    page.keyboard.press("ArrowRight")
    assert shown() == [theirs]
    expect(table.locator(".key .lines")).to_be_hidden()
    expect(table.locator(".why")).to_be_visible()
    expect(page.locator("#table-a5 .ours").first).to_be_visible()
    with page.expect_navigation():
        row.get_by_role("link", name="DTLZ2").press("Enter")
    assert_view(page, "DTLZ2", 5, "hv", "fitted")


def test_a_phone_keeps_the_row_and_the_papers_algorithm_in_view(visit):
    page = visit("dtlz", color_scheme="dark", **PHONE)
    table = page.locator("#table-a3")
    expect(table.locator("thead [data-pinned]")).to_have_text("ad-GrMODE1*")
    table.locator("tbody tr").first.scroll_into_view_if_needed()
    for offset in (0, 200, 10_000):
        table.locator(".scroll").evaluate("(box, x) => box.scrollLeft = x", offset)
        name, pinned = (table.locator(s).first.bounding_box() for s in ("td", "td[data-pinned]"))
        assert 0 <= name["x"] < name["x"] + name["width"] <= pinned["x"] + 1
        assert pinned["x"] + pinned["width"] <= 390 and name["width"] + pinned["width"] < 220
    ground = table.locator("td").first.evaluate("cell => getComputedStyle(cell).backgroundColor")
    assert max(map(int, re.fullmatch(r"rgb\((.*)\)", ground)[1].split(","))) < 60


@pytest.mark.parametrize("way", ["hover", "tap"])
def test_a_mark_names_itself(visit, way):
    page = visit("dtlz", **(PHONE if way == "tap" else {}))
    picture, tip = page.locator("adgrmode-points .still"), page.locator(".tip")
    runs = run_reading("compared", "DTLZ")
    picture.press("End")
    named = r"(.+?)†? on (\w+), M = (\d+)\nIGD (\S+), printed (\S+): \w+"
    words = tip.text_content()
    label, problem, m, ours, theirs = re.fullmatch(named, words).groups()
    cell = runs.query("algorithm == @label and problem == @problem and n_obj == " + m)
    assert float(ours) == pytest.approx(cell["igd"].mean(), rel=6e-3)
    assert float(theirs) == pytest.approx(PRINTED["igd", problem, int(m), label], rel=6e-3)
    ring, box = page.locator(".ring").bounding_box(), picture.bounding_box()
    picture.press("ArrowLeft")
    assert tip.text_content() != words
    place = {k: ring[k] + ring["width"] / 2 - box[k] for k in "xy"}
    getattr(picture, way)(position=place)
    assert tip.text_content() == words
    with page.expect_navigation():
        picture.press("Enter")
    assert_view(page, problem, int(m), "igd", "fitted")


def test_the_player_shows_the_real_runs(visit):
    page = visit("watch")
    slider, panels = page.get_by_role("slider"), page.locator("adgrmode-watch figure")
    page.get_by_role("button", name="Play").press("Enter")
    page.wait_for_function("document.querySelector('.slider input').value > 2")
    page.get_by_role("button", name="Pause").click()
    slider.press("End")
    expect(page.locator("adgrmode-watch output")).to_have_text("250 of 250")
    for i, (name, div) in enumerate({"ad-GrMODE1*": 3, "ad-GrMODE5": 20}.items()):
        panel = panels.nth(i)
        stored = run_grid(name, "DTLZ6", 3, runs=1).iloc[0]
        shown = float(re.search(r"IGD (\S+)", panel.locator("figcaption").inner_text())[1])
        assert shown == pytest.approx(stored["igd"], rel=6e-3)
        problem = ag.get_problem("DTLZ6")
        optimizer = ag.Optimizer(problem, name, seed=1)
        while optimizer.generation < 249:
            optimizer.tell(problem.evaluate(optimizer.ask()))
        F = optimizer.result().population.F
        x, y = points(panel.locator("path.members")).T
        assert assert_linear(x, F[:, 0], 0.3) > 0 > assert_linear(y, F[:, 2], 0.3)
        shares = (F - F.min(axis=0)) / np.ptp(F, axis=0)
        places = np.floor((shares + 0.5 / div) / (1 + 1 / div) * div)
        sizes = np.unique(places, axis=0, return_counts=True)[1]
        expect(panel).to_contain_text(f"div = {div}, {(sizes == 1).sum()} of 120 alone")
        assert len(points(panel.locator("path.followed"))) == (sizes > 1).sum()
        assert len(points(panel.locator("path.grid"))) == 2 * (div + 1)
    page.uncheck("input[name=steps]")
    expect(page.locator("path.steps")).to_have_count(0)


@pytest.mark.parametrize("name", ["explorer", "watch"])
def test_without_scripts_a_picture_remains(visit, name):
    page = visit(name, java_script_enabled=False)
    expect(page.locator(f"adgrmode-{name} img")).to_be_visible()


def test_an_output_works_outside_the_book_and_names_stay_text(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("ADGRMODE_STORE", str(tmp_path))
    monkeypatch.setenv("ADGRMODE_WORKERS", "1")
    base, small = ag.get_problem("DTLZ2"), {"pop_size": 12, "generations": 2}
    names = {"name": NASTY, "objectives": [NASTY, "b", "c"], "front": base.pareto_front()}
    problem = ag.Problem(base.evaluate, base.lower, base.upper, vectorized=True, **names)
    runs = run_reading("ad-GrMODE1*", problem, 3, 2, "stated", **small)
    explorer = Explorer("ad-GrMODE1*", 2, fronts="all", **small)
    views = [
        explorer.view({"stated": runs}, {"stated": fronts_of(runs, "ad-GrMODE1*", problem)}),
        watch.player(watch.films(make_cells("ad-GrMODE1*, SRA", problem, **small), 1), "t"),
    ]
    page = visit("")
    page.set_content("".join(view._repr_html_() for view in views * 2))
    expect(page.locator(".live")).to_have_count(4)
    expect(page.locator("img")).to_have_count(4)
    expect(page.locator(".about").first).to_contain_text(NASTY)
    expect(page.locator("adgrmode-watch svg").first).to_contain_text(NASTY)
    expect(page.locator(".command, a[href]")).to_have_count(0)


def test_search_leads_to_the_papers_tables_and_figures_and_finds_a_row(visit):
    page = visit("")
    page.add_init_script("fetch = () => new Promise(() => {})")  # files give it no excerpts

    page.goto(f"{(HTML / 'search.html').as_uri()}?q=A4")

    def found(words=None):
        if words:  # on the same page, whose index takes long to load
            page.evaluate("document.querySelector('#search-results').replaceChildren()")
            page.evaluate("words => Search.performSearch(words)", words)
        expect(page.locator(".search-summary")).to_contain_text("found", timeout=30_000)
        return [link.get_attribute("href") for link in page.locator("ul.search li > a").all()]

    assert found()[0] == found("Table A4")[0] == "wfg.html#table-a4"
    assert found("Table 3")[0] == "grid_settings.html#table-3"
    assert found("Figure 3")[0] == "overall.html#figure-3"
    assert found("Fig. 4")[0] == "overall.html#figure-4"
    assert found("tab a5")[0] == "dtlz.html#table-a5"
    for words, chapter in {"DTLZ2": "dtlz", "wfg 4": "wfg"}.items():
        assert found(words)[0].startswith(f"{chapter}.html")
    assert found("PVD")[1].startswith("real_world.html")  # after the glossary's entry
    source = (HTML / "dtlz.html").read_text(encoding="utf-8")
    text = page.evaluate("html => Search.htmlToText(html, '')", source)
    assert "Table A3." in text and text.strip().startswith("DTLZ ")
    furniture = ["Show the code", "Hide the code", ".ipynb", "Contents", "CSV · LaTeX", "previous"]
    assert [words for words in furniture if words in text] == []


def test_the_first_screen_has_the_answer_and_its_picture(visit):
    page = visit("index", viewport={"width": 1280, "height": 800})
    picture = page.locator("article img").first.bounding_box()
    assert picture["y"] + picture["height"] <= 800
    assert page.locator("article :is(details, .cell_input)").first.bounding_box()["y"] > 800


def test_paper_shows_a_whole_table_whatever_is_switched(visit):
    page = visit("", viewport=PAPER)
    page.emulate_media(media="print")
    page.goto((HTML / "dtlz.html").as_uri())
    page.evaluate("document.querySelector('#table-a3 [value=ours]').checked = true")
    expect(page.locator("#table-a3 th:visible")).to_have_count(11)
    expect(page.locator("#table-a3 td :is(.printed, .detail):not(:visible)")).to_have_count(0)


def test_a_dark_page_is_printed_light(visit):
    page = visit("glossary", color_scheme="dark")
    for event, theme in (("beforeprint", "light"), ("afterprint", "dark")):
        page.evaluate("name => dispatchEvent(new Event(name))", event)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)


def test_the_pdf_has_contents_and_a_target_for_each_link(browser):
    printed = pdf.book(browser, ["tables_and_figures", "glossary", "setup", "explorer", "rerun"])
    linked = set(re.findall(rb"/Dest /([\w-]+)", printed))
    assert {b"setup--", b"setup--table-1", b"setup--table-2"} <= linked
    assert not [name for name in linked if name.startswith((b"explorer", b"rerun"))]
    assert linked <= set(re.findall(rb"/([\w-]+) \[\d+ 0 R /XYZ", printed))
    assert b"/Title (Contents)" in printed and b"file://" not in printed


def test_every_page_is_light_fits_a_phone_and_paper_and_loads_only_its_own_scripts(visit):
    page, asked = visit("", **PHONE), set()
    page.on("request", lambda request: asked.add(request.url))
    for path in sorted(HTML.glob("*.html")):
        asked.clear()
        page.emulate_media(media="screen")
        page.set_viewport_size(PHONE["viewport"])
        page.goto(path.as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        page.evaluate("async () => { await document.fonts.ready }")
        addresses = [urlsplit(url) for url in asked if not url.startswith("data:")]
        assert {address.scheme for address in addresses} == {"file"}, path.name
        files = {Path(url2pathname(address.path)) for address in addresses}
        assert path in files and sum(file.stat().st_size for file in files) < 8e6, path.name
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
        assert page.evaluate(CUT) == [], path.name
        for name in ("explorer", "watch", "points"):
            needed = page.locator(f"adgrmode-{name}.live").count() > 0
            assert (HTML / "_static" / f"{name}.js" in files) == needed, path.name
        assert not page.locator("[data-asset]").count(), path.name
        if path.stem != "search":
            page.emulate_media(media="print")
            page.set_viewport_size(PAPER)
            end, controls = page.evaluate(REACH)
            assert end <= PAPER["width"] + 1 and not controls, path.name
