"""The paper's claims, each with a verdict computed from our runs by a stated rule."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import pandas as pd
from scipy import stats

from adgrmode.algorithms import ALGORITHMS
from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import paper, statistics
from adgrmode_study.judging.effects import Effect, effect
from adgrmode_study.judging.ranks import suite_ranks
from adgrmode_study.labels import METRIC_NAMES, score, shown
from adgrmode_study.protocol import (
    ADAPTIVE_GRIDS,
    COARSEST,
    COMPARED,
    FIXED_GRIDS,
    GRID_SETTINGS,
    LONE_FIXED,
    OPEN_N_OBJ,
    PROPOSED,
    RIVALS,
)

HOLDS, PARTLY, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested"
UNTESTABLE = "cannot be tested here"
DESCRIBED = tuple(label for label in COMPARED if not ALGORITHMS[label].reconstruction)
TESTS = {"sign": "signed-rank", "holm": "rank-sum, Holm", "effect": "and medium effect"}
FAITHFUL = 0.75  # the share of its printed means that a reconstruction must agree with
CHANCE = "the lead could be chance"
# The rivals that section 5.6 calls poor in its Figures 4 and 5.
_DRAWN_AS_POOR = ("NSGA-III", "SPEA-R", "VaEA", "MODE", "MyODEMR")


class Claim(NamedTuple):
    """A claim, our verdict and the evidence in a line. A page may add a link to more."""

    text: str
    verdict: str
    evidence: str = "needs the paper's full protocol"
    link: str = ""
    caveat: str = ""


class Duel(NamedTuple):
    """That both proposals beat one rival, by the paper's tallies and by the controls' rule."""

    by_tally: Claim
    tallies: list[tuple[int, ...]]
    by_effect: str
    effects: list[Effect]
    robust: bool
    """Whether the verdict by the tallies is the same under all of ``TESTS``."""


def verdict(checks: Iterable[bool]) -> str:
    """A claim holds if all of its checks pass, and in part if at least half do.

    Without a check, it is not tested.
    """
    passed = list(checks)
    if not passed:
        return UNTESTED
    if all(passed):
        return HOLDS
    return PARTLY if 2 * sum(passed) >= len(passed) else FAILS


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
        "A refining grid beats one fixed at its last size",
        "Refining to 3 or 5 is the best of its ten settings",
        "The finer the grid, the worse",
    )
    chosen = on_protocol(runs, GRID_SETTINGS, "DTLZ", "WFG")
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in texts]
    ranks = suite_ranks(chosen)
    fixed = ranks.loc[list(FIXED_GRIDS)].to_numpy()
    adaptive = ranks.loc[list(ADAPTIVE_GRIDS)].to_numpy()
    ahead = (adaptive < fixed).ravel()
    best = ranks.idxmin()
    steps = [worse for r in (fixed, adaptive) for worse in (r[1:] > r[:-1]).ravel()]
    evidence = (
        f"adaptive ranks ahead in {ahead.sum()} of {ahead.size} pairs (5 sizes, 2 suites)",
        "; ".join(f"best on {name}: {label}" for name, label in best.items()),
        f"the rank worsens in {sum(steps)} of {len(steps)} steps to the next size",
    )
    verdicts = verdict(ahead), verdict(best.isin(PROPOSED)), verdict(steps)
    return [Claim(*parts) for parts in zip(texts, verdicts, evidence, strict=True)]


def explanation_claims(runs: pd.DataFrame) -> list[Claim]:
    """Section 5.1's three reasons for its ranks. Two can be put to a control."""
    return [
        _by_control(
            runs,
            "Section 5.1 (a): a fine grid fails because its cells hold too few members",
            (LONE_FIXED, FIXED_GRIDS[-1]),
            "with mates for lone members, the grid fixed at 20 is {} than without",
        ),
        _by_control(
            runs,
            "Section 5.1 (b): changing the grid during a run is better than keeping one",
            (PROPOSED[0], COARSEST),
            "refining from 2 to 3 is {} than staying at 2",
        ),
        Claim(
            "Section 5.1 (c): few cells bring convergence first, and more bring spread later",
            UNTESTED,
            "we do not measure the two apart; a control tests only the order",
        ),
    ]


def _by_control(runs: pd.DataFrame, text: str, pair: tuple[str, str], evidence: str) -> Claim:
    """A claim that holds if the first of ``pair`` has the better HV, by the controls' rule."""
    chosen = on_protocol(runs, pair, "DTLZ", "WFG")
    if chosen.empty:
        return Claim(text, UNTESTED)
    sign = effect(chosen, *pair).sign
    outcome = {"+": "better", "-": "worse"}.get(sign, "not clearly better")
    return Claim(text, verdict([sign == "+"]), evidence.format(outcome))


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
    tests: pd.DataFrame, rival: str, test: str = "sign", untestable: Collection[str] = ()
) -> tuple[str, str]:
    """The verdict on beating ``rival``, a check for each proposal, and their counts.

    There is no verdict against the ``untestable``: pass those that :func:`unfit` finds.
    """
    counts = _tallies(tests, rival, test)
    if not counts or not all(map(any, counts)):
        return UNTESTED, "too few runs for the test"
    outcome = verdict(wins > losses for wins, _, losses in counts)
    return UNTESTABLE if rival in untestable else outcome, ", ".join(map(score, counts))


