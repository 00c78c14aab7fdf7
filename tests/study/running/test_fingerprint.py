"""Fingerprints ignore what cannot change a run, and nothing else."""

import ast
import inspect
import json
import random
import subprocess
import sys
from pathlib import Path
from types import CodeType, ModuleType

import pytest
from adgrmode_study.running.fingerprint.program import Program, short_hash

import adgrmode as ag
from adgrmode_study.running import fingerprint
from adgrmode_study.running.planning import make_cells

TOY = {
    "toy.__init__": "from toy.other import idle",
    "toy.run": '''
"""A module."""
import warnings
import numpy as np
from dataclasses import dataclass
from typing import ClassVar
from toy import tools
from .tools import check, LIMIT

@dataclass
class Runner:
    size: int = 3
    """A field."""
    title: ClassVar[str] = "a name"

    def __repr__(self): return "a runner"

    def go(self, x: float, mode="fast lane") -> float:
        y: float = tools.double(x)  # a comment
        check(y, "the reason")
        message = f"{y!r:>{x}.3f} is " "large"
        if y > LIMIT:
            warnings.warn(message, RuntimeWarning)
            print(f"a remark {y}".strip())
        label = f"é{y:{x}}" "-" f"{x=}"
        return np.sum(y) + max(x, 1.0), label
''',
    "toy.tools": """
LIMIT = 5
TABLE = {}
TABLE["k"] = 7
def _factor(): return 2
def double(x): return x * _factor()
def unused(x): return x - 11
def check(value, why):
    hint = f" because {why}" if value else "."
    if value < 0:
        raise ValueError("It is negative" + hint)
""",
    "toy.other": "import toy.tools\ndef idle(): return 13\n@register(17)\ndef hook(): return 19",
}


def stamp(old="", new="", sources=TOY):
    assert any(old in text for text in sources.values())
    edited = {name: text.replace(old, new).encode() for name, text in sources.items()}
    return short_hash(repr(Program(edited).reached([], "toy.run.Runner")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("A module.", "Prose."),
        ("A field.", ""),
        ("# a comment", ""),
        ("x: float", "x: int"),
        ("-> float", ""),
        ("y: float =", "y ="),
        ("size: int", "size: 'float'"),
        ("max(x, 1.0)", "max(\n(x), 1.00,\n)"),
        ('"fast lane"', "'fast ' 'lane'"),
        ("import warnings", "import os, warnings"),
        ("It is negative", "It is below zero"),
        ('"It is negative"', 'f"{value} is negative"'),
        ("because", "since"),
        ("the reason", "another reason"),
        ("large", "big"),
        ("a remark", "another"),
        ("a runner", "a walker"),
        ("11", "12"),
        ("13", "14"),
    ],
)
def test_what_does_not_count(old, new):
    assert stamp(old, new) == stamp()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1.0", "1"),
        ("size: int", "size"),
        ("ClassVar[str]", "str"),
        ("a name", "another name"),
        ("fast lane", "slow lane"),
        ('"-"', '"+"'),
        ("import numpy as", "import cupy as"),
        ("LIMIT = 5", "LIMIT = 6"),
        ("LIMIT = 5", "LIMIT = 5\nLIMIT = 6"),
        ("return 2", "return 3"),
        ("= 7", "= 8"),
        ("17", "18"),
        ("19", "20"),
        ("value < 0", "value <= 0"),
        ("ValueError", "TypeError"),
        ("RuntimeWarning", "UserWarning"),
        ("@dataclass", "def max(a, b): return a\n@dataclass"),
        ("import toy.tools", "import toy.tools\ntoy.tools.LIMIT = 9"),
    ],
)
def test_what_counts(old, new):
    assert stamp(old, new) != stamp()


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("tools.double(x)", "getattr(tools, mode)(x)", "11"),
        ("x * _factor()", "globals()[x]()", "11"),
        ("tools.double(x)", "import_module('toy.other')", "13"),
        ("from toy import tools", "from toy.other import *", "13"),
        ("from toy import tools", "from toy import moved_away as tools", "13"),
        ("        check(y,", "        from toy import idle\n        check(y,", "13"),
        ("    if value < 0", "    if why == value", "the reason"),
        ("    if value < 0", "    if hint", "the reason"),
        ("1.0), label", "1.0), message", "large"),
        ("print(f", "return (f", "a remark"),
        ("def go(self,", "def go(self, check,", "the reason"),
    ],
)
def test_what_comes_to_count(old, new, word):
    sources = {name: text.replace(old, new) for name, text in TOY.items()}
    assert stamp(word, "99", sources) != stamp(sources=sources)


def pythons():
    found = Path.home().glob(".pyenv/versions/3.1[1-9].*/bin/python")
    return [sys.executable, *sorted(map(str, found))]


