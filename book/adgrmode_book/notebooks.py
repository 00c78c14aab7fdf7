"""Execute the notebooks in ``experiments`` into ``book``. Paths are the checkout's."""

import hashlib
import io
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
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
from adgrmode_study.running.grids import CampaignError, all_of
from adgrmode_study.running.progress import say
from adgrmode_study.running.request import old_runs_wanted
from adgrmode_study.running.store import SUFFIX, Store
from adgrmode_study.running.worker import now

ROOT = Path(__file__).parents[2]
SOURCES, BOOK = ROOT / "experiments", ROOT / "book"
_LINK = re.compile(r"\[[^]]*\]\(")
_BAR = re.compile(r"\r[^\r\n]*")
_SLOW_BAR = re.compile(r"\[(?!00:0[0-2])[\d:]+<")  # one that has run for three seconds
_WARNING = re.compile(r"^[^\r\n]*Warning: .*\n?", re.MULTILINE)


def names() -> list[str]:
    """The notebooks, the front page last: it needs the runs of all the others."""
    found = (path.stem for path in SOURCES.glob("*.ipynb"))
    return sorted(found, key=lambda name: (name == "index", name == "replication", name))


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
    """Run one notebook with changed parameters, which are checked before it starts.

    ``options`` go to papermill.
    """
    name = checks.find_name(Path(name).stem, names(), "notebook")
    known = list(papermill.inspect_notebook(SOURCES / f"{name}.ipynb"))
    values = parameters.checked(typed, known, f"{name} parameter")
    with _no_orphans():
        return _execute(name, values, folder, **options)


def _execute(name: str, values: dict[str, Any], folder: Path, **options: Any) -> Path:
    source, target = SOURCES / f"{name}.ipynb", folder / f"{name}.ipynb"
    over_a_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    say(f"{over_a_bar}== {name}")
    options.setdefault("stderr_file", sys.stderr)
    with _scratch() as scratch:
        sockets = {"transport": "ipc", "ip": str(Path(scratch) / "kernel")}  # opens no TCP port
        notebook = papermill.execute_notebook(
            source,
            None,
            values,
            progress_bar=False,
            kernel_name="python3",
            config=Config(KernelManager=sockets),
            **options,
        )
    layout.arrange(notebook, old_runs_wanted())
    write_atomically(target, nbformat.writes(notebook).encode())
    return target


class _Brief(io.TextIOBase):
    """Passes on a chapter's warnings, and the bar of any long work, one chapter's at a time."""

    def __init__(self, line: threading.Lock) -> None:
        self.line = line
        self.has_line = False

    def write(self, text: str) -> int:
        shown = _WARNING.findall(text)
        for bar in _BAR.findall(text):
            if not self.has_line and _SLOW_BAR.search(bar):
                self.has_line = self.line.acquire(blocking=False)
            if self.has_line and bar.isspace():  # it wipes itself out when it is done
                shown.append(f"{bar}\r")
                self.has_line = False
                self.line.release()
            elif self.has_line:
                shown.append(bar)
        print(*shown, sep="", end="", file=sys.stderr, flush=True)
        return len(text)


def execute_all(**options: Any) -> None:
    """Compute the runs that the book lacks, and then run the notebooks side by side."""
    options["extra_arguments"] = ("--ext=adgrmode_book.phones",)
    line = threading.Lock()
    with ThreadPoolExecutor(jupyter_kernels.AT_ONCE) as pool, all_of(protocol.BOOK), _no_orphans():
        try:
            started = [
                pool.submit(_execute, name, {}, BOOK, stderr_file=_Brief(line), **options)
                for name in names()
            ]
            for future in as_completed(started):
                future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def answer(executed: Path) -> str:
    """What an executed notebook finds, as plain text.

    That is the sentences of the first cell that computes a finding in bold, or else all of them.
    A notebook that computes no sentence answers with its last output.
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
    finding = next((text for text in texts if "**" in _LINK.sub("", text)), "\n\n".join(texts))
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
            marker.unlink(missing_ok=True)
            say("Finished runs are stored. Go on without FRESH=1, which would start again.")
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
