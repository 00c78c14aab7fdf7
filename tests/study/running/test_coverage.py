"""A fingerprint covers all that its runs execute, and an edit elsewhere costs no run."""

import ast
import inspect
import sys
from importlib import import_module

import pytest

import adgrmode as ag
from adgrmode_study import make_cells
from adgrmode_study.running import fingerprint, scoring

ALGORITHMS = list({type(algorithm): algorithm for algorithm in ag.ALGORITHMS.values()}.values())
CELLS = make_cells(ALGORITHMS, "DTLZ2, WFG4, PVD", 3)


def executed_by(work):
    """Our modules whose functions run, as Python's profiler sees them."""
    found = set()

    def hear(frame, event, _):
        module = frame.f_globals.get("__name__", "")
        if event == "call" and module.startswith("adgrmode"):
            found.add(module)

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
    cell.measure(1)  # compiling is slow under a profiler
    problem = ag.get_problem(cell.source, cell.n_obj)

    def run():
        (found,) = scoring.run(cell.algorithm, problem, 8, cell.generations, 1, [cell.generations])
        scoring.scores(found, problem, cell.hv_samples, 1)

    hashed = fingerprint.manifest(*cell._roots).keys()
    executed = executed_by(run)
    assert len(executed) > 6 and executed <= hashed
    # All that the cell adds is to hand its settings on.
    callers = {"adgrmode_study.running.cells", "adgrmode._patches"}  # which compute nothing
    assert executed_by(lambda: cell.measure(1)) - hashed == callers


def test_a_run_through_minimize_would_be_noticed():
    executed = executed_by(lambda: CELLS[0].solve(1))
    assert "adgrmode.problems.base" in executed - fingerprint.manifest(*CELLS[0]._roots).keys()


def test_hashed_code_takes_no_value_from_what_is_left_out():
    """The profiler would not see a constant being read, nor a kernel being called."""
    taken = []
    for module in fingerprint.manifest(*{root for cell in CELLS for root in cell._roots}):
        for node in ast.walk(ast.parse(fingerprint._LOADED[module].text)):
            if isinstance(node, ast.ImportFrom) and node.module in fingerprint._LEFT_OUT:
                taken += [getattr(import_module(node.module), alias.name) for alias in node.names]
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "checks":
                taken.append(getattr(ag.checks, node.attr))
    assert taken and all(inspect.isfunction(thing) or thing is ag.Problem for thing in taken)


@pytest.fixture
def touched(monkeypatch):
    """Gives the algorithms and problems of the cells whose fingerprint an edit changes."""

    def forget():
        for function in (fingerprint.manifest, fingerprint.fingerprint, fingerprint._imports):
            function.cache_clear()

    def edit(module, old, new):
        before = [fingerprint.fingerprint(*cell._roots) for cell in CELLS]
        file = fingerprint._LOADED[module]
        assert old.encode() in file.text
        text = file.text.replace(old.encode(), new.encode())
        monkeypatch.setitem(fingerprint._LOADED, module, file._replace(text=text))
        forget()
        pairs = zip(CELLS, before, strict=True)
        return {c.key[:2] for c, code in pairs if fingerprint.fingerprint(*c._roots) != code}

    yield edit
    forget()


@pytest.mark.parametrize(
    ("module", "old", "new", "name"),
    [
        ("adgrmode.algorithms.vaea", "search.pop_size", "search.pop_size + 0", "VaEA"),
        ("adgrmode.kernels.breeding", "NARROW = 0.15", "NARROW = 0.2", "ad-GrMODE+"),
        ("adgrmode.problems.wfg", "OPTIMUM = 0.35", "OPTIMUM = 0.36", "WFG4"),
        ("adgrmode.problems.real_world", "0.6224", "0.6225", "PVD"),
        ("adgrmode.kernels.quality", "/ 1.1", "/ 1.2", None),
        ("adgrmode_study.running.loop", "t / generations", "(t - 1) / generations", None),
    ],
)
def test_an_edit_touches_the_runs_that_use_its_module(module, old, new, name, touched):
    names = {name, f"{name}-paired"}
    expected = {c.key[:2] for c in CELLS if name is None or names & set(c.key[:2])}
    assert touched(module, old, new) == expected


@pytest.mark.parametrize(
    "module",
    [
        *(f"adgrmode.{name}" for name in ("minimize", "optimizer", "result", "metrics", "checks")),
        *(f"adgrmode.engine.{name}" for name in ("_run", "_workers", "checkpoint")),
        *(f"adgrmode.{name}" for name in ("_inputs.reader", "problems.base", "algorithms")),
        *(f"adgrmode_study.{name}" for name in ("showing.display.table", "running.grids")),
    ],
)
def test_an_edit_to_the_optimiser_the_registry_or_a_page_touches_none(module, touched):
    assert not touched(module, "return ", "return 0, ")


def test_an_import_inside_a_function_is_followed(touched):
    step = "        rng, n = search.rng"
    touched("adgrmode.algorithms.sra", step, f"        from . import vaea\n{step}")
    assert {"SRA", "SRA-paired", "VaEA", "VaEA-paired"} == {
        name for name, _ in touched("adgrmode.algorithms.vaea", "np.pi", "3")
    }


def test_an_import_of_code_that_is_neither_ours_nor_installed_is_refused(
    touched, tmp_path, monkeypatch
):
    (tmp_path / "my_helper.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ValueError, match="imports my_helper"):
        touched("adgrmode.algorithms.sra", "from dataclasses", "import my_helper\nfrom dataclasses")
