"""Workers have the code and the values that the caller has."""

import importlib
import os
import pickle
import sqlite3
import subprocess
import sys

import numpy as np
import pytest

import adgrmode as ag
from adgrmode.engine._sending import pack

BRIDGE = """
import dataclasses, enum, functools, os, tempfile, threading, typing
import numpy as np
import steel
from steel import SHARED

LOAD, __MARGIN, TABLE = 1, 1, np.ones(2)
SETTINGS = {"wind": 1, "gone": 1, "lock": threading.Lock()}
SCRATCH, LOG = tempfile.mkdtemp(dir=os.path.dirname(__file__)), f"log-{os.getpid()}"
Wood = enum.Enum("Wood", "oak pine")

class Size(typing.NamedTuple):
    span: int = 1

@dataclasses.dataclass
class Deck:
    rate = 1
    layers: list = dataclasses.field(default_factory=list)
    @property
    def weight(self): return self.rate
    @staticmethod
    def paint(): return 1

class Solver:
    def __init__(self): self.steps, self.lock = 1, threading.Lock()

def counted(function):
    factor = 1
    @functools.wraps(function)
    def wrapper(): return factor * function()
    return wrapper

@counted
def snow(): return 1
@functools.cache
def rain(): return LOAD
def ice(depth=1): return depth * ice.grip
ice.grip = 1
def sun(): return 1
SOLVER, SIZE, WOOD = Solver(), Size(), Wood.oak
get_last = lambda: LAST

def values():
    import soil
    global LAST
    LAST = LOAD
    return [
        LOAD, __MARGIN, TABLE[0], SETTINGS["wind"], len(SETTINGS), Deck().weight, Deck.paint(),
        SOLVER.steps, snow(), rain(), ice(), sun(), SIZE.span, WOOD.value, steel.GRADE,
        SHARED is steel.SHARED and SHARED[0], soil.DEPTH, importlib.import_module("air").HEAT,
        get_last(), os.environ["BRIDGE_TOLL"], os.path.basename(os.getcwd()), installed.LIMIT,
    ]

def private(): return SCRATCH, LOG
def simulate(x): return x[0], LOAD * (1 - x[0] + x[1])
import importlib, installed
"""
MODULES = {"bridge": BRIDGE, "steel": "GRADE = 1\nSHARED = [1]", "soil": "DEPTH = 1"}
MODULES |= {"air": "HEAT = 1", "site-packages/installed": "LIMIT = 1"}


@pytest.fixture
def bridge(tmp_path, monkeypatch):
    (tmp_path / "site-packages").mkdir()
    for name, text in MODULES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    monkeypatch.setenv("BRIDGE_TOLL", "1")
    yield importlib.import_module("bridge")
    for name in MODULES:
        sys.modules.pop(name.rpartition("/")[2], None)


def elsewhere(function):
    """What a function returns in a fresh process, which has the environment of this one's start."""
    code = "import sys; from adgrmode.engine._sending import unpack\n"
    code += f"sys.path[:0] = {sys.path[:2]!r}; print(unpack(sys.stdin.buffer.read())())"
    environment = os.environ | {"BRIDGE_TOLL": "1"}
    options = {"input": pack(function), "capture_output": True, "env": environment, "cwd": "/"}
    done = subprocess.run([sys.executable, "-c", code], **options)
    return done.stdout.decode().strip() or done.stderr.decode()


def test_every_kind_of_setting_travels(bridge, tmp_path, monkeypatch):
    before = bridge.values()
    bridge.LOAD, bridge.TABLE[0], bridge.SETTINGS["wind"], bridge.Deck.rate = 2, 2, 2, 2
    vars(bridge)["__MARGIN"] = bridge.SOLVER.steps = bridge.steel.GRADE = bridge.SHARED[0] = 2
    del bridge.SETTINGS["gone"]
    bridge.Deck.paint, bridge.sun = staticmethod(lambda: 2), lambda: 2
    bridge.snow.__closure__[0].cell_contents = bridge.ice.grip = bridge.installed.LIMIT = 2
    bridge.ice.__defaults__, bridge.SIZE, bridge.WOOD = (2,), bridge.Size(2), bridge.Wood.pine
    sys.modules["soil"].DEPTH = sys.modules["air"].HEAT = 2
    bridge.rain.cache_clear()
    monkeypatch.setenv("BRIDGE_TOLL", "2")
    monkeypatch.chdir(tmp_path)
    here = bridge.values()
    assert all(a != b for a, b in zip(before, here, strict=True))
    del bridge.LAST
    report = elsewhere(lambda: "|".join(map(str, [bridge.values(), *bridge.private()])))
    there, scratch, log = report.split("|")
    assert there == str(here)
    assert os.path.isdir(scratch) and scratch != bridge.SCRATCH and log != bridge.LOG


def test_a_file_edited_since_its_import_runs_as_loaded_or_is_refused(bridge, tmp_path):
    here, file = bridge.values(), tmp_path / "bridge.py"
    edited = BRIDGE.replace("return 1", "return 77").replace(
        "LOAD, __MARGIN, TABLE = 1,", "LOAD, __MARGIN, TABLE = 77,"
    )
    file.write_text(
        edited.replace("    rate = 1", "    def __getattribute__(self, name): return 77")
    )
    assert elsewhere(bridge.values) == str(here)
    file.write_text(BRIDGE.replace("def sun(", "def moon("))
    assert "bridge.py was edited after its import" in elsewhere(bridge.values)


def test_what_cannot_travel_is_named(bridge):
    bridge.DATABASE = sqlite3.connect(":memory:")
    with pytest.warns(RuntimeWarning, match="bridge.DATABASE cannot be pickled"):
        pack(bridge.simulate)
    bridge.DATABASE.close()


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
