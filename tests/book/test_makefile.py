"""The Makefile on a real person's machine, tried on a tiny project that needs no download."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = r"""
import os, zipfile

def build_editable(folder, config_settings=None, metadata_directory=None):
    name, info = "adgrmode-1-py3-none-any.whl", "adgrmode-1.dist-info"
    with zipfile.ZipFile(os.path.join(folder, name), "w") as wheel:
        wheel.writestr("_adgrmode.pth", os.getcwd())
        wheel.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: adgrmode\nVersion: 1\n")
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr(f"{info}/RECORD", "")
    return name
"""
READY = ".venv/installed-book"


def make(folder, *arguments, **variables):
    env = {"PATH": os.environ["PATH"], "PYTHON": sys.executable, "PIP_NO_INDEX": "1"} | variables
    return subprocess.run(["make", *arguments], cwd=folder, env=env, capture_output=True, text=True)


def printed(*command):
    return subprocess.check_output(command, cwd="/", env={}, text=True).strip()


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path.resolve() / "original"
    (folder / "book").mkdir(parents=True)
    for name in ("Makefile", "book/environment.py"):
        shutil.copy(ROOT / name, folder / name)
    files = {"pyproject.toml": PROJECT, "backend.py": BACKEND, "requirements-book.lock": ""}
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def test_a_venv_without_pip_is_mended_and_a_copy_runs_its_own_code(checkout):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", checkout / ".venv"], check=True)
    (checkout / ".venv" / "mine.txt").write_text("mine")
    done = make(checkout, READY)
    assert done.returncode == 0, done.stderr
    copy = checkout.with_name("a copy")
    shutil.copytree(checkout, copy, symlinks=True)
    assert make(copy, READY).returncode == 0
    for folder in (checkout, copy):
        tools = folder / ".venv" / "bin"
        found = printed(tools / "python", "-c", "import backend; print(backend.__file__)")
        assert found == str(folder / "backend.py")
        assert str(folder) in printed(tools / "pip3", "--version")
        assert str(folder) in (tools / "activate").read_text()
        assert make(folder, "--question", READY).returncode == 0
    assert (checkout / ".venv" / "mine.txt").exists()
    assert list(copy.glob(".venv.old-*/.venv/mine.txt"))
    moved = copy.rename(copy.with_name("moved"))
    assert make(moved, "--question", READY).returncode == 1


def test_too_old_a_python_makes_no_venv(checkout):
    old = "import sys; sys.version_info = (3, 9, 2)"
    (checkout / "sitecustomize.py").write_text(old)
    done = make(checkout, READY, PYTHONPATH=str(checkout))
    assert done.returncode and "is Python 3.9, and this needs 3.11" in done.stderr
    assert not (checkout / ".venv").exists()


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 3.9", "is Python 3.9, and this needs 3.11 or later. Delete"),
        ("exit 127", "does not run. Delete"),
        ('[ "$1" = -c ] && echo 3.11', "has no pip"),
    ],
)
def test_a_venv_that_cannot_be_mended_is_named_and_kept(checkout, script, cause):
    stand_in(checkout / ".venv" / "bin" / "python", script)
    done = make(checkout, READY)
    assert done.returncode and cause in done.stderr and "Traceback" not in done.stderr
    assert script in (checkout / ".venv" / "bin" / "python").read_text()


def test_a_conda_prefix_may_have_spaces_and_python_runs_in_utf8(checkout):
    prefix = checkout.with_name("Jo's conda (new)") / "adgrmode"
    (prefix / "conda-meta").mkdir(parents=True)
    says = 'echo "$PYTHONUTF8 ${PATH%%:*} $*"'
    stand_in(prefix / "bin" / "python", f'if [ "$1" = -c ]; then echo 3.11; else {says}; fi')
    done = make(checkout, "verify", CONDA_PREFIX=str(prefix), LC_ALL="C")
    assert done.returncode == 0, done.stderr
    assert f"1 {prefix}/bin -m book.start adgrmode_book.__main__ verify" in done.stdout
    assert (prefix / "installed-book").exists() and not (checkout / ".venv").exists()


def test_clean_removes_what_was_built_and_nothing_else(checkout):
    built = ["book/dtlz.ipynb", "book/_build/html/dtlz.html", "build/nbval/dtlz.ipynb"]
    kept = ["experiments/dtlz.ipynb", "book/thesis.ipynb", "build/notes.txt", "data/local/a.csv"]
    for name in built + kept:
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).touch()
    assert make(checkout, "clean").returncode == 0
    assert [name for name in built + kept if (checkout / name).exists()] == kept
