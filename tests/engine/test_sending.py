"""Workers get the plain data of the caller's modules, and are refused if they need more."""

import functools
import importlib
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import adgrmode as ag
from adgrmode.engine._sending import dumps, pack

BRIDGE = """
import importlib, os, pathlib, tempfile
import numpy as np
import steel
from steel import SHARED

LOAD, __MARGIN, TABLE, PLACE = 1, 1, np.ones(2), pathlib.Path("a")
SETTINGS = {"wind": [1], "gone": 1}
SCRATCH, LOG = tempfile.mkdtemp(dir=os.path.dirname(__file__)), f"log-{os.getpid()}"
TAIL = TABLE[1:]
USUAL = CHOSEN = np.ones(1)
NOISE = np.random.default_rng()

class Deck:
    rate = 1

def values(settings=SETTINGS):
    import soil
    return [
        LOAD, __MARGIN, TABLE[0], settings["wind"][0], len(SETTINGS), str(PLACE), CHOSEN[0],
        steel.GRADE, SHARED[0], soil.DEPTH, importlib.import_module("air").HEAT,
        os.path.basename(os.getcwd()),
    ]

def private():
    TABLE[1] = 7
    return SCRATCH, LOG, TAIL[0], USUAL[0]
def simulate(x): return x[0], Deck.rate * LOAD * (1 - x[0] + x[1])
def noisy(x): return x + NOISE.random(2)
"""
MODULES = {"bridge": BRIDGE, "steel": "GRADE = 1\nSHARED = [1]", "soil": "DEPTH = 1"}
MODULES |= {"air": "HEAT = 1", "unrelated": "import sys\nsys.unrelated = True"}
TINY = {"pop_size": 4, "generations": 0, "seed": 1, "progress": False}


@pytest.fixture
def bridge(tmp_path, monkeypatch):
    for name, text in MODULES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("bridge")
    for name in MODULES:
        sys.modules.pop(name, None)


def elsewhere(function):
    """What a function returns in a fresh process."""
    code = "import sys; from adgrmode.engine._sending import unpack\n"
    code += "print(unpack(sys.stdin.buffer.read())()); assert not hasattr(sys, 'unrelated')"
    options = {"input": pack(function), "capture_output": True, "cwd": "/"}
    done = subprocess.run([sys.executable, "-c", code], **options)
    assert not done.returncode, done.stderr.decode()
    return done.stdout.decode().strip()


def test_plain_data_travels_and_keeps_its_views(bridge, tmp_path, monkeypatch):
    importlib.import_module("unrelated")
    before = bridge.values()
    bridge.LOAD = bridge.TABLE[0] = bridge.SETTINGS["wind"][0] = 2
    vars(bridge)["__MARGIN"] = bridge.steel.GRADE = bridge.SHARED[0] = 2
    bridge.PLACE, bridge.CHOSEN = tmp_path, np.full(1, 2.0)
    del bridge.SETTINGS["gone"]
    sys.modules["soil"].DEPTH = sys.modules["air"].HEAT = 2
    monkeypatch.chdir(tmp_path)
    here = bridge.values()
    assert all(a != b for a, b in zip(before, here, strict=True))
    report = elsewhere(lambda: "|".join(map(str, [bridge.values(), *bridge.private()])))
    there, scratch, log, *shared = report.split("|")
    assert there == str(here) and shared == ["7.0", "1.0"]
    assert os.path.isdir(scratch) and scratch != bridge.SCRATCH and log != bridge.LOG


def test_a_cached_function_of_a_script_travels():
    @functools.lru_cache(maxsize=3)
    def fibonacci(n):
        return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

    copy = pickle.loads(dumps(fibonacci))
    assert copy(10) == 55 and copy.cache_info().maxsize == 3


def test_workers_that_lack_a_value_are_refused_before_it_is_kept(bridge, tmp_path):
    bridge.Deck.rate, file = 2, tmp_path / "run.npz"
    problem = ag.Problem(bridge.simulate, [0, 0], 1)
    with pytest.raises(ValueError, match=r"a worker got .* functools\.partial"):
        ag.minimize(problem, workers=1, checkpoint=file, **TINY)
    resumed = ag.minimize(problem, checkpoint=file, **TINY).population
    assert np.array_equal(resumed.F, problem.evaluate(resumed.X))


def test_a_noisy_function_goes_on(bridge):
    assert ag.minimize(ag.Problem(bridge.noisy, [0, 0], 1), workers=1, **TINY).evaluations == 4


def test_workers_give_the_serial_run(bridge):
    bridge.LOAD, last = 5, {}

    def f(x):
        last["stress"] = x[1]
        return bridge.simulate(x)

    problem = ag.Problem(f, [0, 0], [1, 1], constraints=lambda x: last["stress"] - 0.5)
    size = {"pop_size": 8, "generations": 2, "seed": 1, "history": True, "progress": False}
    here = ag.minimize(problem, **size).history
    assert here["f2"].max() > 2 and here.equals(ag.minimize(problem, workers=1, **size).history)

    def copying(function, points):
        return map(pickle.loads(pickle.dumps(function)), points)

    assert np.array_equal(here["g1"], ag.minimize(problem, map=copying, **size).history["g1"])


def test_a_later_import_searches_the_folder_that_the_caller_has_moved_to(tmp_path, monkeypatch):
    (tmp_path / "late.py").write_text("LOAD = 5")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path, ""])

    def f(x):
        import late

        return x[0], late.LOAD

    size = {"pop_size": 4, "generations": 0, "progress": False}
    assert ag.minimize(ag.Problem(f, [0], [1]), workers=1, **size).F[0, 1] == 5
