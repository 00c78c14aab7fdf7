"""Run an algorithm on a problem from start to finish."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from numbers import Real
from os import PathLike
from pathlib import Path
from time import time
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode._compiling import announcing, working_clock
from adgrmode._warn import warn
from adgrmode.algorithms import Algorithm
from adgrmode.engine._autosave import Autosave
from adgrmode.engine._evaluating import Evaluator
from adgrmode.engine._resuming import resumed
from adgrmode.engine._run import Run
from adgrmode.engine._starting import make_plan
from adgrmode.optimizer import DEFAULT_ALGORITHM
from adgrmode.problems.base import Map
from adgrmode.result import NoValidPointError, Result, result_of

SECONDS_BEFORE_BAR = 2.0
SECONDS_BETWEEN_CHECKPOINTS = 1.0
ENDLESS = sys.maxsize
_MAX_WORKERS = 1024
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
    workers: int | None = None,
    timeout: float | None = None,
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
        workers: How many processes to start and evaluate points in; -1 is one for each core.
            The result is that of a run without them.
        timeout: The seconds that one point may take, after which its worker is ended. Without
            ``workers``, it starts one.
        map: In place of ``workers``, evaluates each generation as ``map(function, points)``; for
            example an executor's ``map``. Its results may come in any order.
        callback: Gets the result so far after every generation. Returning True stops the run.
        checkpoint: A file to save the run to as it goes, and to resume from if it exists.
        progress: Whether to show a bar. By default one appears after two seconds. False also
            silences the notice that kernels are being compiled.
    """
    start, seconds, timeout = (
        time(),
        _seconds(max_seconds, "max_seconds"),
        _seconds(timeout, "timeout"),
    )
    checks.one_of(on_error, "on_error", ("raise", "skip"))
    for name, hook in (("map", map), ("callback", callback)):
        if hook is not None and not callable(hook):
            raise TypeError(f"{name} must be a function, not {hook!r}.")
    workers, skip = _worker_count(workers, timeout, map), on_error == "skip"
    timed = seconds is not None and generations is None and max_evaluations is None
    with announcing(quiet=progress is False), ExitStack() as stack:
        plan = make_plan(
            problem,
            algorithm,
            pop_size=pop_size,
            generations=ENDLESS if timed else generations,
            max_evaluations=max_evaluations,
            seed=seed,
            x0=x0,
            evaluated=evaluated,
            history=history,
            skip=skip,
        )
        run = Run(plan)
        if checkpoint is not None and Path(checkpoint).exists():
            run = resumed(run, Path(checkpoint), skip)
        if timed and seconds:
            run.clock = lambda: min(max((time() - start) / seconds, 0.0), 1.0)
        evaluator = Evaluator(run, skip, map, workers, timeout, seconds and start + seconds)
        stack.enter_context(_attaching_result(run))
        if checkpoint is not None:
            autosave = Autosave(run, Path(checkpoint), SECONDS_BETWEEN_CHECKPOINTS, evaluator.flush)
            evaluator.after_each = stack.enter_context(autosave).offer
        stack.enter_context(closing(evaluator))
        _loop(run, evaluator, callback, stack.enter_context(_showing(run, progress)))
    state = run.view()
    result, (skipped, first) = result_of(run, state), state.skipped
    if skipped:
        warn(f"{skipped:,} of {result.evaluations:,} evaluations {_SKIPPED} {first}.")
    if not result.feasible:
        warn(
            f"No feasible point in {result.evaluations:,} evaluations. The result holds the "
            f"points of least total violation, {result.population.violation.min():.3g}."
        )
    return result


def _loop(
    run: Run,
    evaluator: Evaluator,
    callback: Callable[[Result], Any] | None,
    show: Callable[[], None],
) -> None:
    """The loop of every run: ask for a generation, evaluate it, and choose the survivors."""
    while not run.done:
        rows, X = run.ask()
        evaluator.evaluate(rows, X)  # which gives run.record each design's record as it finishes
        run.advance(evaluator.missing_key)
        show()
        state = run.state
        if state.generation == 0 and 0 < state.skipped[0] == state.evaluations and not run.done:
            warn(f"All evaluations so far {_SKIPPED} {state.skipped[1]}.")
        if (callback and _stops(callback, run)) or evaluator.out_of_time:
            return


def _stops(callback: Callable[[Result], Any], run: Run) -> bool:
    """Show ``callback`` the result so far, and say whether it ends the run."""
    try:
        so_far = result_of(run, run.view())
    except NoValidPointError:
        return False
    answer = callback(so_far)
    if answer and not isinstance(answer, bool | np.bool_):
        warn(
            f"The callback returned {answer!r:.60}, which counts as True, so the run "
            f"stopped at generation {so_far.generations}. To go on, return None."
        )
    return bool(answer)


def _seconds(value: Any, name: str) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not (isinstance(value, Real) and float(value) > 0):
        raise ValueError(f"{name} must be a number above 0, not {value!r}.")
    return float(value) if float(value) < np.inf else None


def _worker_count(workers: Any, timeout: float | None, map: Map | None) -> int:
    if workers is None and timeout is None:
        return 0
    if map is not None:
        raise ValueError("workers= and timeout= start their own processes, so they exclude map=.")
    if callable(workers):
        raise TypeError("workers is a count. Pass a function such as pool.map as map=.")
    if workers is None or workers == -1:
        return 1 if workers is None else _usable_cores()
    return checks.whole_number(workers, "workers", 1, "-1 is one for each core", _MAX_WORKERS)


def _usable_cores() -> int:
    """The cores that this process may use, given its affinity and any cgroup's quota."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def _attaching_result(run: Run) -> Iterator[None]:
    """Give any exception the run so far, as its ``result``."""
    try:
        yield
    except BaseException as error:
        result = None
        with suppress(Exception):  # there may be no valid point, or the algorithm is what failed
            result = result_of(run, run.state)
        with suppress(Exception):
            result = result_of(run, run.view()) if run.state.history else result
        with suppress(AttributeError):  # a frozen exception must still reach the caller
            error.result = result  # type: ignore[attr-defined]
            if result is not None:
                error.add_note(
                    f"The run up to generation {result.generations} is this exception's .result "
                    "(at a prompt: sys.last_value.result)."
                )
        raise


@contextmanager
def _showing(run: Run, wanted: bool | None) -> Iterator[Callable[[], None]]:
    """Yield a function that advances a progress bar, made only once it is due."""
    due, bar = working_clock() + (0 if wanted else SECONDS_BEFORE_BAR), None

    def show() -> None:
        nonlocal bar
        if bar is not None:
            bar.update()
        elif wanted is not False and working_clock() >= due:
            from tqdm import tqdm

            total = None if run.generations == ENDLESS else run.generations
            bar = tqdm(total=total, initial=max(run.state.generation, 0), unit="gen", leave=False)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
