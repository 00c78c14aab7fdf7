"""A run is served only to the code that computed it."""

import subprocess
import sys

import pytest

import adgrmode as ag
from adgrmode_book import notebooks, publishing
from adgrmode_study import Store, StoreWarning, make_cells, protocol, run_grid
from adgrmode_study.columns import METRICS
from adgrmode_study.own.stamps import Stamps
from adgrmode_study.running.fingerprint import manifest

GRID = {
    "algorithms": "SRA, MODE",
    "problems": "DTLZ2",
    "n_obj": 3,
    "pop_size": 12,
    "generations": 3,
}
HV, SRA = "kernels.quality", "algorithms.sra"


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return run_grid(**GRID, store=Store(folder / "none", folder))


@pytest.fixture(autouse=True)
def computed(truth, no_workers):
    """The runs that are made, here in this process."""
    return no_workers


def before(store, runs, edited):
    """Store ``runs`` as made before a definition changed, and with another IGD where it counts."""
    stamps = {}
    for cell in make_cells(**GRID):
        hashes, name = manifest(*cell._roots), f"adgrmode.{edited}"
        stamps[cell.code] = f"old{cell.code}" if name in hashes else cell.code
        store._add_manifest(stamps[cell.code], hashes | {name: "earlier"})
    old = runs["code"].map(stamps)
    store.add(runs.assign(code=old, ran_code=old, igd=runs["igd"] + (old != runs["code"])))


def right(runs, truth):
    return runs[["digest", *METRICS]].equals(truth[["digest", *METRICS]])


@pytest.mark.parametrize("seconds", [0.001, 1e6])
def test_runs_are_recomputed_where_an_edit_reaches_whatever_they_cost(
    seconds, store, truth, computed, capsys
):
    before(store, truth.assign(seconds=seconds), SRA)
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 30
    assert f"Recomputing 30 stored runs (edited: {SRA}), about " in capsys.readouterr().err
    assert len(store.read()) == 90  # an edit may be undone


def test_a_run_that_a_release_adopted_is_not_served(store, truth, computed, capsys):
    store.add(truth.assign(ran_code="released", igd=0.0))
    assert right(run_grid(**GRID, store=store), truth) and len(computed) == 60
    assert "their code is not on record" in capsys.readouterr().err


def test_old_runs_are_shown_only_by_name_and_never_restamped(store, truth, computed, monkeypatch):
    before(store, truth[truth["seed"] > 1], SRA)
    monkeypatch.setenv("ADGRMODE_OLD_RUNS", "1")
    with pytest.warns(StoreWarning, match=f"29 runs are from other code .edited: {SRA}"):
        runs = run_grid(**GRID, store=store)
    assert len(computed) == 2 and (runs["igd"] != truth["igd"]).sum() == 29
    stored = store.read()
    assert stored["code"].equals(stored["ran_code"]) and len(stored) == 60
    assert runs["code"].str.startswith("old").sum() == 29
    monkeypatch.setenv("ADGRMODE_OLD_RUNS", "0")
    assert right(run_grid(**GRID, store=store), truth)
    monkeypatch.setenv("ADGRMODE_OLD_RUNS", "perhaps")
    with pytest.raises(ValueError, match="OLD_RUNS must be 1 or 0"):
        run_grid(**GRID, store=store)


def test_publishing_takes_only_todays_runs(store, truth, computed, monkeypatch, tmp_path):
    monkeypatch.setenv("ADGRMODE_DATA", str(tmp_path))
    monkeypatch.delenv("ADGRMODE_STORE", raising=False)
    monkeypatch.setattr(protocol, "BOOK", [GRID, GRID | {"algorithms": "SRA"}])
    monkeypatch.setattr(protocol, "DRAWN", [GRID | {"algorithms": "SRA"}])
    before(store, truth, HV)
    monkeypatch.setenv("ADGRMODE_OLD_RUNS", "1")
    for refusing in (publishing.publish_runs, notebooks.fresh().__enter__):
        with pytest.raises(ValueError, match="OLD_RUNS"):
            refusing()
    monkeypatch.delenv("ADGRMODE_OLD_RUNS")
    assert publishing.publish_runs() == (60, 1) and len(computed) == 60 + 1
    reader = Store(tmp_path / "results", tmp_path / "readers")
    runs = run_grid(**GRID, store=reader)
    assert right(runs, truth) and runs["ran_code"].equals(truth["code"]) and len(computed) == 61
    assert all(map(reader._read_manifest, runs["code"])) and not reader.local.exists()


