"""A result comes from the code and values that the caller has, or the call is refused."""

import errno
import gzip
import importlib
import os
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

import adgrmode as ag
from adgrmode import _patches
from adgrmode.algorithms.sra import SRA
from adgrmode.kernels import indicators
from adgrmode.problems import dtlz
from adgrmode_study import StoreWarning, make_cells, run_grid
from adgrmode_study.own.stamps import Stamps
from adgrmode_study.running import cells, loop, store_files
from adgrmode_study.running.grids import run_cells

SIZE = {"n_obj": 3, "runs": 2, "pop_size": 12, "generations": 20, "workers": 1}
FRESH = ag.get_problem("DTLZ2", 3)


@pytest.fixture
def ask(store, no_workers):
    def run(problem="DTLZ2", algorithm="ad-GrMODE1*"):
        return run_grid([algorithm], [problem], **SIZE, store=store)

    return run


def is_own(runs):
    return runs["code"].str.startswith("own-").all()


def test_using_the_library_patches_nothing(ask):
    ask(ag.Problem(lambda x: (x[0], 1 - x[0], x[1]), [0, 0], [1, 1]))
    assert _patches.patches() == []


METHODS = [
    (ag.AdGrMODE, "vary", lambda self, X, F, search: X.copy()),
    (ag.AdGrMODE, "select_population", lambda self, F, violation, search: np.arange(12)),
    (dtlz.DTLZ, "f", lambda self, X: dtlz.dtlz(X, 2, 3) / 2),
    (dtlz.DTLZ, "_compute_front", lambda self: 2 * self._sphere()),
    (ag.Problem, "assess", lambda self, X, map=None: (self.f(X) / 2, np.empty((len(X), 0)))),
]


@pytest.mark.parametrize(("owner", "name", "method"), METHODS)
def test_a_patched_method_runs_and_is_never_stored_as_ours(owner, name, method, store, monkeypatch):
    def ask():
        return run_grid("ad-GrMODE1*", "DTLZ2", **SIZE, store=store)

    monkeypatch.setattr("adgrmode_study.running.executors.Processes.submit", None)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, method)
        patched = ask()
    assert is_own(patched) and is_own(store.read())
    (cell,) = make_cells("ad-GrMODE1*", "DTLZ2", 3, 12, 20)
    true = [ag.igd(cell.solve(seed).F, FRESH) for seed in (1, 2)]
    assert [cell.measure(seed)["igd"] for seed in (1, 2)] == true != patched["igd"].tolist()


def test_a_patch_hides_the_stored_runs_only_of_what_it_touches(ask, monkeypatch, capsys):
    true = ask()
    monkeypatch.setattr(SRA, "vary", METHODS[0][2])
    assert ask().equals(true)
    with monkeypatch.context() as patch:
        patch.setattr(*METHODS[0])
        assert is_own(ask()) and "Changed in memory: AdGrMODE.vary" in capsys.readouterr().err
    assert ask().equals(true)


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (indicators, "LANES", 4),
        (indicators, "epsilon_fitness", len),
        (dtlz, "CONCAVE_DTLZ", 0),
        (sys.modules["adgrmode.metrics"], "hypervolume", len),
        (sys.modules["adgrmode.algorithms.adgrmode"], "differential", len),
        (loop, "uniforms", len),
        (cells, "hypervolume", len),
        (moocore, "hypervolume", len),
        (ag.AdGrMODE.vary, "__code__", METHODS[0][2].__code__),  # as %autoreload does
        (ag.AdGrMODE, "scale", 0.9),
    ],
)
def test_any_other_patch_is_refused_by_name(owner, name, value, ask, monkeypatch):
    ask()
    monkeypatch.setattr(owner, name, value)
    with pytest.raises(ValueError, match="vary" if name == "__code__" else name):
        ask()


@pytest.mark.parametrize(("module", "name"), [(indicators, "LANES"), (dtlz, "CONCAVE_DTLZ")])
def test_a_compiled_constant_is_neither_ignored_nor_compiled_in(module, name, monkeypatch):
    monkeypatch.setattr(module, name, 2)
    with pytest.raises(ValueError, match=f"{name} was changed in memory"):
        ag.minimize("DTLZ2", generations=1)
    with pytest.raises(ValueError, match=f"{name} was changed in memory"):
        dtlz.dtlz(np.zeros((1, 12), np.float32), 2, 3)  # a signature that is not compiled yet


def test_workers_refuse_a_patched_benchmark(monkeypatch):
    monkeypatch.setattr(*METHODS[2])
    with pytest.raises(ValueError, match=r"DTLZ\.f was changed in memory"):
        ag.minimize("DTLZ2", workers=1)


def halved(X):
    return FRESH.f(X) / 2


CHANGES = {
    "f": halved,
    "assess": lambda X, map=None: (halved(X), np.empty((len(X), 0))),
    "constraints": [lambda X: X[:, 0] - 0.2],
    "equalities": [lambda X: X[:, 0] - 0.5],
    "front": 2 * FRESH.pareto_front(),
    "pareto_front": lambda: 2 * FRESH.pareto_front(),
    "_reference": 2 * FRESH.pareto_front(),
    "lower": np.full(12, 0.4),
    "integer": np.arange(12) > 9,
    "maximize": [0],
    "number": 4,
}
IN_PLACE = [
    lambda problem: problem.upper.fill(0.6),
    lambda problem: problem.constraints.extend(CHANGES["constraints"]),
]


