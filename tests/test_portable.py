"""A seed gives the published bits here, whatever this machine is."""

import ast
import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

import adgrmode as ag
from adgrmode_study import Store
from adgrmode_study.columns import METRICS
from adgrmode_study.running import loop
from adgrmode_study.running.remaking import cell_of

PACKAGE = Path(ag.__file__).parent
ANOTHER_X86 = {
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2",
    "NUMBA_CPU_NAME": "generic",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
}


def test_a_published_run_of_every_algorithm_and_problem():
    runs = Store().read(local=False).query("not timed and n_obj <= 8")
    runs = runs.sort_values("digest", kind="stable")
    runs = runs.assign(name=runs["algorithm"].str.partition(" ")[0])
    sample = runs[~runs.duplicated("name") | ~runs.duplicated("problem")]
    assert set(sample["name"]) >= set(ag.ALGORITHMS) and set(sample["problem"]) == set(ag.PROBLEMS)
    for _, run in sample.iterrows():
        again = cell_of(run).measure(run["seed"])
        assert again["digest"] == run["digest"], run[["algorithm", "problem", "n_obj", "seed"]]
        assert [again[m] for m in METRICS] == pytest.approx(list(run[METRICS]), rel=1e-12, abs=0)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these settings are for x86")
def test_the_same_without_vector_units_and_with_other_rounding():
    test = f"{__file__}::{test_a_published_run_of_every_algorithm_and_problem.__name__}"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    done = subprocess.run(command, env=os.environ | ANOTHER_X86, capture_output=True, text=True)
    assert "1 passed" in done.stdout, done.stdout[-2000:]


def platform_dependent(source):
    """The lines of ``source`` whose last bit is left to a library or to the CPU."""
    rounded = "exp exp2 expm1 log log2 log10 log1p pow power float_power cbrt hypot sin cos tan"
    rounded += " arcsin arccos arctan arctan2 asin acos atan atan2 tanh dot matmul einsum solve inv"
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute):
            library = ast.unparse(node.value) in ("np", "math", "np.linalg")
            suspect = library and node.attr in rounded.split()
        elif isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Pow):
            base, power = (node.left, node.right) if hasattr(node, "left") else (node, node.value)
            exact = isinstance(base, ast.Constant) and base.value in (2, 4)
            exact |= all(ast.unparse(side).isdigit() for side in (base, power))  # Python's ints
            suspect = not (exact or ast.unparse(base) == "-1" or ast.unparse(power) == "2")
        else:
            text = node.value if isinstance(node, ast.Constant) else getattr(node, "arg", None)
            suspect = text in ("fmuladd", "fastmath")
            suspect |= isinstance(getattr(node, "op", None), ast.MatMult)
        if suspect:
            yield node.lineno


def test_the_check_for_platform_dependent_code():
    source = "np.sin(x)\nx ** 0.1\na @ b\nnp.linalg.solve(a, b)\nx ** 2 + np.sqrt(2.0 ** -53)"
    assert sorted(platform_dependent(source + " + 10**9")) == [1, 2, 3, 4]


def test_the_library_holds_none():
    files = [*PACKAGE.rglob("*.py"), Path(loop.__file__)]
    found = [f"{p.name}:{n}" for p in files for n in platform_dependent(p.read_text("utf-8"))]
    assert len(files) > 30 and not found
