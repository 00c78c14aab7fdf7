"""Ask for a grid of runs and get a data frame. Only what is missing is computed."""

import os
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from typing import Any

import pandas as pd

from adgrmode import checks
from adgrmode.metrics import HV_SAMPLES
from adgrmode.study import parameters, protocol
from adgrmode.study.running.cells import Cell
from adgrmode.study.running.executors import Executor, Processes, cpu_seconds, execute, get_executor
from adgrmode.study.running.planning import make_cells
from adgrmode.study.running.progress import bar, duration, say
from adgrmode.study.running.store import CELL, COLUMNS, FORMAT, KEY, Store
from adgrmode.study.running.validity import Ledger
from adgrmode.study.running.worker import Batch, Outcome, Row


class CampaignError(RuntimeError):
    """Some runs failed. ``failures`` maps their keys to reasons; ``results`` has the rest."""

    def __init__(self, failures: dict[str, str], results: pd.DataFrame) -> None:
        self.failures, self.results = failures, results
        keys = "\n".join(f"  {key}" for key in list(failures)[:20])
        super().__init__(
            f"{len(failures)} run(s) failed; the other {len(results):,} are stored.\n{keys}\n"
            f"The first failed with:\n{next(iter(failures.values()))}"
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

    Lists may be typed as text (``"3,5"``), and names in any letter case.

    Args:
        algorithms: Names, groups (``rivals``, ``compared``, ``grid-settings``), labels with
            options such as ``"ad-GrMODE1* (mates=population)"``, or :class:`Algorithm` objects.
        problems: Names, groups (``DTLZ``, ``WFG``, ``WFG-unit``, ``real-world``), or
            :class:`Problem` objects. One with no front is scored against pilot runs.
        n_obj: The numbers of objectives, for the problems that scale.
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
    wanted = list(dict.fromkeys(checks.whole_number(seed, "A seed", 0) for seed in typed))
    cells = make_cells(algorithms, problems, n_obj, pop_size, generations, hv_samples, timed)
    campaign = _plan(cells, wanted, store or Store())
    if campaign.count(Ledger.missing):
        with closing(Processes(1) if timed else get_executor(workers, scheduler)) as executor:
            campaign.complete(executor)
    else:
        say(f"{len(cells) * len(wanted):,} runs: all cached.")
    if campaign.failures:
        raise CampaignError(campaign.failures, campaign.results())
    return campaign.results()


def run_grids(grids: list[dict[str, Any]], store: Store | None = None) -> pd.DataFrame:
    """The paper's seeds of several grids, in order but the timed ones last.

    The grids share their workers, which therefore build each reference front once.
    """
    store, seeds = store or Store(), list(range(1, protocol.RUNS + 1))
    ordered = sorted(grids, key=lambda grid: bool(grid.get("timed")))
    failures: dict[str, str] = {}
    tables = []
    with closing(get_executor()) as shared, closing(Processes(1)) as alone:
        for number, grid in enumerate(ordered, 1):
            wall, cpu = time.perf_counter(), cpu_seconds()
            campaign = _plan(make_cells(**grid), seeds, store)
            if campaign.count(Ledger.missing):
                campaign.complete(alone if grid.get("timed") else shared)
                say(
                    f"Grid {number} of {len(grids)}: {len(campaign.ledgers) * len(seeds):,} runs, "
                    f"{campaign.computed:,} computed in {time.perf_counter() - wall:.1f} s, "
                    f"with {cpu_seconds() - cpu:.1f} CPU seconds on this machine."
                )
            failures |= campaign.failures
            tables.append(campaign.results())
    results = pd.concat(tables, ignore_index=True).drop_duplicates(KEY, ignore_index=True)
    if failures:
        raise CampaignError(failures, results)
    return results


def _plan(cells: list[Cell], seeds: list[int], store: Store) -> "_Campaign":
    stored = _recent(store.read({cell.algorithm.label for cell in cells}))
    relevant = stored["problem"].isin({cell.problem.name for cell in cells})
    by_cell = defaultdict(list)
    for values in stored.loc[relevant, COLUMNS].to_numpy(object):
        by_cell[tuple(values[: len(CELL)])].append(dict(zip(COLUMNS, values, strict=True)))
    return _Campaign([Ledger(cell, seeds, by_cell[cell.key]) for cell in cells], store)


def _recent(stored: pd.DataFrame) -> pd.DataFrame:
    return stored[stored["created"] >= os.environ.get("ADGRMODE_NOT_BEFORE", "")]


def is_cached(grids: list[dict[str, Any]], store: Store | None = None) -> bool:
    """Whether the paper's seeds of these grids are all stored for today's code."""
    stored = _recent((store or Store()).read())
    stored = stored[stored["seed"].between(1, protocol.RUNS)]
    seeds = stored.groupby([*CELL, "code"])["seed"].nunique().to_dict()
    cells = (cell for grid in grids for cell in make_cells(**grid))
    return all(seeds.get((*cell.key, cell.code)) == protocol.RUNS for cell in cells)


class _Campaign:
    def __init__(self, ledgers: list[Ledger], store: Store) -> None:
        self.ledgers, self.store = ledgers, store
        self.failures: dict[str, str] = {}
        self.computed = 0
        self._of = {ledger.cell: ledger for ledger in ledgers}

    def count(self, seeds: Callable[[Ledger], list[int]]) -> int:
        return sum(len(seeds(ledger)) for ledger in self.ledgers)

    def results(self) -> pd.DataFrame:
        rows = [x.valid[seed] for x in self.ledgers for seed in x.seeds if seed in x.valid]
        return pd.DataFrame(rows, columns=COLUMNS).assign(format=FORMAT)

    def complete(self, executor: Executor) -> None:
        self._keep([row for ledger in self.ledgers for row in ledger.settle([])])
        if replays := [Batch(x.cell, x.replays(), x.code) for x in self.ledgers if x.replays()]:
            say(
                f"{self.count(Ledger.in_doubt):,} stored runs may come from other code. Replaying "
                f"{self.count(Ledger.replays):,} to check, {self._time(Ledger.replays, executor)}."
            )
            self._run(executor, replays, "replaying", Ledger.settle)
        self._report_checks()
        total, left = self.count(lambda ledger: ledger.seeds), self.count(Ledger.missing)
        cost = f", {self._time(Ledger.missing, executor)}" if left else ""
        say(f"{total:,} runs: {total - left:,} cached, {left:,} to compute{cost}.")
        most = max(1, left // (8 * executor.workers))  # enough batches to finish level
        self._run(executor, self._batches(most), "computing", _accept)
        self.store.tidy(ledger.cell.algorithm.label for ledger in self.ledgers)

    def _batches(self, most: int) -> list[Batch]:
        """Timed cells take turns, a seed at a time, so that drift affects all alike."""
        timed = any(ledger.cell.timed for ledger in self.ledgers)
        batches = [batch for x in self.ledgers for batch in x.batches(1 if timed else most)]
        return sorted(batches, key=lambda batch: batch.seeds) if timed else batches

    def _report_checks(self) -> None:
        confirmed = sum(x.confirmed and not x.refuted for x in self.ledgers)
        refuted = sum(x.refuted and not x.confirmed for x in self.ledgers)
        if confirmed or refuted:
            say(f"Stored results hold in {confirmed:,} cells and differ in {refuted:,}.")
        if any(ledger.foreign for ledger in self.ledgers):
            say("Some come from another platform, where results differ even if the code does not.")

    def _time(self, seeds: Callable[[Ledger], list[int]], executor: Executor) -> str:
        seconds = sum(len(seeds(ledger)) * ledger.seconds_a_run() for ledger in self.ledgers)
        guess = any(ledger.own and not ledger.valid for ledger in self.ledgers)
        rough = duration(2 + seconds / executor.workers)
        return f"about {rough} on {executor.workers} worker(s){' plus your own code' * guess}"

    def _run(
        self,
        executor: Executor,
        batches: list[Batch],
        title: str,
        enter: Callable[[Ledger, list[Row]], list[Row]],
    ) -> None:
        with bar(sum(len(batch.seeds) for batch in batches), title) as progress:

            def receive(batch: Batch, outcome: Outcome) -> None:
                self._keep(enter(self._of[batch.cell], outcome.rows))
                self.computed += len(outcome.rows)
                for seed, reason in outcome.failures.items():
                    parts = zip(KEY, (*batch.cell.key, seed), strict=True)
                    self.failures[", ".join(f"{name}={value}" for name, value in parts)] = reason
                progress.update(len(batch.seeds))

            self.failures.clear()  # a replay that failed is tried again among the missing runs
            execute(executor, batches, receive)

    def _keep(self, rows: list[Row]) -> None:
        if rows:
            self.store.add(pd.DataFrame(rows))


def _accept(ledger: Ledger, rows: list[Row]) -> list[Row]:
    ledger.valid |= {row["seed"]: row for row in rows}
    return rows
