"""A module's hash ignores comments, docstrings and layout, and nothing else."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from adgrmode_study.running import fingerprint
from adgrmode_study.running.fingerprint import source_hash

TOY = '''
"""A module."""
import numpy as np

class Runner:
    size: int = 3
    """A field."""

    def go(self, x, mode="fast lane"):
        y = 2 * x  # a comment
        for _ in range(0):
            y += 1
        label = f"é{y:{x}}" "-" f"{x=}"
        return np.sum(y) + max(x, 1.0), label, "#1"
'''


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("A module.", "Prose.", True),
        ('"""A field."""', "", True),
        ("# a comment", "", True),
        ("max(x, 1.0)", "max(\n(x), 1.00,\n)", True),
        ('"fast lane"', "'fast ' 'lane'", True),
        ("1.0", "1", False),
        ("range(0)", "range(False)", False),
        ("size: int", "size", False),
        ("fast lane", "slow lane", False),
        ('"-"', '"+"', False),
        ("#1", "# 1", False),
        ("import numpy", "import cupy", False),
        ("        label =", "            label =", False),
    ],
)
def test_what_counts(old, new, same):
    assert old in TOY and (source_hash(TOY.replace(old, new)) == source_hash(TOY)) == same


def pythons():
    found = Path.home().glob(".pyenv/versions/3.1[1-9].*/bin/python")
    return [sys.executable, *sorted(map(str, found))]


@pytest.mark.parametrize("python", pythons(), ids=lambda path: Path(path).parts[-3])
def test_every_python_gives_the_same(python):
    tree = ast.parse(Path(fingerprint.__file__).read_bytes())
    functions = [ast.unparse(node) for node in tree.body if isinstance(node, ast.FunctionDef)]
    code = "\n".join(  # the functions alone, since another Python has no NumPy
        [
            "from __future__ import annotations",
            "import ast, hashlib, json, sys\nfrom functools import cache",
            *functions,
            "print(*map(source_hash, json.load(sys.stdin)))",
        ]
    )
    hashed = fingerprint.manifest("adgrmode.algorithms.plus", "adgrmode_study.running.scoring")
    sources = [TOY, *(fingerprint._LOADED[name].text.decode() for name in hashed)]
    said = subprocess.check_output([python, "-c", code], input=json.dumps(sources), text=True)
    assert said.split() == [source_hash(TOY), *hashed.values()]