def own(bend, trap=None, version=None):
    def f(x):
        return x[0], 1 - x[0] ** (3 if x[0] == trap else bend)

    problem = ag.Problem(f, [0], [1], name="../$(a),\n NA", front=[[0, 1], [1, 0]])
    problem.cache_version = version
    return {"algorithms": "SRA", "problems": problem, "runs": 6, "pop_size": 8, "generations": 0}


def test_own_code_is_recomputed_every_time_and_stored_once(store, computed, capsys):
    first = run_grid(**own(1), store=store)
    assert right(run_grid(**own(1), store=store), first)
    assert len(computed) == 12 and len(store.read()) == 6
    assert "your own code has no cache_version" in capsys.readouterr().err


def test_with_a_version_it_is_reused_until_that_or_the_code_changes(store, computed):
    first = run_grid(**own(1, version=1), store=store)
    assert right(run_grid(**own(1, version=1), store=store), first) and len(computed) == 6
    assert right(run_grid(**own(1, version=2), store=store), first) and len(computed) == 12
    trap = ag.Optimizer(ag.Problem(None, [0], [1]), pop_size=8, seed=5).ask()[0, 0]
    edited = run_grid(**own(1, trap, version=2), store=store)
    assert (edited["digest"] != first["digest"]).tolist() == [False] * 4 + [True, False]


NOTEBOOK = """
from dataclasses import dataclass
from functools import cache, cached_property, partial, update_wrapper
import enum
import numba, numpy as np, pandas as pd, threading
import adgrmode as ag

SHIFT, WEIGHTS, LOCK = 101, np.array([102.0]), threading.Lock()
TABLE, KINDS = pd.DataFrame({"a": [103]}), {"oak", "pine", "ash", "104"}

@numba.njit
def compiled(x): return x * 105
@cache
def cached(): return 106
class Model:
    rate = 107
    def __init__(self): self.gain = 108
    @property
    def offset(self): return 109
    def run(self, x): return [x * 110 for _ in range(2)]
    @cached_property
    def mass(self): return 119
model = Model()
wrapped = update_wrapper(partial(pow, 120), pow)
Wood, HIDDEN = enum.Enum("Wood", {"oak": 121}), 122
def f(x, power, default=111):
    with LOCK:
        return model.run(x), SHIFT, WEIGHTS, TABLE, KINDS, compiled(x), cached(), more()
def more(): return wrapped, Wood, globals()["HIDDEN"]

@dataclass(frozen=True)
class Mine(ag.FrontAlgorithm):
    cache_version = "112"
    step: float = 113
    def vary(self, X, F, search): return X * 114
    def truncate(self, F, places, search): return np.arange(places)

unused = 999
problem = ag.Problem(partial(f, power=115), [0], [116], name="p", front=[[0, 117], [1, 0]])
problem.cache_version = 118
"""


def stamp_of(source):
    space = {"__name__": "__main__"}
    exec(source, space)
    return Stamps().of(*make_cells([space["Mine"]()], [space["problem"]]))


def test_the_stamp_sees_every_number_that_own_code_can_reach():
    stamps = {stamp_of(NOTEBOOK.replace(str(number), "7")) for number in range(101, 123)}
    assert len(stamps | {stamp_of(NOTEBOOK)}) == 23
    assert stamp_of(NOTEBOOK.replace("999", "7  # a remark")) == stamp_of(NOTEBOOK)
    assert None not in stamps
    assert stamp_of(NOTEBOOK.replace('cache_version = "112"', "")) is None


def test_what_cannot_be_hashed_is_never_reused(capsys):
    connected = NOTEBOOK.replace("101", "__import__('sqlite3').connect(':memory:')")
    assert stamp_of(connected) is None
    assert "The runs of p are never reused: cannot pickle 'sqlite3" in capsys.readouterr().err


def test_what_the_runs_themselves_change_outdates_nothing(store, computed):
    calls = []
    grid = own(1, version=1)
    grid["problems"].f = lambda x: calls.append(x) or (x[0], 1 - x[0])
    assert right(run_grid(**grid, store=store), run_grid(**grid, store=store))
    assert len(computed) == 6


def test_the_stamp_is_the_same_in_another_process(tmp_path):
    asking = "from adgrmode_study import make_cells\n"
    asking += "from adgrmode_study.own.stamps import Stamps\n"
    script = tmp_path / "mine.py"
    script.write_text(f"{NOTEBOOK}{asking}print(Stamps().of(*make_cells([Mine()], [problem])))")
    first, second = (subprocess.check_output([sys.executable, script]) for _ in range(2))
    assert first == second and first.startswith(b"own-")
