import ast

import IPython.display
import matplotlib.pyplot as plt
import nbformat
import pytest

from adgrmode_book.notebooks import SOURCES


@pytest.fixture(scope="module")
def shared_store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture
def page(shared_store, monkeypatch, no_workers):
    """Executes a notebook here, and gives the text of its outputs."""
    monkeypatch.setenv("ADGRMODE_STORE", str(shared_store))

    def execute(name, **changed):
        shown = []
        monkeypatch.setattr(IPython.display, "display", lambda *outputs: shown.extend(outputs))
        cells = nbformat.read(SOURCES / f"{name}.ipynb", as_version=4).cells
        parameters, *rest = (cell.source for cell in cells if cell.cell_type == "code")
        space = {"__name__": "__main__"}
        exec(parameters, space)
        assert changed.keys() - space.keys() <= {"reading"}  # which some chapters do not have
        space |= {key: value for key, value in changed.items() if key in space}
        for source in rest:
            *body, last = ast.parse(source).body
            exec(compile(ast.Module(body, []), name, "exec"), space)
            if isinstance(last, ast.Expr):
                shown.append(eval(ast.unparse(last), space))
            else:
                exec(ast.unparse(last), space)
        plt.close("all")
        return "\n" + "\n".join(repr(output) for output in shown if output is not None)

    return execute
