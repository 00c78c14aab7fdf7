import shutil
import subprocess
import sys
from pathlib import Path

import adgrmode


def test_a_cached_kernel_follows_an_edit_to_one_it_calls(tmp_path):
    package = tmp_path / "adgrmode"
    shutil.copytree(Path(adgrmode.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    code = "from adgrmode.kernels import grid, rng; import numpy as np\n"
    code += "print(grid.cell_mates(rng.stream(1), np.zeros(9, int)).max())"

    def largest_mate():
        return int(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path))

    assert largest_mate() > 0
    source = package / "kernels" / "rng.py"
    source.write_text(source.read_text().replace("return int(uniform(rng) * n)", "return 0"))
    assert largest_mate() == 0
