"""A fingerprint covers all that its runs execute, and an edit elsewhere costs no run."""

import ast
import inspect
import sys
from importlib import import_module

import pytest

import adgrmode as ag
from adgrmode_study import make_cells
from adgrmode_study.running import fingerprint

ALGORITHMS = list({type(algorithm): algorithm for algorithm in ag.ALGORITHMS.values()}.values())
PROBLEMS = "DTLZ2, WFG4, RCBD, PVD, GTD"
CELLS = make_cells(ALGORITHMS, PROBLEMS, 3)


def executed_by(work):
    """The package's top-level definitions that run, as Python's profiler sees them."""
    found = set()

    def hear(frame, event, _):
        module, name = frame.f_globals.get("__name__", ""), frame.f_code.co_qualname
        if (
            event == "call"
            and module.startswith("adgrmode.")
            and frame.f_code.co_filename[0] != "<"
        ):
            found.add(f"{module}.{name.partition('.')[0]}")

    sys.setprofile(hear)
    try:
        work()
    finally:
        sys.setprofile(None)
    return found


@pytest.mark.parametrize(
    "cell",
    [
        *make_cells(ALGORITHMS, "WFG4", 3, 8, 3),
        *make_cells("ad-GrMODE+", list(ag.PROBLEMS), 3, 8, 3),
        *make_cells("ad-GrMODE1*", "DTLZ2", 8, 8, 30),
    ],
    ids=lambda cell: " ".join(map(str, cell.key[:3])),
)
def test_a_run_executes_nothing_that_its_fingerprint_leaves_out(cell):
    def run():
        ag.get_problem(cell.source, cell.n_obj).pareto_front()
        cell.measure(1)

    run()  # compiling is slow under a profiler
    executed = executed_by(run)
    assert len(executed) > 20 and executed <= fingerprint.manifest(*cell._roots).keys()


def test_a_run_that_does_use_the_reader_is_noticed():
    executed = executed_by(lambda: ag.minimize("DTLZ2", "SRA", generations=0, map=map))
    assert [name for name in executed if name.startswith(fingerprint._BYSTANDERS)]


def test_covered_code_takes_no_value_from_what_is_left_out():
    """The profiler would not see a constant being read, nor a kernel being called."""
    taken = {}
    for text in fingerprint._LOADED.values():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and node.module != fingerprint.__name__:
                for alias in node.names:
                    if f"{node.module}.{alias.name}.".startswith(fingerprint._BYSTANDERS):
                        taken[alias.name] = getattr(import_module(node.module), alias.name)
    code = inspect.isfunction, inspect.isclass
    others = {name for name, thing in taken.items() if not any(test(thing) for test in code)}
    assert others == {"Map", "arguments"}  # an annotation, and a module that only Problem calls


def touched(file, old, new):
    """The algorithms and problems of the cells whose fingerprint an edit changes."""
    path = fingerprint._PACKAGE / file
    text, files = path.read_text(encoding="utf-8"), fingerprint._read()
    assert old in text
    if path in files:
        files[path] = text.replace(old, new).encode()
    program = fingerprint._program(files)
    return {
        cell.key[:2]
        for cell in CELLS
        if fingerprint._reached(program, cell._roots) != fingerprint.manifest(*cell._roots)
    }


@pytest.mark.parametrize(
    ("file", "old", "new", "name"),
    [
        ("algorithms/vaea.py", "search.pop_size", "search.pop_size + 0", "VaEA"),
        ("algorithms/plus.py", "search.pop_size", "search.pop_size + 0", "ad-GrMODE+"),
        ("problems/wfg.py", "OPTIMUM = 0.35", "OPTIMUM = 0.36", "WFG4"),
        ("problems/dtlz.py", "X - 0.5", "X - 0.4", "DTLZ2"),
        ("problems/real_world.py", "6.931", "6.932", "GTD"),
        ("engine/_run.py", "state.generation + 1", "state.generation + 2", None),
        ("metrics.py", "/ 1.1", "/ 1.2", None),
    ],
)
def test_an_edit_touches_the_runs_that_use_it_and_no_others(file, old, new, name):
    assert touched(file, old, new) == {c.key[:2] for c in CELLS if name in (None, *c.key[:2])}


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        *((f"_inputs/{name}.py", "return ", "return 0, ") for name in ("reader", "tables")),
        *((f"engine/{name}.py", "return ", "return 0, ") for name in ("_workers", "checkpoint")),
        *((f"{name}.py", "return ", "return 0, ") for name in ("plotting", "engine/_frames")),
        ("optimizer.py", "return self._run.done", "return True"),
        ("minimize.py", "No feasible point in", "Nothing feasible in"),
        ("checks.py", "Did you mean", "Perhaps"),
        ("metrics.py", "pass it as ref=", "use ref="),
        ("result.py", " non-dominated points", " points"),
        ("engine/_warnings.py", "count as the worst", "rank last"),
        ("kernels/jit.py", "takes some seconds", "takes a while"),
    ],
)
def test_an_edit_to_the_reader_pool_checkpoints_plots_or_messages_touches_none(file, old, new):
    assert not touched(file, old, new)
