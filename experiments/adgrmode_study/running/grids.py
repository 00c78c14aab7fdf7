"""Ask for a grid of runs and get a data frame. Only what is missing is computed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from adgrmode import checks
from adgrmode.metrics import HV_SAMPLES
from adgrmode_study import parameters, protocol
from adgrmode_study.columns import COLUMNS, OWN
from adgrmode_study.own import mistakes, pooling, recent_cells
from adgrmode_study.running.cells import Cell, OwnLoop
from adgrmode_study.running.planning import make_cells
from adgrmode_study.running.request import Request
from adgrmode_study.running.scheduling import Where
from adgrmode_study.running.store import FORMAT, Store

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
    max_evaluations: Any = None,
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
            paper's population sizes. One with no front is scored against the best points of
            all the runs of this call.
        n_obj: The numbers of objectives, for the problems that scale. If none does, a number
            that none of them has is an error.
        runs: How many seeds: 1 to ``runs``.
        pop_size: By default each problem's own.
        generations: By default each problem's own.
        max_evaluations: In place of ``generations``: as many whole ones as fit in this budget,
            which the first population counts towards.
        seeds: The seeds themselves, in place of ``runs``.
        hv_samples: The size of the HV estimate above five objectives.
        timed: Compute one run at a time in this process, the algorithms in turn. Stored times
            are served only if all that are asked for come from one such sitting.
        workers: Local processes. By default ``ADGRMODE_WORKERS``, else one a core; but work of
            a few seconds is then done in this process.
        scheduler: A Dask scheduler's address. By default ``ADGRMODE_SCHEDULER``.
        store: Where results are read and kept.
    """
    listed = range(1, parameters.run_count(runs) + 1) if seeds is None else seeds
    typed = map(parameters.scalar, parameters.as_list(listed, "seeds"))
    whole = (checks.whole_number(seed, "A seed", 0, most=_LARGEST_SEED) for seed in typed)
    wanted = list(dict.fromkeys(whole))
    sizes = pop_size, generations, hv_samples, timed, max_evaluations
    cells = make_cells(algorithms, problems, n_obj, *sizes)
    return _answer(Request([cells], wanted, store or Store()), Where(workers, scheduler))


def run_cells(cells: list[Cell], runs: Any) -> pd.DataFrame:
    """The first ``runs`` seeds of cells that need not form a grid, as one request."""
    seeds = list(range(1, parameters.run_count(runs) + 1))
    return _answer(Request([cells], seeds, Store()), Where())


def _answer(request: Request, where: Where) -> pd.DataFrame:
    cells, rows = request.serve(where)
    try:
        cells = pooling.score_together(rows, cells, request.store)
    except ValueError:
        if not request.failures:  # which say more
            raise
    distinct = dict(zip(cells, rows, strict=True))
    for cell, row in distinct.items():
        if row["code"].startswith(OWN):
            recent_cells.remember(row, cell)
    results = pd.DataFrame(rows, columns=COLUMNS).assign(format=FORMAT)
    rivals = [cell.algorithm.label for cell in distinct if isinstance(cell.algorithm, OwnLoop)]
    if rivals:  # from another library, so the signs do not speak for them
        results["rival"] = results["algorithm"].isin(rivals)
    if request.failures:
        raise CampaignError(request.failures, results)
    return results


def _as_one(grids: list[dict[str, Any]], store: Store | None) -> Request:
    cells = [make_cells(**grid) for grid in grids if not grid.get("timed")]
    timed = [cell for grid in grids if grid.get("timed") for cell in make_cells(**grid)]
    seeds = list(range(1, protocol.RUNS + 1))
    return Request([*cells, timed] if timed else cells, seeds, store or Store())


@contextmanager
def all_of(grids: list[dict[str, Any]], store: Store | None = None) -> Iterator[pd.DataFrame]:
    """The paper's seeds of several grids as one request, in order but the timed ones last."""
    yield _answer(_as_one(grids, store), Where())


def is_cached(grids: list[dict[str, Any]], store: Store | None = None) -> bool:
    """Whether the paper's seeds of these grids are all stored for today's code."""
    return not _as_one(grids, store).missing()
