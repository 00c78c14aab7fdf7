"""Tables and pictures as files for a paper."""

import codecs
import io
import pickle
import re
import shutil
import subprocess

import pandas as pd
import pytest
from bs4 import BeautifulSoup

from adgrmode_study import rank_diagram, results_table, run_reading
from adgrmode_study.showing.display import TIE_NOTE, Entry, Picture, Table, Values
from adgrmode_study.showing.figures.style import panels
from adgrmode_study.showing.tables import overall_table, ranks_table

NAME = r'[θ-DEA_2] & 5% #1 {a} ~^\ <b> "q" --'


def table(rows=2, columns=2):
    header = ["", NAME, *(f"ad-GrMODE{i}*" for i in range(columns - 1))]
    cells = [Entry("0.5000 +", "(0.0012)", "0.4", False, best=i == 0) for i in range(columns)]
    return Table("Mine", f"Of MODE†. {TIE_NOTE}", header, [["*P_1", *cells]] * rows)


@pytest.mark.parametrize(
    "name", ["-1+2", "+1-2", "-1/2", "=A1", "@a", " -1+2", "-inf", "1-2", "1/2/3", "12 : 3"]
)
def test_a_name_that_looks_like_a_formula_or_a_date_stays_text(name):
    assert Table("t", "", [name], [[name]]).to_csv() == f"'{name}\n'{name}\n"


def test_a_csv_has_the_pages_units_and_a_tally_in_three_columns(tmp_path):
    gain = Values("{:+.1%} ({:.2f})", {"gain": -0.12345, "p": 0.0312, "pairs": 30})
    shown = Table("t", "Of a.", ["", "a", "b"], [["MODE†", gain, "12/3/33"]], more=[["Q"]])
    assert repr(shown).splitlines()[2:] == ["MODE† | −12.3% (0.03) | 12/3/33"]
    shown.save(tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes().startswith(codecs.BOM_UTF8)
    saved = pd.read_csv(tmp_path / "t.csv", index_col="row")
    expected = {"a gain (%)": -12.345, "a p": 0.0312, "a pairs": 30}
    expected |= {"b wins": 12, "b ties": 3, "b losses": 33}
    assert saved.loc["MODE†"].drop("caption").to_dict() == pytest.approx(expected)
    assert list(saved.index) == ["MODE†", "Q"] and saved["caption"].iloc[0].startswith("Of a. †")
    assert pickle.loads(pickle.dumps(shown)).to_csv() == shown.to_csv()


def test_two_lines_that_name_their_values_alike_both_keep_them():
    entry = Entry(Values("{}", {"p": 0.1}), Values("{}", {"p": 0.2}))
    assert Table("t", "", ["", "a"], [["P", entry]]).to_csv() == "row,a p,a detail p\nP,0.1,0.2\n"


def test_each_line_of_an_entry_has_its_own_column():
    rows = [
        [Entry("P", "M = 3"), Entry("−0.5", "(0.1)", "-0.4", False)],
        [Entry("Q", "M = 5"), Entry("2", "(0)", "3 n/c")],
        [Entry("R", "M = 8"), Entry("7", "(1)", "n/a")],
    ]
    assert Table("t", "", ["problem", "a"], rows).to_csv().splitlines() == [
        "problem,problem detail,a,a detail,a printed,a agrees",
        "P,M = 3,-0.5,0.1,-0.4,False",
        "Q,M = 5,2,0,3,",
        "R,M = 8,7,1,,",
    ]


def test_a_table_is_saved_as_its_suffix_says(tmp_path):
    for name in ("hv.tex", "hv.CSV", "hv.html"):
        table().save(str(tmp_path / name))
    latex = (tmp_path / "hv.tex").read_text("utf-8")
    assert r"\label{tab:hv}" in latex and latex.count(r"\textbf{0.5000 +}") == 2
    assert pd.read_csv(io.BytesIO((tmp_path / "hv.CSV").read_bytes())).columns[1] == NAME
    page = BeautifulSoup((tmp_path / "hv.html").read_bytes(), "html.parser")
    assert page.find_all("th")[1].text == NAME
    assert TIE_NOTE in page.p.text and "† marks a reconstruction" in page.p.text
    with pytest.raises(ValueError, match=r"\.tex, \.csv or \.html"):
        table().save(tmp_path / "hv.xlsx")
    assert len(list(tmp_path.iterdir())) == 3


def test_a_wide_table_spans_the_columns_and_a_long_one_is_continued():
    assert r"\begin{table}" in Table("t", "", ["", "a"], [["P", "1"]]).to_latex()
    latex = table(rows=40, columns=10).to_latex()
    assert latex.count(r"\begin{table*}") == latex.count("Continued") + 1 > 1
    assert latex.count(r"\label") == 1 and latex.count(r"P\_1") == 40


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_fits_a_two_column_article(tmp_path):
    words = Table("Words", "", ["a", "b"], [[NAME, Entry("long words " * 30, "more")]] * 30)
    words.wrap = True
    names = ["ϵ-MOEA", "NSGA-Ⅱ", "R₂", "µGA²", "Łódź ñ ß", "𝜃∗ → ½", "ＡΒ", "Ёж 中文 🙂"]  # noqa: RUF001
    blocks = "".join(map(chr, [*range(0x80, 0x400, 3), *range(0x2000, 0x2300, 3)]))
    odd = Table("Odd", " ".join(names), ["", names[0]], [[name, name] for name in names])
    every = Table("Every", "", [""], [[blocks[i : i + 8]] for i in range(0, len(blocks), 8)])
    assert all(
        text in odd.to_latex() for text in (r"$\epsilon$-", "NSGA-II", r"R\textsubscript{2}")
    )
    tables = [table(), table(40, 12), words, Table("Empty", "", [""], []), odd, every]
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[twocolumn]{article} \usepackage{booktabs,graphicx,xcolor}"
        r"\begin{document} Text." + "".join(t.to_latex() for t in tables) + r"\end{document}",
        "utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert not re.findall("Overfull.*|Float too large.*", done.stdout)


def test_a_picture_is_saved_without_type_3_fonts(tmp_path):
    figure, (ax,) = panels(1, 1, 1.0)
    ax.set_xlabel("$f_1$ of MODE†")
    picture = Picture(figure, "Title", "Caption")
    for suffix, start in {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG"}.items():
        picture.save(tmp_path / f"figure.{suffix}")
        assert (tmp_path / f"figure.{suffix}").read_bytes().startswith(start)
    pdf = (tmp_path / "figure.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    with pytest.raises(ValueError, match=r"\.pdf, \.svg or \.png"):
        picture.save(tmp_path / "figure")


def test_a_saved_file_names_what_ran_otherwise(tmp_path):
    runs = run_reading("compared", "DTLZ", 3, reading="fitted")
    picture = rank_diagram(runs)
    picture.save(tmp_path / "ranks.svg")
    drawn = re.findall("<!-- (.*) -->", (tmp_path / "ranks.svg").read_text("utf-8"))
    texts = [" ".join(drawn)]
    for made in (results_table(runs), ranks_table(runs), overall_table(runs)):
        texts += [made.to_csv(), made.to_latex()]
    for text in texts:
        assert "DTLZ7-k10" in text and "tournament=True" in text
    assert not picture.figure.texts
