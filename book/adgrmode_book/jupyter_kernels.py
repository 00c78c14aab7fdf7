"""Jupyter kernels that start at once: each is a fork of one process that has done the imports.

Importing the study, fingerprinting its source and parsing the published runs take longer than most
notebooks do. The kernels are IPython's own, and share nothing after the fork.
"""

import asyncio
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

import loky
import pandas as pd
import psutil
from jupyter_client import AsyncKernelManager, LocalProvisioner

from adgrmode_study import protocol
from adgrmode_study.running.cells import named_problem
from adgrmode_study.running.executors import MAY_FORK
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.store import Store

AT_ONCE = min(loky.cpu_count() + 1, 6)  # for the book: one spare, while another starts or ends
_IMPORTED = ("figures", "tables", "narrative")  # of `showing`, and with them SciPy and matplotlib


class _Fork(LocalProvisioner):
    """A kernel that is not our child, so it is watched by its process id."""

    process: Any
    server: Connection
    turn = threading.Lock()

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        try:
            with self.turn:
                self.server.send((cmd[cmd.index("-f") :], options["env"]))
                self.process = psutil.Process(self.server.recv())
        except (EOFError, ConnectionError):
            raise RuntimeError("The process that starts the kernels has ended.") from None
        return self.connection_info

    async def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self.process and self.process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    async def wait(self) -> int:
        while await self.poll() is None:
            await asyncio.sleep(0.02)
        self.process = None
        return 0

    async def send_signal(self, signum: int) -> None:
        with suppress(psutil.NoSuchProcess):
            if self.process and signum != signal.SIGINT:  # a shutdown's, which finds it idle
                self.process.send_signal(signum)


@contextmanager
def forking(at_once: int) -> Iterator[type[AsyncKernelManager]]:
    """A manager for papermill's kernels, of which ``at_once`` share the cores.

    They are copies of this process as it is now, so it must be a command that has only done its
    imports: no threads, and no pyplot. The kernels and their workers end with the block.
    """
    if sys.platform != "linux":  # macOS's own libraries do not survive a fork
        yield AsyncKernelManager
        return
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.get_context("fork").Process(
        target=_serve, args=(theirs, ours, at_once)
    )
    server.start()
    theirs.close()

    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            super().__init__(**options)
            self.provisioner = fork = _Fork(parent=self, kernel_spec=self.kernel_spec)
            fork.server = ours

        async def shutdown_kernel(  # type: ignore[override]
            self, now: bool = False, restart: bool = False
        ) -> None:
            # Asked politely, it waits for seconds on the helper processes of its worker pool.
            await super().shutdown_kernel(now=True, restart=restart)

    assert server.pid
    try:
        yield Manager
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM)
        server.terminate()  # it may not yet lead a group
        server.join()


def _prepare(at_once: int) -> None:
    """Do once what every kernel would."""
    defaults = {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # as a kernel would set it
        "ADGRMODE_WORKERS": str(max(1, loky.cpu_count() // at_once)),
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or the debugger, which is not used, gives advice
        MAY_FORK: "1",
    }
    os.environ.update(defaults | os.environ)
    gc.disable()  # imports make no garbage
    for name in _IMPORTED:
        import_module(f"adgrmode_study.showing.{name}")
    import_module("ipykernel.debugger")
    if at_once > 1:  # all three are cached
        named_problem("DTLZ2", 3).pareto_front()  # the first compiled kernel sets up Numba
        _ = [cell.code for grid in protocol.BOOK for cell in make_cells(**grid)]
        Store().read(local=False)
    pd.set_option("display.max_columns", 20)  # its default, had it been imported in a kernel
    gc.freeze()  # or every kernel would search all of this for garbage, and so copy it
    gc.enable()


def _serve(orders: Connection, other_end: Connection, at_once: int) -> None:
    """For each order, fork a kernel and answer with its process id."""
    os.setsid()  # Ctrl-C is for the command alone
    other_end.close()
    from ipykernel.kernelapp import IPKernelApp

    _prepare(at_once)
    server = os.getpid()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for a kernel that has ended
    try:
        while True:
            arguments, environment = orders.recv()
            pid = os.fork()
            if pid == 0:  # this is the kernel
                break
            orders.send(pid)
    except (EOFError, ConnectionError):  # the command was killed
        return
    orders.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.environ.update(environment)
    IPKernelApp.launch_instance(arguments, parent_handle=server)
