"""Keeping a checkpoint up to date while a run goes on."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread
from time import monotonic

from adgrmode.engine._resuming import settings_of
from adgrmode.engine._run import Run
from adgrmode.engine._state import Snapshot
from adgrmode.engine.checkpoint import Saver

POLL_SECONDS = 0.1


class Autosave:
    """Saves a run that has changed, at most once an ``interval``, and once more at the end.

    The run offers a save after each design. A thread covers what finishes too soon after the last
    save, since the next design may take hours.

    Args:
        flush: Brings the run's state up to date.
    """

    def __init__(self, run: Run, path: Path, interval: float, flush: Callable[[], None]) -> None:
        self.run, self.path, self.interval, self.flush = run, path, interval, flush
        self._settings, self._saver = settings_of(run), Saver()
        self._saved: Snapshot | None = run.state if path.exists() else None
        self._last, self._lock, self._ended = -interval, Lock(), Event()
        self._thread = Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "Autosave":
        self.offer()  # a path that cannot be written fails before any evaluation
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        self._saver.save(self.path, self._settings, self.run.state, whole=True)

    def offer(self) -> None:
        """Save, if that is due."""
        if monotonic() - self._last < self.interval:
            return
        with self._lock:
            self.flush()
            state = self.run.state
            if state is not self._saved:
                self._saver.save(self.path, self._settings, state, whole=False)
                self._saved, self._last = state, monotonic()

    def _watch(self) -> None:
        while not self._ended.wait(POLL_SECONDS):
            with suppress(OSError):  # the run's own next offer raises it
                self.offer()
