"""The paper's claims, each with a verdict computed from our runs by a stated rule."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from adgrmode.algorithms import ALGORITHMS
from adgrmode.study.judging import paper, statistics
from adgrmode.study.judging.ranks import suite_ranks
from adgrmode.study.labels import METRIC_NAMES, score, shown
from adgrmode.study.protocol import (
    ADAPTIVE_GRIDS,
    COMPARED,
    FIXED_GRIDS,
    GRID_SETTINGS,
    PROPOSED,
    RIVALS,
)

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested"
UNTESTABLE = "cannot be tested here"
DESCRIBED = tuple(label for label in COMPARED if not ALGORITHMS[label].reconstruction)
TESTS = {"sign": "signed-rank", "holm": "rank-sum, Holm", "effect": "and medium effect"}


class Claim(NamedTuple):
    """A claim, our verdict, the evidence in a line, and the page that shows it."""

    text: str
    verdict: str
    evidence: str = "needs the paper's full protocol"
    link: str = ""


def verdict(checks: Iterable[bool]) -> str:
    """A claim holds if all of its checks pass, and in part if at least half do."""
    passed = list(checks)
    return HOLDS if all(passed) else PARTLY if 2 * sum(passed) >= len(passed) else FAILS


def on_protocol(runs: pd.DataFrame, algorithms: tuple[str, ...], *suites: str) -> pd.DataFrame:
    """The runs of these algorithms on the paper's instances; none if any is missing."""
    runs, wanted = paper.as_printed(runs), paper.instances(*suites)
    chosen = runs[runs["algorithm"].isin(algorithms)].merge(paper.named_like(runs, wanted))
    return chosen if paper.covers(chosen, algorithms, wanted) else chosen[:0]


def is_complete(runs: pd.DataFrame) -> bool:
    """Whether ``runs`` holds the paper's ten algorithms on all its problems, on its protocol."""
    return paper.covers(runs, COMPARED, paper.instances("DTLZ", "WFG", "real-world"))


def grid_claims(runs: pd.DataFrame) -> list[Claim]:
    """Section 5.1's claims, from the Friedman ranks of Table 3."""
    texts = (
        "A refining grid beats a fixed one",
        "A coarse grid (Ns = 3 or 5) is best",
        "The finer the grid, the worse",
    )
    chosen = on_protocol(runs, GRID_SETTINGS, "DTLZ", "WFG")
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in texts]
    ranks, link = suite_ranks(chosen), "grid_settings.html#table-3"
    fixed, adaptive = (ranks.loc[list(names)].to_numpy() for names in (FIXED_GRIDS, ADAPTIVE_GRIDS))
    ahead, best = (adaptive < fixed).ravel(), ranks.idxmin()
    steps = [worse for r in (fixed, adaptive) for worse in (r[1:] > r[:-1]).ravel()]
    evidence = (
        f"adaptive ranks ahead in {ahead.sum()} of {ahead.size} pairs (5 sizes, 2 suites)",
        "; ".join(f"best on {name}: {label}" for name, label in best.items()),
        f"the rank worsens in {sum(steps)} of {len(steps)} steps to the next size",
    )
    verdicts = verdict(ahead), verdict(best.isin(PROPOSED)), verdict(steps)
    return [Claim(*parts, link) for parts in zip(texts, verdicts, evidence, strict=True)]


def duel(tests: pd.DataFrame, rival: str, test: str = "sign") -> tuple[str, str]:
    """The verdict on beating ``rival``, a check for each proposal, and their counts."""
    signs = tests[tests["algorithm"] == rival].groupby("subject")[test]
    counts = [statistics.tally(group) for _, group in signs]
    if not all(map(any, counts)):
        return UNTESTED, "too few runs for the test"
    outcome = verdict(wins > losses for wins, _, losses in counts)
    # Our GAMODE is far weaker than the printed one, so beating it shows nothing.
    return UNTESTABLE if rival == "GAMODE" else outcome, ", ".join(map(score, counts))


def rival_claims(runs: pd.DataFrame, metric: str) -> list[Claim]:
    """That ad-GrMODE beats each rival over the 64 instances."""
    chosen = on_protocol(runs, COMPARED, "DTLZ", "WFG")
    texts = [f"Beats {shown(rival)} on {METRIC_NAMES[metric]}" for rival in RIVALS]
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in texts]
    tests = statistics.compare(chosen, metric)
    duels = [duel(tests, rival) for rival in RIVALS]
    return [
        Claim(text, outcome, f"wins/ties/losses of 1*, 2*: {counts}", "overall.html#table-4")
        for text, (outcome, counts) in zip(texts, duels, strict=True)
    ]


def runtime_claim(timed: pd.DataFrame | None = None) -> Claim:
    """Section 5.7's order of running times. No timing of our programs decides it."""
    text = "Slower than NSGA-III, SPEA-R and VaEA, faster than most others"
    evidence = "our times measure our own kernels, and close ones change places when timed again"
    return Claim(text, UNTESTABLE, evidence, "runtime.html#table-5")


def real_world_claim(runs: pd.DataFrame, algorithms: tuple[str, ...] = COMPARED) -> Claim:
    """That a proposal has the best mean HV, a check for each real-world problem."""
    text = "Best on all three real-world problems"
    chosen = on_protocol(runs, algorithms, "real-world")
    if chosen.empty:
        return Claim(text, UNTESTED)
    best = chosen.groupby(["problem", "algorithm"])["hv"].mean().unstack().idxmax(axis=1)
    parts = []
    for name, label in best.items():
        others = chosen["algorithm"].isin(PROPOSED) != (label in PROPOSED)
        field = chosen[(chosen["problem"] == name) & (others | (chosen["algorithm"] == label))]
        clear = (statistics.compare(field, "hv", [label])["sign"] == "+").all()
        parts.append(f"{shown(label)} on {name}{'' if clear else ' (not significantly)'}")
    evidence = "best mean HV: " + ", ".join(parts)
    return Claim(text, verdict(best.isin(PROPOSED)), evidence, "real_world.html#table-6")


def all_claims(runs: pd.DataFrame, timed: pd.DataFrame | None = None) -> list[Claim]:
    """Every claim, in the paper's order."""
    rivals = [claim for metric in ("hv", "igd") for claim in rival_claims(runs, metric)]
    return [*grid_claims(runs), *rivals, runtime_claim(timed), real_world_claim(runs)]
