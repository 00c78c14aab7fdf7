"""A chapter's sentences and tables follow its data, whichever way that comes out."""

import ast
import io
import json

import numpy as np
import pandas as pd
import pytest

from adgrmode_book.notebooks import SOURCES
from adgrmode_study import run_grid, run_reading
from adgrmode_study.judging import paper, peers, sensitivity
from adgrmode_study.protocol import PLUS
from adgrmode_study.showing import tables

TINY = {"problems": "DTLZ2", "n_obj": 3, "runs": 1, "pop_size": 12, "generations": 2}


def said(name, ids, **given):
    """The text of some cells of a notebook, run after its imports on the values given."""
    cells = json.loads((SOURCES / f"{name}.ipynb").read_bytes())["cells"]
    code = {
        c["id"]: ast.parse("".join(c["source"])).body for c in cells if c["cell_type"] == "code"
    }
    lines = [line for body in code.values() for line in body]
    imports = [line for line in lines if isinstance(line, ast.Import | ast.ImportFrom)]
    space, shown = {}, []
    exec(ast.unparse(imports), space)
    space |= given | {"display": lambda *outputs: shown.extend(outputs)}
    for each in ids:
        *body, last = code[each]
        exec(ast.unparse(body), space)
        shown.append(eval(ast.unparse(last), space))
    return "\n".join(repr(output) for output in shown if output is not None)


def csv_of(table):
    return pd.read_csv(io.StringIO(table.to_csv()))


@pytest.mark.parametrize(
    ("own", "share", "finding"),
    [
        ([0.96, 0.96, 0.96, 0.96], 0.25, "is the quickest here"),
        ([0.1, 0.2, 0.97, 0.97], 0.75, "1\\* gets near the best result, but others get there"),
        ([0.94, 0.94, 0.94, 0.94], np.nan, "1\\* stays short"),
    ],
)
def test_the_pace_follows_the_curves(own, share, finding):
    curves = pd.DataFrame(
        {"algorithm": ["ad-GrMODE1*"] * 4 + ["VaEA"] * 4, "hv": [*own, 0, 1, 1, 1]}
    )
    curves = curves.assign(problem="DTLZ2", n_obj=3, evaluations=[10, 20, 30, 40] * 2)
    np.testing.assert_array_equal(sensitivity.arrivals(curves)["share"], [share, 0.5])
    text = said("sensitivity", ["pace"], curves=curves, budget="")
    assert finding in text and "instances" not in text


@pytest.mark.parametrize(
    ("by_f", "by_cr", "findings"),
    [
        ((0.1, 0.1), (-0.2, -0.2), ["CR matters more", "no significant loss", "0.9, CR = 0.15)"]),
        ((0.2, -0.2), (-0.1, -0.1), ["F matters more", "fair compromise", "HV is 0.300"]),
        ((-0.2, -0.1), (-0.1, -0.2), ["Neither", "No setting is significantly better"]),
    ],
)
def test_the_influence_follows_the_runs(by_f, by_cr, findings):
    tried = sensitivity.settings(0.9, 0.9)
    rows = [
        (a.label, m, seed, 0.5 + seed / 1e4 + (F == 0.9) * by_f[m] + (CR == 0.9) * by_cr[m])
        for (F, CR), a in tried.items()
        for m in (0, 1)
        for seed in range(10)
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "n_obj", "seed", "hv"]).assign(problem="DTLZ2")

    def influence(runs):
        cells = sensitivity.against_papers(runs, tried)
        return said("sensitivity", ["finding"], cells=cells, budget="")

    text = influence(runs)
    assert [finding for finding in findings if finding not in text] == []
    assert "too few seeds" in influence(runs[::5])
    assert "instances" not in influence(runs[runs["n_obj"] == 0])


