"""The tutorial, up to its comparison, with a reader's changes."""

import ast
from itertools import takewhile
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import pytest

from adgrmode_book.notebooks import SOURCES

pytestmark = pytest.mark.filterwarnings("ignore:.*count as failed")
# Each is better than all before it in stiffness and worse in mass, so that all are optimal.
MORE = '{f"alloy {i}": (300e3 * 4**i, 900, 9e-6 * 3**i, 1) for i in range(8)} | {'
COST_FIRST = '"objectives": ["cost", "stiffness", "mass"]'


def tutorial(*edits):
    """Its names after the edits, and the value that each cell shows."""
    cells = nbformat.read(SOURCES / "tutorial.ipynb", as_version=4).cells
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    assert all(old in "".join(sources) for old, _ in edits)
    space, shown = {"__name__": "__main__"}, []
    for source in takewhile(lambda source: "run_grid(" not in source, sources):
        for old, new in (*edits, ("generations = 100", "generations = 15")):
            source = source.replace(old, new)
        *body, last = ast.parse(source).body
        exec(compile(ast.Module(body, []), "<cell>", "exec"), space)
        run = eval if isinstance(last, ast.Expr) else exec
        shown.append(run(ast.unparse(last), space))
    plt.close("all")
    return SimpleNamespace(**space), [value for value in shown if hasattr(value, "columns")]


def test_every_material_is_drawn_and_has_its_lightest_design():
    page, (_, table) = tutorial(("MATERIALS = {", f"MATERIALS = {MORE}"))
    history = page.result.history
    drawn = {points.get_label(): len(points.get_offsets()) for points in page.ax.collections[:-1]}
    assert len(drawn) > 7
    assert drawn == history[history["optimal"]]["material"].value_counts().to_dict()
    allowed = history[(history["overstress"] <= 0) & (history["sag"] <= 5)]
    lightest = allowed.loc[allowed.groupby("material")["mass"].idxmin()]
    assert not lightest["optimal"].all()
    assert table["mass"].to_dict() == lightest.set_index("material")["mass"].round(2).to_dict()


def test_no_objective_is_lost_in_another_order():
    page, (history, table) = tutorial(('"objectives": ["mass", "stiffness"]', COST_FIRST))
    assert {"cost", "stiffness", "mass"} <= set(table.columns)
    assert list(history.index) == list(page.first.history.columns)


def test_a_typo_is_told_by_its_line():
    with pytest.raises(RuntimeError, match=r"NameError: name 'densty'.* line \d+, in simulate"):
        tutorial(("= density *", "= densty *"))
