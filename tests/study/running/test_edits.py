"""Real edits to a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import adgrmode as ag
import adgrmode_study
from adgrmode import _compiling

PACKAGE = Path(ag.__file__).parent
ASK = """
from adgrmode_study import run_grid
ask = lambda: run_grid("MODE", "DTLZ2", 3, 8, pop_size=12, generations=9, workers=1)["hv"]
"""


@pytest.fixture
def python(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "adgrmode", ignore=lambda *_: ["__pycache__"])
    study = tmp_path / "experiments" / "adgrmode_study"
    shutil.copytree(adgrmode_study.__path__[0], study, ignore=lambda *_: ["__pycache__"])
    kernels = str(_compiling._folder("adgrmode.kernels.rng").parent)  # named by their source
    places = {"ADGRMODE_DATA": str(tmp_path), "ADGRMODE_STORE": str(tmp_path / "local")}
    env = os.environ | places | {"NUMBA_CACHE_DIR": kernels, "PYTHONDONTWRITEBYTECODE": "1"}
    env["PYTHONPATH"] = str(study.parent)
    options = {"cwd": tmp_path, "env": env, "capture_output": True, "text": True}
    return lambda code: subprocess.run([sys.executable, "-c", ASK + code], **options)


def edit(name, old, new):
    assert old in (PACKAGE / name).read_text(encoding="utf-8")
    path = f"__import__('pathlib').Path('adgrmode/{name}')"
    return f"{path}.write_bytes({path}.read_bytes().replace(b{old!r}, b{new!r}))\n"


def test_an_edit_while_python_runs_and_after_a_restart(python):
    harmless = edit("minimize.py", "No feasible point", "Nothing feasible")
    harmless += edit("algorithms/sra.py", "n, n)", "n, 9)")
    harmless += edit("algorithms/mode.py", "a reconstruction", "our reconstruction")
    changed = edit("algorithms/mode.py", "r2, 0.5)", "r2, 0.9)")
    session = python(f"print(ask().sum()); {harmless}ask(); {changed}ask()")
    said, error = session.stderr.split("Traceback")
    assert "8 to compute" in said and said.count("to compute") == 1
    assert "mode.py" in error and "Restart Python" in error
    old = python("__import__('os').environ['ADGRMODE_OLD_RUNS'] = '1'; print(ask().sum())")
    assert old.stdout == session.stdout and "8 runs are from other code" in old.stderr
    restarted = python("print(ask().sum())")
    assert "Recomputing 8 stored runs (edited: algorithms.mode), about" in restarted.stderr
    assert float(restarted.stdout) != float(session.stdout)
