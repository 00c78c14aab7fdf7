"""A declared parameter takes effect or is refused in one line, on any run of a kernel.

Each notebook runs in IPython at a tiny size. A changed one stops at the first thing that differs:
the runs that it asks for, or its text.
"""

import ast
import sys
import warnings

import matplotlib.pyplot as plt
import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from papermill.translators import translate_parameters
from traitlets.config import Config

from adgrmode_book import notebooks
from adgrmode_study.running.request import Request

TINY = {
    "algorithms": "SRA, ad-GrMODE1*",
    "problems": "DTLZ2",
    "n_obj": 3,
    "runs": 2,
    "pop_size": 12,
    "generations": 2,
    "reading": "fitted",
    "curve_runs": 1,
    "F_values": [0.5],
    "CR_values": [0.15],
    "compared_runs": 2,
    "compared_generations": 2,
}
OWN = {"explorer": {"n_obj": 5}}  # with three objectives, its fronts are all kept already
OTHER = {
    "algorithms": "VaEA, ad-GrMODE2*",
    "problems": "DTLZ4",
    "n_obj": 4,
    "runs": 3,
    "pop_size": 16,
    "generations": 3,
    "max_evaluations": 24,
    "reading": "stated",
    "F": 0.9,
    "CR": 0.6,
    "div": 4,
    "Ns": 4,
    "curve_runs": 2,
    "F_values": [0.5, 0.9],
    "CR_values": [0.15, 0.6],
    "compared_runs": 3,
    "compared_generations": 3,
    "smaller_pop_size": 8,
    "metric": "igd",
    "fronts": "all",
}


class Differs(BaseException):
    """The notebook has done something that it did not do before."""


class Kernel:
    """Runs one notebook's cells, and notes the runs that they ask for and the text they show."""

    def __init__(self, shell, name):
        cells = nbformat.read(notebooks.SOURCES / f"{name}.ipynb", as_version=4).cells
        self.first, *self.rest = (cell.source for cell in cells if cell.cell_type == "code")
        self.declared = [line.targets[0].id for line in ast.parse(self.first).body]
        self.tiny = {key: TINY[key] for key in self.declared if key in TINY} | OWN.get(name, {})
        self.shell, self.events, self.usual = shell, [], None

    def note(self, event):
        self.events.append(event)
        if self.usual and self.events != self.usual[: len(self.events)]:
            raise Differs

    def run_all(self, edited=None, injected=None):
        """Run All, with lines added to the parameters cell, or with papermill's cell after it."""
        lines = [f"{name} = {value!r}" for name, value in (self.tiny | (edited or {})).items()]
        cells = ["\n".join([self.first, *lines])]
        if injected:
            cells.append(translate_parameters("python3", "python", injected))
        self.events = []
        for cell in [*cells, *self.rest]:
            with capture_output() as shown:
                result = self.shell.run_cell(cell, store_history=True)
            plt.close("all")
            result.raise_error()
            if "read_parameters(" in cell:
                self.parsed = {name: self.shell.user_ns[name] for name in self.declared}
            assert "left as your own" not in shown.stderr, "read_parameters lacks this parameter"
            texts = [output.data["text/plain"] for output in shown.outputs]
            self.note([*texts, repr(result.result)])
        return self.events

    def heeds(self, parameter, **way):
        try:
            return self.run_all(**way) != self.usual
        except Differs:
            return True
        except ValueError as refusal:
            return parameter in str(refusal) and "\n" not in str(refusal)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(params=notebooks.names())
def kernel(request, store, monkeypatch, no_workers):
    monkeypatch.setenv("ADGRMODE_STORE", str(store))
    monkeypatch.delenv("ADGRMODE_SCHEDULER", raising=False)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)  # as the tutorial does
    quick = {"xmode": "Minimal", "cache_size": 0}  # no traceback to lay out, no output to collect
    config = Config(HistoryManager={"enabled": False}, InteractiveShell=quick)
    shell = InteractiveShell.instance(config=config)
    shell.display_formatter.active_types = ["text/plain"]
    for kind, formatter in shell.display_formatter.formatters.items():
        formatter.enabled = kind == "text/plain"  # so no figure is drawn
    kernel = Kernel(shell, request.param)
    ask = Request.__init__

    def noted(self, grids, seeds, *more, **options):
        kernel.note([[cell.key for grid in grids for cell in grid], list(seeds)])
        ask(self, grids, seeds, *more, **options)

    monkeypatch.setattr(Request, "__init__", noted)
    yield kernel
    InteractiveShell.clear_instance()


@pytest.mark.filterwarnings("ignore:.*the wall buckled")  # as the tutorial intends
def test_a_second_run_is_the_same_and_each_parameter_takes_effect(kernel):
    usual = kernel.run_all()
    rebound = [name for name, value in kernel.parsed.items() if kernel.shell.user_ns[name] != value]
    assert not rebound
    assert kernel.run_all() == usual

    kernel.usual = usual
    changes = {name: {name: OTHER[name]} for name in kernel.declared}
    ignored = [name for name, change in changes.items() if not kernel.heeds(name, edited=change)]
    assert not ignored, "when edited in a kernel that has run before"
    for slip in ({"FF": 0.7}, {"seeds": 10}):
        with pytest.raises(ValueError, match=r"^Unknown parameter .*\.$"):
            kernel.run_all(edited=slip)
    for name, change in changes.items():
        kernel.shell.reset(new_session=False)
        assert kernel.heeds(name, injected=change), f"{name}, from papermill in a new kernel"
