"""Execute the notebooks in ``experiments`` into ``book``. Paths are the checkout's."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import loky
import nbformat
import papermill
from traitlets.config import Config

from adgrmode import checks
from adgrmode._files import write_atomically
from adgrmode.study import parameters, protocol
from adgrmode.study.running.campaign import is_cached
from adgrmode.study.running.progress import say
from adgrmode.study.running.store import Store
from adgrmode.study.running.worker import follow, now

ROOT = Path(__file__).parents[3]
SOURCES, BOOK = ROOT / "experiments", ROOT / "book"
_CHECKS: dict[str, Any] = {
    "algorithms": parameters.algorithm_list,
    "problems": parameters.problem_list,
    "n_obj": parameters.objective_counts,
    "runs": parameters.run_count,
}


def names() -> list[str]:
    """The notebooks, the front page last: it needs the runs of all the others."""
    found = (path.stem for path in SOURCES.glob("*.ipynb"))
    return sorted(found, key=lambda name: (name == "index", name == "replication", name))


def execute(name: str, typed: dict[str, Any], folder: Path = BOOK) -> Path:
    """Run one notebook with changed parameters, which are checked before it starts."""
    name = checks.find_name(Path(name).stem, names(), "notebook")
    source, target = SOURCES / f"{name}.ipynb", folder / f"{name}.ipynb"
    known = list(papermill.inspect_notebook(source))
    values = {
        checks.find_name(key, known, f"{name} parameter"): parameters.scalar(value)
        for key, value in typed.items()
    }
    for key in values.keys() & _CHECKS.keys():
        _CHECKS[key](values[key])
    say(f"== {name}")
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / target.name
        sockets = {"transport": "ipc", "ip": str(Path(scratch) / "kernel")}  # opens no TCP port
        notebook = papermill.execute_notebook(
            source,
            draft,
            values,
            progress_bar=False,
            stderr_file=sys.stderr,
            kernel_name="python3",
            config=Config(KernelManager=sockets),
        )
    notebook.metadata.pop("papermill")  # it holds this machine's paths
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.metadata.tags.append("hide-input")
            cell.metadata.mystnb = {"code_prompt_show": "Show the changed parameters"}
        elif "parameters" in cell.metadata.get("tags", []):
            cell.metadata.mystnb = {"code_prompt_show": "Show the parameters"}
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    write_atomically(target, nbformat.writes(notebook).encode())
    return target


def execute_all() -> None:
    """Run every notebook: side by side if the book's runs are cached, else one at a time.

    Notebooks that compute would repeat each other's runs, and disturb the timed ones.
    """
    alone = ["runtime"] if is_cached(protocol.BOOK) else names()
    for name in alone:
        execute(name, {})
    pool = loky.ProcessPoolExecutor(
        min(loky.cpu_count(), 4), initializer=follow, initargs=(os.getpid(),)
    )
    try:
        for future in [pool.submit(execute, name, {}) for name in names() if name not in alone]:
            future.result()
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


@contextmanager
def fresh() -> Iterator[None]:
    """Ignore every run stored before now. If interrupted, the next call takes up the work."""
    marker = Store().local / "fresh-since"
    if not marker.exists():
        write_atomically(marker, now().encode())
    os.environ["ADGRMODE_NOT_BEFORE"] = marker.read_text()
    try:
        yield
    finally:
        del os.environ["ADGRMODE_NOT_BEFORE"]
    marker.unlink(missing_ok=True)
