"""The disk cache of kernels, on a small package that holds the real ``jit.py``."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from adgrmode import _compiling
from adgrmode.kernels import jit

FILES = {
    "__init__": "",
    "constants": "HUNDREDS = 100",
    "by_name": "from .jit import kernel\n@kernel\ndef ones(): return 1",
    "by_module": "from .jit import inlined\n@inlined\ndef tens(): return 10",
    "caller": "from toy import by_module\nfrom toy.by_name import ones\n"
    "from .constants import HUNDREDS\nfrom .jit import kernel\n"
    "@kernel\ndef total(): return HUNDREDS + by_module.tens() + ones()",
}
ASK = "from toy.caller import total; print(total(), len(total.stats.cache_hits))"


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    shutil.copy(_compiling.__file__, package)
    source = Path(jit.__file__).read_text(encoding="utf-8")
    (package / "jit.py").write_text(source.replace("adgrmode.", "toy."))
    for name, text in FILES.items():
        (package / f"{name}.py").write_text(text)
    return package


def python(toy, code=ASK, **variables):
    env = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.check_output(command, cwd=toy.parent, env=env | variables, text=True).strip()


def edit(toy, name, old, new):
    (toy / f"{name}.py").write_text(FILES[name].replace(old, new))


def test_without_numbas_compiler_the_cause_is_named(monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with pytest.raises(ImportError, match="unset NUMBA_DISABLE_JIT"):
        jit.kernel(lambda: 1)


def test_a_cached_kernel_follows_whatever_it_imports(toy):
    assert [python(toy), python(toy)] == ["111 0", "111 1"]
    edit(toy, "by_name", "1", "2")
    assert python(toy) == "112 0"
    edit(toy, "by_module", "10", "20")
    assert python(toy) == "122 0"
    edit(toy, "constants", "100", "200")
    assert python(toy) == "222 0"


@pytest.mark.parametrize("writable", ["HOME", "TMPDIR"])
def test_a_package_that_cannot_be_written_to(writable, toy, tmp_path):
    blocked = toy / "__pycache__"
    blocked.touch()  # a file in the folder's place stops root too
    places = {"HOME": str(blocked), "TMPDIR": str(blocked), writable: str(tmp_path)}
    assert python(toy, **places) == "111 0"
    assert list(tmp_path.glob("**/adgrmode*/kernels-*/caller.total*"))
    edit(toy, "by_name", "1", "2")
    assert python(toy, **places) == "112 0"


def test_nowhere_to_write(toy):
    blocked = toy / "__pycache__"
    blocked.touch()
    code = f"import tempfile; tempfile.tempdir = {str(blocked)!r}; {ASK}"
    assert python(toy, code, HOME=str(blocked)) == "111 0"


def test_a_reload_leaves_no_mixed_code_in_the_cache(toy):
    code = "import importlib, pathlib; from toy import caller, by_module as m\n"
    code += "p = pathlib.Path(m.__file__); p.write_text(p.read_text().replace('10', '20'))\n"
    assert python(toy, code + "importlib.reload(m); print(caller.total())") == "121"
    edit(toy, "by_module", "10", "10")
    assert python(toy) == "111 0"


def test_a_kernel_with_no_file(toy):
    assert python(toy, "from toy.jit import kernel; print(kernel(lambda: 3)())") == "3"
