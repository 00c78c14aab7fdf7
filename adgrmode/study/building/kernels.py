"""Jupyter kernels that start at once: each is a fork of one process that has done the imports.

Importing the study, fingerprinting its source and parsing the published runs take longer than most
notebooks do. The kernels are IPython's own, and share nothing after the fork.
"""

import asyncio
import gc
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import loky
import pandas as pd
import psutil
from jupyter_client import AsyncKernelManager, LocalProvisioner

from adgrmode.study import protocol
from adgrmode.study.running.cells import named_problem
from adgrmode.study.running.executors import MAY_FORK
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.store import Store

_IMPORTED = ("figures", "tables", "narrative")  # of `showing`, and with them SciPy and matplotlib
_SERVE = f"import gc; gc.disable(); from {__name__} import serve; serve"  # imports make no garbage


class _Fork(LocalProvisioner):
    """A kernel that is not our child, so it is watched by its process id."""

    process: Any
    server: Any
    turn = threading.Lock()

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        order = json.dumps([cmd[cmd.index("-f") :], options["env"]])
        with self.turn:
            print(order, file=self.server.stdin, flush=True)
            if not (pid := self.server.stdout.readline()):
                raise RuntimeError("The process that starts the notebooks' kernels has ended.")
        self.process = psutil.Process(int(pid))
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

    The imports go on in the background. The kernels and their workers end with the block.
    """
    if sys.platform != "linux":  # macOS's own libraries do not survive a fork
        yield AsyncKernelManager
        return
    defaults = {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # as a kernel would set it
        "ADGRMODE_WORKERS": str(max(1, loky.cpu_count() // at_once)),
        "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # or the debugger, which is not used, gives advice
        MAY_FORK: "1",
    }
    with subprocess.Popen(
        [sys.executable, "-c", f"{_SERVE}({at_once > 1})"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=defaults | os.environ,
        start_new_session=True,  # Ctrl-C is for us alone
    ) as server:

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options)
                self.provisioner = fork = _Fork(parent=self, kernel_spec=self.kernel_spec)
                fork.server = server

            async def shutdown_kernel(  # type: ignore[override]
                self, now: bool = False, restart: bool = False
            ) -> None:
                # Asked politely, it waits for seconds on the helper processes of its worker pool.
                await super().shutdown_kernel(now=True, restart=restart)

        try:
            yield Manager
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGTERM)


def serve(whole_book: bool) -> None:
    """For each line of input, fork a kernel and print its process id."""
    from ipykernel.kernelapp import IPKernelApp

    for name in _IMPORTED:
        import_module(f"adgrmode.study.showing.{name}")
    import_module("ipykernel.debugger")  # or each kernel would, as it starts
    if whole_book:  # all three are cached
        named_problem("DTLZ2", 3).pareto_front()  # the first compiled kernel sets up Numba
        _ = [cell.code for grid in protocol.BOOK for cell in make_cells(**grid)]
        Store().read(local=False)
    pd.set_option("display.max_columns", 20)  # its default, had it been imported in a kernel
    gc.freeze()  # or every kernel would search all of this for garbage, and so copy it
    gc.enable()
    server = os.getpid()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for a kernel that has ended
    for line in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
            continue
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        nothing = os.open(os.devnull, os.O_RDWR)
        os.dup2(nothing, 0)
        os.dup2(nothing, 1)
        arguments, environment = json.loads(line)
        os.environ.update(environment)
        IPKernelApp.launch_instance(arguments, parent_handle=server)
        return
