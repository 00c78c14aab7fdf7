"""The paper's claims, each with a verdict computed from our runs by a stated rule."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import pandas as pd
from scipy import stats

from adgrmode.algorithms import ALGORITHMS
from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.ranks import suite_ranks
from adgrmode_study.labels import METRIC_NAMES, score, shown
from adgrmode_study.protocol import (
    ADAPTIVE_GRIDS,
    COARSENING,
    COARSEST,
    COMPARED,
    CONTROLS,
    FIXED_GRIDS,
    GRID_SETTINGS,
    NO_GRID,
    PROPOSED,
    RIVALS,
)

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested"
UNTESTABLE = "cannot be tested here"
DESCRIBED = tuple(label for label in COMPARED if not ALGORITHMS[label].reconstruction)
TESTS = {"sign": "signed-rank", "holm": "rank-sum, Holm", "effect": "and medium effect"}
FAITHFUL = 0.75  # the share of its printed means that a reconstruction must agree with
CHANCE = "the lead could be chance"
_CONTROLLED = {
    COARSEST: "Control: refining beats a grid that stays at its first size",
    COARSENING: "Control: refining beats coarsening",
    NO_GRID: "Control: the grid beats no grid",
}


class Claim(NamedTuple):
    """A claim, our verdict, the evidence in a line, and the page that shows it."""

    text: str
    verdict: str
    evidence: str = "needs the paper's full protocol"
    link: str = ""
    caveat: str = ""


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


def _link(runs: pd.DataFrame, fitted: str, stated: str) -> str:
    """Where the counts stand: the chapters that mirror the paper show the fitted reading."""
    return (
        f"replication.html#{stated}-as-stated"
        if "stated" in set(runs.get("reading", ()))
        else fitted
    )


def grid_claims(runs: pd.DataFrame) -> list[Claim]:
    """Section 5.1's claims, from the Friedman ranks of Table 3."""
    texts = (
        "A refining grid beats one fixed at its last size",
        "Refining to 3 or 5 is the best of its ten settings",
        "The finer the grid, the worse",
    )
    chosen = on_protocol(runs, GRID_SETTINGS, "DTLZ", "WFG")
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in texts]
    ranks, link = suite_ranks(chosen), _link(runs, "grid_settings.html#table-3", "ranks")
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


def control_gains(runs: pd.DataFrame) -> dict[str, tuple[str, float]]:
    """ad-GrMODE1*'s sign and mean gain in HV over each control; none off the paper's protocol."""
    chosen = on_protocol(runs, (PROPOSED[0], *CONTROLS), "DTLZ", "WFG")
    return {c: statistics.across_instances(chosen, PROPOSED[0], c) for c in CONTROLS if len(chosen)}


def control_claims(runs: pd.DataFrame) -> list[Claim]:
    """That ad-GrMODE1* owes its HV to the grid and its refining, by a test across instances."""
    if not (gains := control_gains(runs)):
        return [Claim(text, UNTESTED) for text in _CONTROLLED.values()]
    found = []
    for control, text in _CONTROLLED.items():
        sign, gain = gains[control]
        caveat = {"+": "", "-": "the control is better"}.get(sign, "no clear difference")
        section = "does-the-grid-help" if control == NO_GRID else "does-adapting-help"
        evidence = f"the mean gain in HV of 1* is {gain:+.4f}", f"grid_settings.html#{section}"
        found.append(Claim(text, verdict([sign == "+"]), *evidence, caveat))
    return found


def unfit(runs: pd.DataFrame, metric: str) -> dict[str, str]:
    """The reconstructions that fit print too poorly to judge a claim by, each with its count."""
    cells = paper.against_print(runs, metric).dropna(subset="agrees")
    return {
        str(label): f"agrees with only {agrees.sum()} of {len(agrees)} printed means"
        for label, agrees in cells.groupby("algorithm", sort=False)["agrees"]
        if label in RIVALS and label not in DESCRIBED and agrees.mean() < FAITHFUL
    }


def _tallies(tests: pd.DataFrame, rival: str, test: str = "sign") -> list[tuple[int, ...]]:
    signs = tests[tests["algorithm"] == rival].groupby("subject")[test]
    return [statistics.tally(group) for _, group in signs]


def duel(
    tests: pd.DataFrame, rival: str, test: str = "sign", untestable: Collection[str] = ("GAMODE",)
) -> tuple[str, str]:
    """The verdict on beating ``rival``, a check for each proposal, and their counts.

    There is no verdict against the ``untestable``: pass those that :func:`unfit` finds.
    """
    if not all(map(any, counts := _tallies(tests, rival, test))):
        return UNTESTED, "too few runs for the test"
    outcome = verdict(wins > losses for wins, _, losses in counts)
    return UNTESTABLE if rival in untestable else outcome, ", ".join(map(score, counts))


def chances(tests: pd.DataFrame, rival: str) -> list[float]:
    """For each proposal, the sign test's p: how often a fair coin splits as its wins and losses."""
    return [
        float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0
        for wins, _, losses in _tallies(tests, rival)
    ]


def rival_claims(runs: pd.DataFrame, metric: str) -> list[Claim]:
    """That ad-GrMODE beats each rival over the 64 instances."""
    chosen = on_protocol(runs, COMPARED, "DTLZ", "WFG")
    named = (f"{'our reconstruction of ' * (r not in DESCRIBED)}{shown(r)}" for r in RIVALS)
    texts = [f"Beats {name} on {METRIC_NAMES[metric]}" for name in named]
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in texts]
    tests, poor, found = statistics.compare(chosen, metric), unfit(chosen, metric), []
    link = _link(runs, "overall.html#table-4", "tallies")
    for text, rival in zip(texts, RIVALS, strict=True):
        outcome, counts = duel(tests, rival, untestable=poor)
        narrow = outcome in (HOLDS, PARTLY) and max(chances(tests, rival)) >= statistics.ALPHA
        caveat = f"ours {poor[rival]}" if rival in poor else CHANCE * narrow
        found.append(Claim(text, outcome, f"wins/ties/losses of 1*, 2*: {counts}", link, caveat))
    return found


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
        parts.append(f"{shown(label)} in the {name} row{'' if clear else ' (not significantly)'}")
    evidence = "best mean HV: " + ", ".join(parts)
    link = _link(runs, "real_world.html#table-6", "real-world-hv")
    return Claim(text, verdict(best.isin(PROPOSED)), evidence, link)


def all_claims(runs: pd.DataFrame, timed: pd.DataFrame | None = None) -> list[Claim]:
    """Every claim, in the paper's order."""
    rivals = [claim for metric in ("hv", "igd") for claim in rival_claims(runs, metric)]
    return [*grid_claims(runs), *rivals, runtime_claim(timed), real_world_claim(runs)]