@pytest.mark.parametrize("change", [*CHANGES, *IN_PLACE])
@pytest.mark.filterwarnings("ignore:No feasible")
def test_a_changed_benchmark_runs_as_changed(change, ask):
    shipped, problem = ask(), ag.get_problem("DTLZ2", 3)
    problem.pareto_front()
    assert ask(problem).equals(shipped)
    if callable(change):
        change(problem)
    else:
        setattr(problem, change, CHANGES[change])
    runs = ask(problem)
    assert is_own(runs) and (runs["igd"] != shipped["igd"]).all()
    assert ask().equals(shipped)


def test_a_change_that_no_run_would_see_is_refused(store, monkeypatch):
    problem = ag.get_problem("DTLZ2", 3)
    problem.evaluate = halved
    with pytest.raises(ValueError, match="calls f, not evaluate"):
        ag.minimize(problem)
    monkeypatch.setenv("ADGRMODE_STORE", str(store.local))
    made = make_cells("SRA", "DTLZ2", 3, 12, 2)
    made[0].problem.f = halved
    with pytest.raises(ValueError, match="A cell's DTLZ2 was changed"):
        run_cells(made, 1)


MINE = """
import importlib, os
import adgrmode as ag

STEP = 1.0

class Mine(ag.AdGrMODE):
    cache_version = 1
    def vary(self, X, F, search):
        from tools import near
        share = STEP * near.share() * importlib.import_module("named").SHARE
        return X + share * float(os.environ["MINE_SHARE"]) * (super().vary(X, F, search) - X)
"""
FILES = {"mine": MINE, "named": "SHARE = 1", "tools/__init__": "", "tools/far": "SHARE = 1"}
FILES["tools/near"] = "def share():\n    from . import far\n    return 1 * far.SHARE"


@pytest.fixture
def mine(tmp_path, monkeypatch):
    (tmp_path / "tools").mkdir()
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("MINE_SHARE", "1")
    yield importlib.import_module("mine")
    for name in "mine", "named", "tools", "tools.near", "tools.far":
        sys.modules.pop(name, None)


def stamp(cell):
    return Stamps().of(cell)


def test_a_cache_version_sees_what_is_imported_later(mine, tmp_path, monkeypatch):
    (cell,) = make_cells([mine.Mine()], "DTLZ2", 3, 12, 2)
    stamps = [stamp(cell)]
    assert stamp(cell) == stamps[0] and "tools" not in sys.modules
    for name in "named", "tools/near", "tools/far":
        (tmp_path / f"{name}.py").write_text(FILES[name].replace("1", "0.5"))
        stamps.append(stamp(cell))
    cell.measure(1)
    stamps.append(stamp(cell))
    for owner, name in (mine, "STEP"), (sys.modules["tools.far"], "SHARE"):
        setattr(owner, name, 0.25)
        stamps.append(stamp(cell))
    monkeypatch.setenv("MINE_SHARE", "0.5")
    assert len({*stamps, stamp(cell)}) == len(stamps) + 1


def test_a_cache_version_sees_a_variable_that_a_value_names(monkeypatch):
    problem = ag.Problem(lambda x, name="MINE_LOAD": x * float(os.getenv(name)), [0, 0], 1)
    problem.cache_version, stamps = 1, set()
    for load in "121":
        monkeypatch.setenv("MINE_LOAD", load)
        stamps.add(stamp(*make_cells("SRA", problem, 2, 12, 2)))
    assert len(stamps) == 2 and None not in stamps


def test_a_studys_workers_have_the_callers_values_and_reuse_is_said(
    mine, store, capsys, monkeypatch
):
    mine.STEP = 0.3
    monkeypatch.setenv("ADGRMODE_QUIET", "1")
    runs = run_grid([mine.Mine()], "DTLZ2", **SIZE, store=store)
    assert not capsys.readouterr().err
    assert run_grid([mine.Mine()], "DTLZ2", **SIZE, store=store).equals(runs)
    assert "Reusing 2 runs of your own code" in capsys.readouterr().err
    (cell,) = make_cells([mine.Mine()], "DTLZ2", 3, 12, 20)
    assert runs["digest"].tolist() == [cell.measure(seed)["digest"] for seed in (1, 2)]


def test_a_damaged_file_in_a_read_only_folder_costs_nothing(ask, store, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    true = ask()
    (path,) = store.local.glob("*.gz")
    damaged = path.read_bytes()[:-9]
    path.write_bytes(damaged)
    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(store_files, "write_atomically", refuse)
    with pytest.warns(StoreWarning) as said:
        assert ask()["hv"].equals(true["hv"])
    assert [path.name in str(w.message) for w in said] == [True, False]
    assert path.read_bytes() == damaged


@pytest.mark.parametrize("name", ["-1+2", "=A1", " @x", "+1"])
def test_a_name_like_a_formula_stays_text_in_the_store(name, ask, store):
    problem = ag.Problem(halved, [0] * 12, 1, vectorized=True, name=name, front=np.eye(3))
    ask(problem)
    (path,) = store.local.glob("*.gz")
    assert f",'{name}," in gzip.decompress(path.read_bytes()).decode()
    problem.name = f"'{name}"
    ask(problem)
    assert set(store.read()["problem"]) == {name, f"'{name}"}


def test_the_store_leaves_a_readers_files_alone(ask, store):
    runs = ask()
    store.published.mkdir()
    files = [folder / "mine.csv.gz" for folder in (store.published, store.local)]
    files.append(store.local / "ad-grmode1star.mine.csv.gz")
    for file in files:
        file.write_bytes(b"")
    store.publish(runs, {})
    store.tidy(["ad-GrMODE1*"])
    assert len(store.read()) == 4 and all(file.exists() for file in files)
