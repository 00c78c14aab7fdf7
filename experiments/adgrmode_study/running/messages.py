"""What a request says before it computes: what is reused, what is made again and why."""

import math
from collections.abc import Iterable, Mapping

from adgrmode._patches import Patch
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.executors import worker_count
from adgrmode_study.running.fingerprint import edited, manifest
from adgrmode_study.running.ledger import Ledger
from adgrmode_study.running.progress import duration, say
from adgrmode_study.running.scheduling import Where
from adgrmode_study.running.store import Store

Work = dict[Ledger, list[int]]
"""Some seeds of some cells."""


def count(work: Work) -> int:
    """The number of runs."""
    return sum(map(len, work.values()))


def outdated(work: Work) -> Work:
    """The part of ``work`` that other code has run."""
    found = {x: [seed for seed in seeds if seed in x.outdated] for x, seeds in work.items()}
    return {ledger: seeds for ledger, seeds in found.items() if seeds}


def say_whose(ledgers: Iterable[Ledger], patches: Mapping[Cell, list[Patch]]) -> None:
    """Say where the runs are the reader's own, and could be taken for something else."""
    patched = sorted({str(patch) for found in patches.values() for patch in found})
    if patched:
        say(
            f"Changed in memory: {', '.join(patched)}. The runs that use it count as your own: "
            "they are made in this process, and never reused."
        )
    reused = sum(len(x.seeds) - len(x.missing()) for x in ledgers if x.own)
    if reused:
        say(
            f"Reusing {reused:,} runs of your own code: their cache_version, and the Python code "
            "and values that they reach by name, are unchanged. Files, programs and installed "
            "packages are not watched: change the version when they do.",
            always=True,
        )


def say_plan(work: Work, size: int, store: Store, where: Where) -> None:
    """Say how many of ``size`` runs are to be computed, and for how long."""
    if not work:
        say(f"{size:,} runs: all cached.")
        return
    old = outdated(work)
    if old:
        say(f"Recomputing {count(old):,} stored runs ({edits(old, store)}), {_time(old, where)}.")
    cost = f"{count(work):,} to compute, {_time(work, where)}"
    say(f"{size:,} runs: {size - count(work):,} cached, {cost}.")


def edits(work: Work, store: Store) -> str:
    """What has changed since these outdated runs were computed."""
    causes, changes = set(), set()
    for ledger, seeds in work.items():
        if not ledger.own:
            changes |= {(ledger.outdated[seed]["ran_code"], ledger.cell._roots) for seed in seeds}
        elif ledger.cell.code:
            causes.add("the library is changed in memory")
        elif ledger.is_reusable:
            causes.add("your own code, its cache_version or the library has changed")
        else:
            causes.add("your own code has no cache_version that holds")
    names: set[str] = set()
    for stamp, roots in changes:
        modules = edited(store._read_manifest(stamp), manifest(*roots))
        names.update(modules)
        if not modules:
            causes.add("their code is not on record")
    listed = sorted(name.partition(".")[2] for name in names)
    if listed:
        more = f" and {len(listed) - 4} more" if len(listed) > 4 else ""
        causes.add(f"edited: {', '.join(listed[:4])}{more}")
    return "; ".join(sorted(causes))


def _time(work: Work, where: Where) -> str:
    """The wall time that ``work`` is likely to take."""
    workers = 1 if where.address else worker_count(where.workers)
    known = {x: seeds for x, seeds in work.items() if math.isfinite(x.seconds_a_run())}
    seconds = sum(
        len(seeds) * x.seconds_a_run() / (1 if x.cell.timed else workers)
        for x, seeds in known.items()
    )
    text = f"about {duration(seconds)} on {workers} core(s)"
    is_guess = len(known) < len(work) or any(x.own and not (x.valid or x.outdated) for x in work)
    return f"{text} plus your own code" if is_guess else text
