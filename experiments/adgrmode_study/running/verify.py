"""Recompute a random sample of the published runs, and say whether they match."""

from contextlib import closing
from typing import NamedTuple

import numpy as np

from adgrmode_study.columns import CELL, describe
from adgrmode_study.running.executors import execute, get_executor
from adgrmode_study.running.ledger import guessed_seconds
from adgrmode_study.running.progress import bar
from adgrmode_study.running.solutions import cell_of
from adgrmode_study.running.store import TOLERANCE, Store, differences
from adgrmode_study.running.worker import Batch, Outcome


class Verification(NamedTuple):
    """Whether the sample matches, and the evidence in words."""

    matches: bool
    report: str


def verify(
    seconds: float = 45, seed: int | None = None, store: Store | None = None
) -> Verification:
    """Recompute about ``seconds`` worth of published runs, one from each of some cells.

    Each must have the same last population, bit for bit, and metrics within 1e-12 of its own.
    """
    published = (store or Store()).read(local=False)
    published = published[~published["timed"].astype(bool)]
    if published.empty:
        return Verification(False, "There are no published runs.")
    shuffled = published.sample(frac=1, random_state=np.random.default_rng(seed))
    shuffled = shuffled.drop_duplicates(CELL)
    faults: list[str] = []
    with closing(get_executor()) as executor:
        guess = guessed_seconds(shuffled["n_obj"], shuffled["pop_size"], shuffled["generations"])
        cost = (np.minimum(shuffled["seconds"], guess) + 0.05).cumsum() / executor.workers
        sample = shuffled[: max(1, int((cost <= seconds).sum()))]
        runs = {cell_of(run): run.to_dict() for _, run in sample.iterrows()}
        with bar(len(runs), "verifying") as progress:

            def receive(batch: Batch, outcome: Outcome) -> None:
                old = runs[batch.cell]
                found = [
                    f"failed: {text.strip().splitlines()[-1]}" for text in outcome.failures.values()
                ]
                for new in outcome.rows:
                    found += [
                        f"{name} {new[name]}, not {old[name]}" for name in differences(old, new)
                    ]
                if found:
                    faults.append(f"  {describe(old)}: {'; '.join(found)}")
                progress.update()

            batches = [Batch(cell, [run["seed"]], str(cell.code)) for cell, run in runs.items()]
            execute(executor, batches, receive)
    count = (
        f"{len(runs) - len(faults)} of {len(runs)} runs match: the last population bit for bit, "
        f"and the metrics within {TOLERANCE}."
    )
    return Verification(not faults, "\n".join([*sorted(faults), count]))
