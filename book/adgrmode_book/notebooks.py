"""Execute the notebooks in ``experiments`` into ``book``. Paths are the checkout's."""

import hashlib
import io
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from itertools import groupby
from pathlib import Path
from typing import Any

import nbformat
import papermill
import psutil
from markdown_it import MarkdownIt
from nbclient.exceptions import DeadKernelError
from traitlets.config import Config

from adgrmode import checks
from adgrmode._files import write_atomically
from adgrmode_book import jupyter_kernels, layout
from adgrmode_study import parameters, protocol
from adgrmode_study.running.grids import CampaignError, all_of, is_cached
from adgrmode_study.running.progress import say
from adgrmode_study.running.request import old_runs_wanted
from adgrmode_study.running.store import SUFFIX, Store
from adgrmode_study.running.worker import now

ROOT = Path(__file__).parents[2]
SOURCES, BOOK = ROOT / "experiments", ROOT / "book"
# These start first, so that no core waits for one of them at the end.
_LONGEST = ("grid_settings", "index", "method", "overall", "plus", "readings", "replication")
_LINK = re.compile(r"\[[^]]*\]\(")
_BAR = re.compile(r"\r([^\r\n:]+):[^\r\n]* \d+/(\d+) \[([\d:]+)<")  # title, total, time so far
_WARNING = re.compile(r"^[^\r\n]*Warning: .*", re.MULTILINE)


def names() -> list[str]:
    """The notebooks."""
    return sorted(path.stem for path in SOURCES.glob("*.ipynb"))


def _scratch() -> "tempfile.TemporaryDirectory[str]":
    """A private folder with a short path: that of a socket may have only about 100 bytes."""
    short = len(os.fsencode(tempfile.gettempdir())) <= 70
    return tempfile.TemporaryDirectory(dir=None if short else "/tmp")


@contextmanager
def _no_orphans() -> Iterator[None]:
    """Ctrl-C ends the kernels: a forked one does not hear it, nor one that is starting."""
    before = set(psutil.Process().children(recursive=True))
    try:
        yield
    except KeyboardInterrupt:
        for kernel in set(psutil.Process().children(recursive=True)) - before:
            with suppress(psutil.NoSuchProcess):
                kernel.kill()
        raise


def execute(name: str, typed: dict[str, Any], folder: Path = BOOK, **options: Any) -> Path:
    """Run one notebook with changed parameters. Their names are checked here, their values by it.

    ``options`` go to papermill.
    """
    name = checks.find_name(Path(name).stem, names(), "notebook")
    known = list(papermill.inspect_notebook(SOURCES / f"{name}.ipynb"))
    values = parameters.checked(typed, known, f"{name} parameter")
    with _no_orphans():
        return _execute(name, values, folder, **options)


def _execute(name: str, values: dict[str, Any], folder: Path, **options: Any) -> Path:
    source, target = SOURCES / f"{name}.ipynb", folder / f"{name}.ipynb"
    say(f"== {name}")
    options.setdefault("stderr_file", sys.stderr)
    with _scratch() as scratch:
        sockets = {"transport": "ipc", "ip": str(Path(scratch) / "kernel")}  # opens no TCP port
        notebook = papermill.execute_notebook(
            source,
            None,
            values,
            progress_bar=False,
            record_timing=False,
            kernel_name="python3",
            config=Config(KernelManager=sockets),
            **options,
        )
    layout.arrange(notebook, old_runs_wanted())
    write_atomically(target, nbformat.writes(notebook).encode())
    return target


class _Brief(io.TextIOBase):
    """Passes on a chapter's warnings, and a line for each bar of long work, as bars would mix."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.announced = False

    def write(self, text: str) -> int:
        for warning in _WARNING.findall(text):
            say(warning, always=True)
        for work, total, elapsed in _BAR.findall(text):
            long = elapsed not in ("00:00", "00:01")
            if long and not self.announced:
                say(f"{self.name}: {work} {total} run(s)")
            self.announced = long
        return len(text)


def execute_all(meanwhile: Callable[[], None] | None = None, **options: Any) -> None:
    """Compute the runs that the book lacks, and then run the notebooks side by side."""
    options["extra_arguments"] = ("--ext=adgrmode_book.phones",)
    if not is_cached(protocol.BOOK):
        with all_of(protocol.BOOK):
            pass
    say("The published runs are ready. Code that a chapter defines is run on its first build.")
    ordered = sorted(names(), key=lambda name: name not in _LONGEST)
    with ThreadPoolExecutor(jupyter_kernels.AT_ONCE) as pool, _no_orphans():
        try:
            started = [
                pool.submit(_execute, name, {}, BOOK, stderr_file=_Brief(name), **options)
                for name in ordered
            ]
            if meanwhile:
                meanwhile()
            for future in as_completed(started):
                future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def answer(executed: Path) -> str:
    """What an executed notebook finds, as plain text.

    That is the sentences of the first cells in a row that compute a finding in bold, or else all
    of them. A notebook that computes no sentence answers with its last output.
    """
    cells = [
        [output.data for output in cell.get("outputs", []) if "data" in output]
        for cell in nbformat.read(executed, as_version=4).cells
    ]
    texts = [
        "\n\n".join(data["text/markdown"] for data in cell if "text/markdown" in data)
        for cell in cells
    ]
    if not any(texts):
        return next((cell[-1].get("text/plain", "") for cell in reversed(cells) if cell), "")
    stretches = groupby(texts, key=lambda text: "**" in _LINK.sub("", text))
    finding = "\n\n".join(next((each for is_bold, each in stretches if is_bold), texts))
    return "\n".join(
        "".join("\n" if part.type.endswith("break") else part.content for part in block.children)
        for block in MarkdownIt().parse(finding)
        if block.children
    )


@contextmanager
def fresh(command: str = "book") -> Iterator[None]:
    """Ignore every run stored before now.

    If the work is cut short, the next call for the same ``command`` takes it up.
    """
    if old_runs_wanted():
        raise ValueError("FRESH=1 ignores stored runs and OLD_RUNS=1 asks for them: give one.")
    marker = Store().local / f"fresh-{hashlib.sha256(command.encode()).hexdigest()[:12]}"
    resumed = marker.exists()
    if resumed:
        say(f"Resuming from {marker.read_text()}. To start again, delete {marker}.")
    else:
        write_atomically(marker, now().encode())
    os.environ["ADGRMODE_NOT_BEFORE"] = marker.read_text()
    try:
        yield
    except Exception as error:
        if hasattr(error, "ename") and not _cut_short(error):  # a notebook's own error
            if _stored_since(marker):
                say("Finished runs are stored. Go on without FRESH=1, which would start again.")
            marker.unlink(missing_ok=True)
        elif not (resumed or (_cut_short(error) and _stored_since(marker))):
            marker.unlink(missing_ok=True)
        raise
    finally:
        del os.environ["ADGRMODE_NOT_BEFORE"]
    marker.unlink(missing_ok=True)


def _stored_since(marker: Path) -> bool:
    start = marker.stat().st_mtime
    return any(path.stat().st_mtime >= start for path in marker.parent.glob(f"*{SUFFIX}"))


def _cut_short(error: Exception) -> bool:
    """Whether the machine or the user stopped the work, or runs are left to compute."""
    in_notebook = getattr(error, "ename", "") in ("KeyboardInterrupt", "CampaignError", "OSError")
    return in_notebook or isinstance(error, OSError | CampaignError | DeadKernelError)
