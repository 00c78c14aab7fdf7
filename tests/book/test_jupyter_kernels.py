import os
import subprocess
import sys

import nbformat
import papermill
import psutil
import pytest

from adgrmode_book import jupyter_kernels

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
CELLS = [
    "import pandas as pd\npd.DataFrame([range(1000, 1018)])",
    "import matplotlib.pyplot as plt\nplt.plot([1, 3, 2]);",
    "print(hasattr(pd, 'mark'))\npd.mark = 1",
    "import tempfile, pathlib\nfrom adgrmode_study import Store, run_grid\n"
    "with tempfile.TemporaryDirectory() as empty:\n"
    "    store = Store(*[pathlib.Path(empty)] * 2)\n"
    "    runs = run_grid('ad-GrMODE1*', 'dtlz2', 3, 4, generations=5, store=store)\n"
    "print(*runs['digest'], *runs['hv'])",
]


def outputs(cells, **options):
    page = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    done = papermill.execute_notebook(
        page, None, progress_bar=False, kernel_name="python3", language="python", **options
    )
    shown = (output for cell in done.cells for output in cell.outputs)
    return [output for output in shown if output.get("name") != "stderr"]


def compare():
    """Kernels may be forked only from a process that has done nothing else, so this is a script."""
    with jupyter_kernels.forking(1) as manager:
        ordinary = outputs(CELLS)
        assert "image/png" in ordinary[1].data
        assert outputs(CELLS, kernel_manager_class=manager) == ordinary
        assert outputs(CELLS[:3], kernel_manager_class=manager) == ordinary[:3]  # with no mark
        os.environ["ADGRMODE_NOT_BEFORE"] = "set since"
        asked = ["import os\nprint(os.environ['ADGRMODE_NOT_BEFORE'])"]
        assert outputs(asked, kernel_manager_class=manager)[0].text == "set since\n"
        with pytest.raises(RuntimeError, match="Kernel died"):
            outputs(["import os\nos._exit(1)"], kernel_manager_class=manager)
    assert not psutil.Process().children()


def test_forked_kernels_show_what_an_ordinary_one_does_and_end_with_the_block(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    done = subprocess.run([sys.executable, __file__], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    assert "Debugger" not in done.stderr


if __name__ == "__main__":
    compare()