def made_up_quality(change):
    """ad-GrMODE+ beats its one peer only without constraints. Dropping the grid adds ``change``."""
    problems = {}
    for i in range(12):
        constrained = i % 2 == 1
        hv = {PLUS: [0.5], peers.ONE_CELL: [0.5 + change + (-1) ** i * i / 1e4]}
        hv["GDE3"] = [0.6 if constrained else 0.4]
        problems[f"P{i}"] = {"held_out": i < 4, "constrained": constrained, "full": hv}
        problems[f"P{i}"]["small"] = {PLUS: [0.3], peers.TPE: [0.2 if i == 0 else 0.4]}
    problems["Z"] = {"held_out": True, "constrained": True, "full": {PLUS: [0], "GDE3": [0]}}
    return {"problems": problems, "seeds": [1, 2], "evaluations": {"small": 300}}


@pytest.mark.parametrize(
    ("change", "verdict"), [(-0.01, "helps"), (0.01, "hurts"), (0, "makes no difference")]
)
def test_the_verdict_on_the_grid_follows_the_figures(change, verdict):
    text = said("plus", ["peers-finding", "peers-4"], quality=made_up_quality(change))
    assert f"The grid {verdict}" in text


def test_the_extension_is_said_to_lose_where_it_does():
    text = said("plus", ["peers-finding", "peers-shares", "peers-6"], quality=made_up_quality(0))
    assert "first without constraints, and GDE3 with them" in text
    assert "on 2 of 4" in text and "on 4 of 8" in text and "leave out Z, where" in text
    assert "P1 held out, constrained | 0.5000 | GDE3 | 0.6000 | 83.3%" in text
    assert "P0 held out, unconstrained" not in text
    assert "fewer than half of the problems:** 1 of the 12" in text


def test_the_primer_reads_its_own_table(page):
    text = page("primer")
    assert "SRA has a mean HV of 0.8369" in text and "| 0.8369 ++" in text
    assert text.count("is better than it (+)") == 2 and "prints 0.8332" in text
    text = page("primer", **TINY | {"n_obj": "3, 4"})
    assert "over 1 run," in text and "DTLZ2 M = 4" in text and "prints" not in text


def test_table_3_has_the_printed_ranks_in_its_csv():
    found = csv_of(tables.friedman_table(run_reading("grid-settings", "DTLZ")))
    both = found.merge(paper.printed("friedman_ranks"))
    assert len(both) == 10 and both["printed_rank"].equals(both["mean_rank"])
    assert both["rank"].sum() == pytest.approx(55)


def test_a_tally_is_three_numbers_in_a_csv():
    runs = run_grid("ad-GrMODE1*, GAMODE", "DTLZ1, DTLZ3", 3)  # GAMODE scores 0 on both
    row = csv_of(tables.changes_table(runs, "ad-GrMODE1*", {}, "t")).squeeze()
    assert [row[f"HV +/=/− {name}"] for name in ("wins", "ties", "losses")] == [0, 0, 2]
    assert row["mean change"] == pytest.approx(-runs["hv"].sum() / 60)


def test_a_frame_is_shown_rounded_and_saved_whole():
    frame = pd.DataFrame({"a": [1 / 3, np.nan], "n": [1, 2]}, pd.Index(["MODE", "x"], name="who"))
    table = tables.frame_table(frame, "t", "c", {"a": "{:.1%}"}, frame == 2)
    assert repr(table).splitlines()[2:] == ["MODE† | 33.3% | 1", "x | – | 2"]
    assert [entry.best for row in table.rows for entry in row] == [False] * 5 + [True]
    named = pd.DataFrame({"who": ["MODE†", "x"], "a (%)": [100 / 3, np.nan], "n": [1, 2]})
    pd.testing.assert_frame_equal(csv_of(table).drop(columns="caption"), named)


def test_a_design_problem_keeps_its_objectives_and_says_so(page):
    tiny = TINY | {"algorithms": "SRA", "problems": "RCBD, GTD"}
    assert "`n_obj` changes nothing" in page("real_world", **tiny | {"n_obj": 2})
    assert "n_obj" not in page("real_world", **tiny | {"problems": "RCBD", "n_obj": None})
    with pytest.raises(ValueError, match="objectives"):
        page("real_world", **tiny | {"n_obj": 5})
