"""Ask for a grid of runs and get a data frame. Only what is missing is computed."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pandas as pd

from adgrmode import checks
from adgrmode.metrics import HV_SAMPLES
from adgrmode_study import parameters, protocol
from adgrmode_study.own import mistakes, recent_cells
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.executors import MAY_FORK, Processes, get_executor
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.progress import say
from adgrmode_study.running.request import Request, old_runs_wanted
from adgrmode_study.running.store import Store

_LARGEST_SEED = 2**63 - 1  # that the store's column holds


class CampaignError(RuntimeError):
    """Some runs failed. ``failures`` maps their keys to reasons; ``results`` has the rest."""

    def __init__(self, failures: dict[str, str], results: pd.DataFrame) -> None:
        self.failures, self.results = failures, results
        key, reason = next(iter(failures.items()))
        super().__init__(
            f"{len(failures):,} run(s) failed; the other {len(results):,} are stored.\n"
            f"The first ({key}) failed with:\n{mistakes.with_source(reason)}"
        )


def run_grid(
    algorithms: Any,
    problems: Any,
    n_obj: Any = protocol.N_OBJ,
    runs: Any = protocol.RUNS,
    *,
    pop_size: Any = None,
    generations: Any = None,
    seeds: Any = None,
    hv_samples: Any = HV_SAMPLES,
    timed: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    store: Store | None = None,
) -> pd.DataFrame:
    """Every algorithm on every problem with every seed: a row for each run.

    Runs of your own algorithm or problem are reused only if it has a ``cache_version`` attribute.

    Lists may be typed as text (``"3,5"``), and names in any letter case.

    Args:
        algorithms: Names, groups (``rivals``, ``compared``, ``grid-settings``), labels with
            options such as ``"ad-GrMODE1* (mates=population)"``, your own :class:`Algorithm`
            classes or objects, or ``"mine.py:Knee"`` for one in a file.
        problems: Names, groups (``DTLZ``, ``WFG``, ``WFG-unit``, ``real-world``),
            :class:`Problem` objects, or functions from ``n_obj`` to a problem, which get the
            paper's population sizes. One with no front is scored against pilot runs.
        n_obj: The numbers of objectives, for the problems that scale. If none does, a number
            that none of them has is an error.
        runs: How many seeds: 1 to ``runs``.
        pop_size: By default each problem's own.
        generations: By default each problem's own.
        seeds: The seeds themselves, in place of ``runs``.
        hv_samples: The size of the HV estimate above five objectives.
        timed: Compute one run at a time on this machine, and store these apart.
        workers: Local processes. By default ``ADGRMODE_WORKERS``, else one a core.
        scheduler: A Dask scheduler's address. By default ``ADGRMODE_SCHEDULER``.
        store: Where results are read and kept.
    """
    listed = range(1, parameters.run_count(runs) + 1) if seeds is None else seeds
    typed = map(parameters.scalar, parameters.as_list(listed, "seeds"))
    whole = (checks.whole_number(seed, "A seed", 0, most=_LARGEST_SEED) for seed in typed)
    wanted = list(dict.fromkeys(whole))
    cells = make_cells(algorithms, problems, n_obj, pop_size, generations, hv_samples, timed)
    return _ask(cells, wanted, store or Store(), workers, scheduler)


def run_cells(cells: list[Cell], runs: Any) -> pd.DataFrame:
    """The first ``runs`` seeds of cells that need not form a grid, as one request."""
    seeds = list(range(1, parameters.run_count(runs) + 1))
    return _ask(cells, seeds, Store(), None, None)


def _ask(
    cells: list[Cell], seeds: list[int], store: Store, workers: int | None, scheduler: str | None
) -> pd.DataFrame:
    try:
        results = _serve(Request([cells], seeds, store), workers, scheduler)
    except CampaignError as error:
        recent_cells.remember(cells, error.results)
        raise
    recent_cells.remember(cells, results)
    return results


def _serve(request: Request, workers: int | None, scheduler: str | None) -> pd.DataFrame:
    request.say_whose()
    if old_runs_wanted():
        request.accept_outdated()
    missing = request.missing()
    if missing:
        timed = all(ledger.cell.timed for ledger in missing)
        shared = Processes(1) if timed else get_executor(workers, scheduler)
        if isinstance(shared, Processes) and MAY_FORK in os.environ and not timed:
            shared.forked = not any(x.own for x in missing)  # a reader's code may use threads
        with closing(shared), closing(Processes(1)) as alone:
            request.complete(shared, alone)
    else:
        say(f"{request.size:,} runs: all cached.")
    if request.failures:
        raise CampaignError(request.failures, request.results())
    return request.results()


def _as_one(grids: list[dict[str, Any]], store: Store | None) -> Request:
    ordered = sorted(grids, key=lambda grid: bool(grid.get("timed")))
    seeds = list(range(1, protocol.RUNS + 1))
    return Request([make_cells(**grid) for grid in ordered], seeds, store or Store())


@contextmanager
def all_of(grids: list[dict[str, Any]], store: Store | None = None) -> Iterator[pd.DataFrame]:
    """The paper's seeds of several grids as one request, in order but the timed ones last."""
    yield _serve(_as_one(grids, store), None, None)


def is_cached(grids: list[dict[str, Any]], store: Store | None = None) -> bool:
    """Whether the paper's seeds of these grids are all stored for today's code."""
    return not _as_one(grids, store).missing()