@pytest.mark.parametrize("python", pythons(), ids=lambda path: Path(path).parts[-3])
def test_every_python_gives_the_same(python):
    code = f"""
import json, sys, types
for name in ("", ".study", ".study.running", ".study.running.fingerprint"):  # without NumPy
    sys.modules["adgrmode" + name] = module = types.ModuleType("adgrmode" + name)
    module.__path__ = [{str(fingerprint._PACKAGE)!r} + name.replace(".", "/")]
from adgrmode_study.running.fingerprint.program import *
for sources, root in json.load(sys.stdin):
    program = Program({{name: text.encode() for name, text in sources.items()}})
    print(short_hash(repr(program.reached([], root))))
"""
    package = {f"p.m{n}": text.decode() for n, text in enumerate(fingerprint._LOADED.values())}
    asked = json.dumps([(TOY, "toy.run.Runner"), (package, "<all>")])
    said = subprocess.check_output([python, "-B", "-c", code], input=asked, text=True).split()
    here = Program({name: text.encode() for name, text in package.items()}).reached([], "<all>")
    assert said == ["7cd86bc16880", short_hash(repr(here))]


def used_by(thing, found):
    """The package's functions and classes that compiled code names, with no syntax tree."""
    thing = inspect.unwrap(getattr(thing, "py_func", getattr(thing, "_defn", thing)))
    if not (inspect.isfunction(thing) or inspect.isclass(thing)) or thing in found:
        return found
    if not thing.__module__.startswith("adgrmode."):
        return found
    if f"{thing.__module__}.".startswith(fingerprint._BYSTANDERS):  # shown never to be executed
        return found
    found.add(thing)
    if inspect.isclass(thing):
        named = [*thing.__bases__, *(getattr(v, "fget", v) for v in vars(thing).values())]
    else:
        codes = [thing.__code__]
        for code in codes:
            codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        names = {name for code in codes for name in code.co_names}
        named = [thing.__globals__.get(name) for name in names]
        ours = [m for m in named if isinstance(m, ModuleType) and "adgrmode" in m.__name__]
        named += [vars(module).get(name) for module in ours for name in names]
    for each in named:
        used_by(each, found)
    return found


def test_a_cell_covers_all_that_its_code_names():
    algorithms = {type(a): a for a in ag.ALGORITHMS.values()}.values()
    for cell in make_cells(list(algorithms), "DTLZ7-k10, WFG1, PVD-unit", 3):
        found = set()
        for root in (type(cell.algorithm), type(cell.problem), ag.minimize, ag.hypervolume):
            used_by(root, found)
        names = {f"{x.__module__}.{x.__qualname__.partition('.')[0]}" for x in found}
        names = {name for name in names if "__" not in name}  # made by dataclasses
        assert len(names) > 50 and names <= fingerprint.manifest(*cell._roots).keys()


def test_a_cell_leaves_out_other_algorithms_and_problems():
    (cell,) = make_cells("SRA", "DTLZ2", 3)
    names = " ".join(fingerprint.manifest(*cell._roots))
    assert not [word for word in ("MODE", "wfg", "GTD", "kernels.grid", "<all>") if word in names]


def test_a_table_entry_that_wraps_another_class_counts_it():
    text = "class A: x = 1\nclass B: x = 2\nclass Wrap: pass\n"
    text += "T = {'b': B, 'w': lambda: Wrap(A())}\ndef run(name): return T[name]()"
    reached = Program({"m": text.encode()}, tables=["m.T"]).reached(["m.Wrap"], "m.run")
    assert "m.A" in reached and "m.B" not in reached


def test_any_number_in_a_reached_definition_counts():
    (cell,) = make_cells("ad-GrMODE+", "WFG9", 3)
    before, sites = fingerprint.manifest(*cell._roots), []
    for path, text in sorted(fingerprint._LOADED.items()):
        module = ".".join(path.relative_to(fingerprint._PACKAGE.parent).with_suffix("").parts)
        for top in ast.parse(text).body if "kernels" in module else ():
            if f"{module}.{getattr(top, 'name', '')}" in before:
                numbers = (n for n in ast.walk(top) if isinstance(n, ast.Constant))
                sites += [(path, n) for n in numbers if type(n.value) in (int, float)]
    for path, node in random.Random(1).sample(sites, 8):
        lines = fingerprint._LOADED[path].splitlines(keepends=True)
        line = lines[node.lineno - 1]
        lines[node.lineno - 1] = line[: node.col_offset] + b"987" + line[node.end_col_offset :]
        program = fingerprint._program(fingerprint._LOADED | {path: b"".join(lines)})
        assert fingerprint._reached(program, cell._roots) != before