def chances(tests: pd.DataFrame, rival: str) -> list[float]:
    """For each proposal, the sign test's p: how often a fair coin splits as its wins and losses."""
    return [
        float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0
        for wins, _, losses in _tallies(tests, rival)
    ]


def _beats(rival: str, metric: str) -> str:
    name = shown(rival) if rival in DESCRIBED else f"our reconstruction of {shown(rival)}"
    return f"Beats {name} on {METRIC_NAMES[metric]}"


def duels(runs: pd.DataFrame, metric: str) -> dict[str, Duel]:
    """The proposals against each rival over the 64 instances; none off the paper's protocol."""
    chosen = on_protocol(runs, COMPARED, "DTLZ", "WFG")
    if chosen.empty:
        return {}
    tests = statistics.compare(chosen, metric)
    poor = unfit(chosen, metric)
    means = chosen.groupby([*INSTANCE, "algorithm"], as_index=False)[metric].mean()
    found = {}
    for rival in RIVALS:
        outcome, counts = duel(tests, rival, untestable=poor)
        effects = [effect(means, proposal, rival, metric) for proposal in PROPOSED]
        by_effect = verdict(each.sign == "+" for each in effects)
        caveat = ""
        if rival in poor:
            by_effect = UNTESTABLE
            caveat = f"ours {poor[rival]}"
        elif outcome in (HOLDS, PARTLY) and max(chances(tests, rival)) >= statistics.ALPHA:
            caveat = CHANCE
        evidence = f"wins/ties/losses of 1*, 2*: {counts}"
        by_tally = Claim(_beats(rival, metric), outcome, evidence, caveat=caveat)
        robust = all(duel(tests, rival, test, poor)[0] == outcome for test in TESTS)
        found[rival] = Duel(by_tally, _tallies(tests, rival), by_effect, effects, robust)
    return found


def testable(found: dict[str, Duel]) -> list[Duel]:
    """The duels with those rivals that can stand for the paper's."""
    return [each for each in found.values() if each.by_tally.verdict != UNTESTABLE]


def choice_duels(compared: pd.DataFrame, others: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """ad-GrMODE1*'s ``verdict`` and ``counts`` for each testable ``claim`` and each ``choice``.

    ``compared`` is the whole comparison, and ``others`` has ad-GrMODE1*'s runs under each other
    choice. ``turns`` says whether a verdict is another than with our choices, which come first.
    """
    tried = compared[compared["n_obj"].isin(OPEN_N_OBJ)]
    rivals = tried[tried["algorithm"].isin(RIVALS)]
    versions = {"our choices": tried[tried["algorithm"] == PROPOSED[0]]} | others
    rows = []
    for metric in ("hv", "igd"):
        poor = unfit(compared, metric)
        judged = [rival for rival in RIVALS if rival not in poor]
        for choice, own in versions.items():
            runs = pd.concat([rivals, own.assign(algorithm=PROPOSED[0])])
            tests = statistics.compare(runs, metric)
            for rival in judged:
                claim = f"{shown(rival)} on {METRIC_NAMES[metric]}"
                rows.append((claim, choice, *duel(tests, rival, untestable=poor)))
    table = pd.DataFrame(rows, columns=["claim", "choice", "verdict", "counts"])
    ours = table.groupby("claim")["verdict"].transform("first")
    return table.assign(turns=table["verdict"] != ours)


def figure_claims(runs: pd.DataFrame) -> list[Claim]:
    """What section 5.6 sees in its Figures 4 and 5, with HV and IGD in place of the eye."""
    figures = {
        "Figure 4: on DTLZ1 with M = 8, five rivals converge or spread worse": (8, _DRAWN_AS_POOR),
        "Figure 5: on DTLZ1 with M = 10, all rivals converge and spread worse": (10, RIVALS),
    }
    chosen = on_protocol(runs, COMPARED, "DTLZ", "WFG")
    if chosen.empty:
        return [Claim(text, UNTESTED) for text in figures]
    poor = unfit(chosen, "hv") | unfit(chosen, "igd")
    found = []
    for text, (m, named) in figures.items():
        drawn = chosen[(chosen["problem"] == "DTLZ1") & (chosen["n_obj"] == m)]
        tests = pd.concat([statistics.compare(drawn, metric) for metric in ("hv", "igd")])
        wins = (tests["sign"] == "+").groupby(tests["algorithm"]).all()
        wins = wins[[rival for rival in named if rival not in poor]]
        evidence = f"true for {wins.sum()} of the {len(wins)} that we can test"
        if not wins.all():
            evidence += f", but not for {', '.join(map(shown, wins.index[~wins]))}"
        found.append(Claim(text, verdict(wins), evidence))
    return found


def runtime_claim() -> Claim:
    """Section 5.7's order of running times. No timing of our programs decides it."""
    text = "Slower than NSGA-III, SPEA-R and VaEA, faster than most others"
    evidence = "our times measure our own kernels, and close ones change places when timed again"
    return Claim(text, UNTESTABLE, evidence)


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
    return Claim(text, verdict(best.isin(PROPOSED)), evidence)
