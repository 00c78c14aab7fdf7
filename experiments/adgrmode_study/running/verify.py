"""Recompute a random sample of the published runs, and say whether they match."""

from typing import NamedTuple

import numpy as np

from adgrmode_study.columns import CELL, describe
from adgrmode_study.running.executors import worker_count
from adgrmode_study.running.remaking import by_cell, remade
from adgrmode_study.running.scheduling import guessed_seconds
from adgrmode_study.running.store import TOLERANCE, Store, differences
from adgrmode_study.running.worker import scores_alone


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
    guess = guessed_seconds(shuffled["n_obj"], shuffled["pop_size"], shuffled["generations"])
    cost = (np.minimum(shuffled["seconds"], guess) + 0.05).cumsum() / worker_count()
    runs = shuffled[: max(1, int((cost <= seconds).sum()))].to_dict("records")
    faults = []
    for old, new in remade(by_cell(runs, None, None), scores_alone, "verifying"):
        found = [f"{name} {new[name]}, not {old[name]}" for name in differences(old, new)]
        if found:
            faults.append(f"  {describe(old)}: {'; '.join(found)}")
    count = (
        f"{len(runs) - len(faults)} of {len(runs)} runs match: the last population bit for bit, "
        f"and the metrics within {TOLERANCE}."
    )
    return Verification(not faults, "\n".join([*sorted(faults), count]))
