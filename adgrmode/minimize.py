"""Run an algorithm on a problem from start to finish."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from numbers import Real
from os import PathLike
from pathlib import Path
from time import monotonic, time
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode._warn import warn
from adgrmode.algorithms import Algorithm
from adgrmode.engine.evaluating import Evaluator, Save
from adgrmode.engine.state import Snapshot
from adgrmode.kernels.jit import announcing, working_clock
from adgrmode.optimizer import DEFAULT_ALGORITHM, Optimizer
from adgrmode.problems.base import Map
from adgrmode.result import NoValidPointError, Result

SECONDS_BEFORE_BAR = 2.0
SECONDS_BETWEEN_CHECKPOINTS = 1.0
ENDLESS = sys.maxsize
_SKIPPED = "raised an exception and count as failed. The first was"


def minimize(
    problem: Any,
    algorithm: str | Algorithm = DEFAULT_ALGORITHM,
    *,
    pop_size: int | None = None,
    generations: int | None = None,
    max_evaluations: int | None = None,
    max_seconds: float | None = None,
    seed: int | None = None,
    x0: ArrayLike | None = None,
    evaluated: Any = None,
    on_error: Literal["raise", "skip"] = "raise",
    history: bool = False,
    map: Map | None = None,
    callback: Callable[[Result], Any] | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool | None = None,
) -> Result:
    """Search for the best trade-offs among a problem's objectives.

    >>> minimize("DTLZ2", "ad-GrMODE1*", generations=10, seed=1).evaluations
    1320
    >>> minimize("DTLZ2", "ad-GrMODE1*", max_evaluations=500, seed=1).evaluations
    500

    The run ends at the first of the limits given. If the function raises, or on Ctrl-C, the
    exception carries the last finished generation as its ``result`` attribute (``None`` if
    there was none). With ``history``, that result has every finished evaluation.

    Args:
        problem: A :class:`Problem`, a pymoo problem, or the name of one of the paper's.
        algorithm: A name or a configured :class:`Algorithm`.
        pop_size: From 4 to 10,000. By default the paper's for its problems, else 100. Given
            only ``max_evaluations``, ad-GrMODE+ takes fewer if that is below 20,000.
        generations: With no limit at all, the paper's for its problems, else 250.
        max_evaluations: The most points to evaluate. Those in a checkpoint count; those in
            ``evaluated`` do not.
        max_seconds: No point is started later than this after the call.
        seed: Fixes the run bit for bit, unless ``max_seconds`` is its only limit or ends it.
        x0: Starting points, which join the first population. A frame is read by name.
        evaluated: Any number of points with their values, which are not evaluated again: a
            frame such as ``result.history``, a :class:`Result`, or ``(X, F)`` or ``(X, F, G)``.
        on_error: Whether an exception in a function ends the run, or only fails that point.
        history: Whether to keep every evaluation, as :attr:`Result.history`.
        map: Evaluates each generation as ``map(function, points)``, in order; for example
            an executor's ``map``.
        callback: Gets the result so far after every generation. Returning True stops the run.
        checkpoint: A file to save the run to as it goes, and to resume from if it exists.
        progress: Whether to show a bar. By default one appears after two seconds. False also
            silences the notice that kernels are being compiled.
    """
    start, deadline = time(), None
    if max_seconds is not None:
        if isinstance(max_seconds, bool) or not (isinstance(max_seconds, Real) and max_seconds > 0):
            raise ValueError(f"max_seconds must be a number above 0, not {max_seconds!r}.")
        deadline = start + float(max_seconds) if max_seconds < np.inf else None
    checks.one_of(on_error, "on_error", ("raise", "skip"))
    for name, hook in (("map", map), ("callback", callback)):
        if hook is not None and not callable(hook):
            raise TypeError(f"{name} must be a function, not {hook!r}.")
    timed = deadline is not None and generations is None and max_evaluations is None
    with announcing(quiet=progress is False):
        run = Optimizer(
            problem,
            algorithm,
            pop_size=pop_size,
            generations=ENDLESS if timed else generations,
            max_evaluations=max_evaluations,
            seed=seed,
            x0=x0,
            evaluated=evaluated,
            history=history,
        )
        if timed and max_seconds:
            run._clock = lambda: min(max((time() - start) / float(max_seconds), 0.0), 1.0)
        with _saving(run, checkpoint) as save, _showing(run, progress) as show:
            evaluator = Evaluator(run, map, on_error == "skip", save)
            try:
                _loop(run, evaluator, deadline, callback, show)
            except BaseException as error:
                _attach(error, run)
                raise
    result = run.result()
    if (now := run._now).raised[0]:
        warn(f"{now.raised[0]:,} of {now.evaluations:,} evaluations {_SKIPPED} {now.raised[1]}.")
    if not result.feasible:
        warn(
            f"No feasible point in {result.evaluations:,} evaluations. The result holds the "
            f"points of least total violation, {result.population.violation.min():.3g}."
        )
    return result


def _loop(
    run: Optimizer,
    evaluator: Evaluator,
    deadline: float | None,
    callback: Callable[[Result], Any] | None,
    show: Callable[[], None],
) -> None:
    in_time = True
    while in_time and not run.done:
        (X, rows), before = run._wanted(), run._now
        if len(X):
            in_time = evaluator.evaluate(X, rows, deadline)
        else:
            run._pass()
            in_time = deadline is None or time() < deadline
        if run._now is before:
            if before.population or before.pending:
                return
            # However short the time, a result needs a point.
            evaluator.evaluate(X[:1], np.arange(1) if rows is None else rows[:1], None)
        if evaluator.save:
            evaluator.save(None)
        show()
        now = run._now
        if now.generation == 0 and 0 < now.raised[0] == now.evaluations and not run.done:
            warn(f"All evaluations so far {_SKIPPED} {now.raised[1]}.")
        if callback and (so_far := _so_far(run)) and (answer := callback(so_far)):
            if not isinstance(answer, bool | np.bool_):
                warn(
                    f"The callback returned {answer!r:.60}, which counts as True, so the run "
                    f"stopped at generation {so_far.generations}. To go on, return None."
                )
            return


def _so_far(run: Optimizer) -> Result | None:
    try:
        return run.result() if run._now.population or run._now.pending else None
    except NoValidPointError:
        return None


def _attach(error: BaseException, run: Optimizer) -> None:
    now, result = run._now, None
    with suppress(Exception):  # the algorithm itself may be what failed
        if now.population is not None:
            result = Result.of(now.population, run, _finished(now))
    with suppress(Exception):
        if now.history is not None:
            result = _so_far(run)
    with suppress(AttributeError):  # a frozen exception must still reach the caller
        error.result = result  # type: ignore[attr-defined]
        if result is not None:
            error.add_note(
                f"The run up to generation {result.generations} is this exception's .result "
                "(at a prompt: sys.last_value.result)."
            )


def _finished(now: Snapshot) -> Snapshot:
    """The run without its generation under way."""
    under_way = len(now.pending.rows) if now.pending else 0
    return now._replace(evaluations=now.evaluations - under_way, pending=None)


@contextmanager
def _saving(run: Optimizer, path: str | PathLike[str] | None) -> Iterator[Save | None]:
    """Resume from ``path``; yield a function that saves when it is due; save at the end."""
    if path is None:
        yield None
        return
    if Path(path).exists():
        run.load(path)
    else:
        run.save(path)  # a path that cannot be written fails before any evaluation
    last = monotonic()

    def save(catch_up: Callable[[], None] | None) -> None:
        nonlocal last
        if monotonic() - last >= SECONDS_BETWEEN_CHECKPOINTS:
            if catch_up is not None:
                catch_up()
            run.save(path)
            last = monotonic()

    try:
        yield save
    finally:
        run._save(Path(path), whole=True)


@contextmanager
def _showing(run: Optimizer, wanted: bool | None) -> Iterator[Callable[[], None]]:
    """Yield a function that advances a progress bar, made only once it is due."""
    due, bar = working_clock() + (0 if wanted else SECONDS_BEFORE_BAR), None

    def show() -> None:
        nonlocal bar
        if bar is not None:
            bar.update()
        elif wanted is not False and working_clock() >= due:
            from tqdm import tqdm

            total = None if run.generations == ENDLESS else run.generations
            bar = tqdm(total=total, initial=max(run.generation, 0), unit="gen", leave=False)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
