"""Real edits to a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import adgrmode as ag
from adgrmode.kernels import jit

PACKAGE = Path(ag.__file__).parent
ASK = """
from adgrmode_study import run_grid
ask = lambda: run_grid("MODE", "DTLZ2", 3, 8, pop_size=12, generations=0, workers=1)["hv"]
"""


@pytest.fixture
def python(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "adgrmode", ignore=lambda *_: ["__pycache__"])
    kernels = str(jit._folder("adgrmode.metrics").parent)  # its folders are named by their source
    places = {"ADGRMODE_DATA": str(tmp_path), "ADGRMODE_STORE": str(tmp_path / "local")}
    env = os.environ | places | {"NUMBA_CACHE_DIR": kernels, "PYTHONDONTWRITEBYTECODE": "1"}
    options = {"cwd": tmp_path, "env": env, "capture_output": True, "text": True}
    return lambda code: subprocess.run([sys.executable, "-c", ASK + code], **options)


def edit(name, old, new):
    assert old in (PACKAGE / name).read_text(encoding="utf-8")
    path = f"__import__('pathlib').Path('adgrmode/{name}')"
    return f"{path}.write_bytes({path}.read_bytes().replace(b{old!r}, b{new!r}))\n"


def test_an_edit_while_python_runs_and_after_a_restart(python):
    harmless = edit("optimizer.py", "Call ask()", "Ask") + edit(
        "algorithms/sra.py", "n, n)", "n, 9)"
    )
    changed = edit("study/running/cells.py", "hypervolume(F,", "1 + hypervolume(F,")
    session = python(f"print(ask().max()); {harmless}ask(); {changed}ask()")
    said, error = session.stderr.split("Traceback")
    assert "8 to compute" in said and "all cached" in said and float(session.stdout) < 1
    assert "cells.py" in error and "Restart Python" in error
    old = python("__import__('os').environ['ADGRMODE_OLD_RUNS'] = '1'; print(ask().max())")
    assert old.stdout == session.stdout and "8 runs are from other code" in old.stderr
    restarted = python("print(ask().min())")
    assert "Recomputing 8 stored runs (edited: study.running.cells.Cell), about" in restarted.stderr
    assert float(restarted.stdout) >= 1
