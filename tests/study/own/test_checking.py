"""A worker's run of a reader's code counts only once this process has repeated one."""

import importlib
import sqlite3
import sys
from pathlib import Path

import numpy as np
import pytest

import adgrmode as ag
from adgrmode_study import Store, run_grid
from adgrmode_study.running import executors

MODEL = """
import numpy as np
import adgrmode as ag

LOAD, SEEDED, SOLVER = 1, np.random.default_rng(0), None

class Deck:
    rate = 1

def plain(x): return x[0], LOAD * (1 - x[0])
def changed(x): return x[0], Deck.rate * (1 - x[0])
def set_up(x): return x[0], 1 - SOLVER(x[0])
def stateful(x): return x[0], 1 - x[0] + SEEDED.random()
"""
TINY = {"runs": 4, "pop_size": 4, "generations": 1}


@pytest.fixture
def model(tmp_path, monkeypatch):
    Path("checked_model.py").write_text(MODEL)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("checked_model")
    del sys.modules["checked_model"]


def posed(function, name=None):
    return ag.Problem(function, [0], [1], front=[[0, 9], [1, 0]], name=name)


def test_each_cell_that_a_worker_cannot_repeat_runs_here(model, capsys):
    model.LOAD, model.Deck.rate, model.SOLVER = 2, 3, abs
    database = sqlite3.connect(":memory:")

    def unsendable(x):
        return x[0], database.execute("select 1").fetchone()[0] - x[0]

    problems = list(map(posed, [model.plain, model.changed, model.set_up, unsendable]))
    runs = run_grid("SRA", [*problems, posed(model.stateful)], **TINY, workers=1)
    said = [line for line in capsys.readouterr().err.splitlines() if "in this process" in line]
    kept_here = sorted(line.split()[3] for line in said)
    assert kept_here == ["changed,", "set_up,", "stateful,", "unsendable,"]
    size = {"pop_size": 4, "generations": 1, "progress": False}
    true = [
        ag.igd(ag.minimize(problem, "SRA", seed=seed, **size).F, problem)
        for problem in problems
        for seed in range(1, 5)
    ]
    assert runs["igd"][:16].tolist() == true and len(runs) == 20
    assert sorted(Store().read()["igd"]) == sorted(runs["igd"])


def test_a_clusters_workers_get_the_same_check(model, capsys):
    from distributed import LocalCluster

    model.LOAD, model.Deck.rate = 2, 2
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster:
        problems = [posed(model.plain), posed(model.changed)]
        runs = run_grid("SRA", problems, **TINY, scheduler=cluster.scheduler_address)
    assert runs["digest"][:4].tolist() == runs["digest"][4:].tolist()
    assert capsys.readouterr().err.count("in this process") == 1


def test_short_work_starts_no_worker_unless_the_problem_is_untried(monkeypatch):
    class Mine(ag.AdGrMODE):
        pass

    problem = posed(lambda x: (x[0], 1 - x[0]))
    first = run_grid("SRA", problem, **TINY)
    monkeypatch.setattr(executors.Processes, "submit", None)
    assert run_grid("SRA", problem, **TINY)["digest"].equals(first["digest"])
    assert np.isfinite(run_grid([Mine, "SRA"], "DTLZ2", 3, **TINY)["igd"]).all()
    with pytest.raises(TypeError, match="not callable"):
        run_grid("VaEA", problem, **TINY)
