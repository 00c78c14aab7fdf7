import io

import pandas as pd
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from adgrmode_study import run_grid
from adgrmode_study.showing import figures, narrative, tables
from adgrmode_study.showing.display import Picture, Table, plain
from adgrmode_study.showing.figures.style import panels

NASTY = r"=1+1 <script>x</script> $\frac$ *a* [b](c) `d` & 5% _e_ | {f} http://g.h"


def test_a_name_stays_text_everywhere():
    runs = run_grid("ad-GrMODE1*, SRA", "DTLZ2", 3).replace({"SRA": NASTY, "DTLZ2": NASTY})
    table = tables.results_table(runs)
    page = BeautifulSoup(table._repr_html_(), "html.parser")
    assert not page.find("script") and page.find_all("th")[2].text == NASTY
    assert pd.read_csv(io.StringIO(table.to_csv()))["problem"][0] == f"'{NASTY}"
    assert r"\$\textbackslash{}frac\$" in table.to_latex() and r"\& 5\% \_e\_" in table.to_latex()
    assert figures.rank_diagram(runs, ["hv"], "ranks").png().startswith(b"\x89PNG")
    markdown = MarkdownIt("gfm-like").render(plain(NASTY))
    assert BeautifulSoup(markdown, "html.parser").p.contents == [NASTY]
    assert plain(NASTY) in narrative.duels(runs, "hv").text


def test_signed_numbers_are_not_quoted():
    assert Table("t", "", ["a", "b"], [["-0.5", "+1e-3"]]).to_csv() == "a,b\n-0.5,+1e-3\n"


def test_printed_values_are_judged_only_on_the_protocol():
    runs = run_grid("ad-GrMODE1*, NSGA-III", "DTLZ1", 3)
    assert "0.8392 ✓" in repr(tables.results_table(runs))
    assert r"\textcolor{blue}{0.8392 $\surd$}" in tables.results_table(runs).to_latex()
    assert "0.8392 ≠" in repr(tables.results_table(runs.assign(hv=runs["hv"] - 0.05)))
    for off in (runs[runs["seed"] <= 3], runs.assign(pop_size=105), runs.assign(code="own-1")):
        assert "0.8392 n/c" in repr(tables.results_table(off))
    assert "prints no values" in repr(tables.results_table(runs.assign(n_obj=4)))


def test_a_long_table_repeats_its_header_on_the_page_only():
    table = Table("t", "", ["head"], [[n] for n in range(26)])
    shown = [
        row.text.strip() for row in BeautifulSoup(table._repr_html_(), "html.parser").select("tr")
    ]
    assert [i for i, text in enumerate(shown) if text == "head"] == [0, 13, 26]
    assert [text for text in shown if text != "head"] == table.to_csv().split()[1:]


def test_the_key_explains_just_the_marks_that_a_table_has():
    def key(runs):
        page = BeautifulSoup(tables.results_table(runs, tested=[])._repr_html_(), "html.parser")
        assert "✓" not in page.text and bool(page.select(".tint")) == bool(page.select(".differs"))
        return "".join(part.text for part in page.select(".key"))

    runs = run_grid("ad-GrMODE1*, NSGA-III", "DTLZ1", 3)
    assert "the paper's" in key(runs) and "n/c" not in key(runs)
    assert "≠ they differ" in key(runs.assign(hv=runs["hv"] - 0.05))
    assert "n/c not comparable" in key(runs.assign(pop_size=105))
    assert not key(runs.assign(n_obj=4))


def test_a_table_without_printed_values_marks_no_disagreement():
    runs = run_grid("ad-GrMODE1*, MODE", "DTLZ")
    assert 'class="differs"' in tables.results_table(runs)._repr_html_()
    page = tables.results_table(runs, source=None)._repr_html_()
    assert 'class="differs"' not in page and 'class="printed"' not in page


def test_a_picture_is_what_savefig_gives_and_leaves_its_figure_alone():
    figure, (ax,) = panels(1, 1, 2.0)
    ax.plot([1, 3, 2], label="a line")
    figure.set_facecolor("grey")
    picture = Picture(figure, "Title", "Caption")
    before, saved = (figure.dpi, figure.canvas, figure.get_facecolor()), io.BytesIO()
    ours = picture.png()
    assert (figure.dpi, figure.canvas, figure.get_facecolor()) == before
    figure.savefig(saved, format="png", dpi=150, facecolor="white")
    assert ours == saved.getvalue()


def test_table_4s_csv_has_a_number_a_cell():
    table = tables.overall_table(run_grid("ad-GrMODE1*, NSGA-III", "DTLZ"))
    data = pd.read_csv(io.StringIO(table.to_csv()))
    for (_, entry), row in zip(table.rows, data.itertuples(), strict=True):
        assert entry.ours == f"{row.wins}/{row.ties}/{row.losses}"
        assert entry.printed == f"{row.printed_wins}/{row.printed_ties}/{row.printed_losses}"
