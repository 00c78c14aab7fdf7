"""The replication's verdict in a few sentences and one picture, for the front page and README."""

import pandas as pd

from adgrmode.study import protocol
from adgrmode.study.judging import claims, fit, printed_igd, speed, statistics
from adgrmode.study.judging.claims import DESCRIBED, HOLDS, UNTESTABLE, is_complete
from adgrmode.study.protocol import COMPARED, DTLZ, NO_GRID, PLUS, PROPOSED, RIVALS, WFG
from adgrmode.study.readings import CHANGES
from adgrmode.study.running.campaign import run_grid
from adgrmode.study.running.filing import run_readings
from adgrmode.study.showing import figures, peers
from adgrmode.study.showing.display import Picture, Prose
from adgrmode.study.showing.narrative import names, place

NO_VERDICT = Prose("There is no verdict: these runs are not the paper's whole comparison.")


def both_readings() -> dict[str, pd.DataFrame]:
    """Every run behind the paper's tables, under each reading."""
    return run_readings(
        "rivals, grid-settings", "DTLZ, WFG-unit, real-world", protocol.N_OBJ, protocol.RUNS
    )


def _amount(share: float) -> str:
    """A share in words.

    >>> [_amount(share) for share in (0, 0.1, 0.3, 0.5, 0.7, 0.95, 1)]
    ['none', 'few', 'a minority', 'about half', 'most', 'nearly all', 'all']
    """
    limits = {"none": 0, "few": 0.2, "a minority": 0.42, "about half": 0.6, "most": 0.9}
    limits["nearly all"] = 1 - 1e-9
    return next((word for word, limit in limits.items() if share <= limit), "all")


def _beaten(runs: pd.DataFrame, metric: str) -> dict[str, bool]:
    judged = zip(RIVALS, claims.rival_claims(runs, metric), strict=True)
    return {rival: c.verdict == HOLDS for rival, c in judged if c.verdict != UNTESTABLE}


def _rivals(runs: pd.DataFrame, metric: str) -> str:
    """The rivals that both proposals beat, by naming them or the others, whichever are fewer."""
    outcomes = _beaten(runs, metric)
    beaten, others = (
        [rival for rival in outcomes if outcomes[rival] is won] for won in (True, False)
    )
    if len(others) < len(beaten):
        return f"all but {names(others)}" if others else "all of them"
    return f"only {names(beaten)}" if beaten else "none of them"


def _grid(runs: pd.DataFrame, seeds: int) -> str:
    found = claims.grid_claims(runs)
    if any(claim.verdict == claims.UNTESTED for claim in found):
        return ""
    ablated = run_grid([NO_GRID, PROPOSED[0]], protocol.SUBSET, protocol.SUBSET_N_OBJ, seeds)
    wins, _, losses = statistics.tally(statistics.compare(ablated, "hv", [NO_GRID])["sign"])
    effect = (
        "helps more often than it hurts" if wins > losses else "hurts at least as often as it helps"
    )
    held = _amount(sum(claim.verdict == HOLDS for claim in found) / len(found))
    return (
        "**On the grid:** of its claims that a coarse, slowly refining grid is the best grid, "
        f"{held} hold; removing the grid altogether {effect} on the problems that we tried."
    )


def summary(by_reading: dict[str, pd.DataFrame]) -> Prose:
    """What replicates, what does not and what to use. Needs the paper's whole comparison."""
    stated, fitted = by_reading["stated"], by_reading["fitted"]
    if not (is_complete(stated) and is_complete(fitted)):
        return NO_VERDICT
    seeds = fitted["seed"].nunique()
    before, after = (
        _amount(fit.printed_cells(runs).query("metric == 'hv'")["agrees"].mean())
        for runs in (stated, fitted)
    )
    wide = run_grid([*COMPARED, PLUS], DTLZ + WFG, runs=seeds)
    ranks = statistics.mean_ranks(wide, "hv")
    floor = ", and some of the scores printed for it are better than appears attainable"
    below = printed_igd.headline(printed_igd.from_filed(fitted))
    advice = PLUS if ranks[PLUS] < ranks[PROPOSED[0]] else PROPOSED[0]
    lines = [
        f"**We reproduce {after} of the paper's scores on hypervolume,** its main measure of "
        f"quality, once we make {len(CHANGES)} changes to what it describes; from its text alone, "
        f"{before}.",
        "**On that measure,** of the rivals that we can test, the method beats "
        f"{_rivals(fitted, 'hv')} with those changes, and {_rivals(stated, 'hv')} without them.",
        f"**On its second measure, IGD,** the method beats {_rivals(fitted, 'igd')} where the "
        f"paper says all{floor * bool(below.proven and not below.rivals_below)}.",
        _grid(fitted, seeds),
        f"**For your own problem, use {names([advice])}.** On the standard benchmarks our "
        f"extension {names([PLUS])} ranks {place(ranks, PLUS)}, and the paper's method "
        f"{place(ranks, PROPOSED[0]).partition(' ')[0]}. Against other libraries' optimisers, on "
        f"problems that it was not developed on, the extension ranks "
        f"{peers.held_out_place(speed.measured('quality'))}.",
    ]
    return Prose("\n".join(f"- {line}" for line in lines if line))


def verdict_picture(by_reading: dict[str, pd.DataFrame]) -> Picture | Prose:
    """Every claim's verdict under both readings."""
    if not all(map(is_complete, by_reading.values())):
        return Prose("")
    return figures.verdicts(
        {name: claims.all_claims(runs) for name, runs in by_reading.items()}, "The verdicts"
    )


def verdict(runs: pd.DataFrame) -> Prose:
    """:func:`summary`, if ``runs`` holds the paper's whole comparison."""
    return summary(both_readings()) if is_complete(runs) else NO_VERDICT


def picture(runs: pd.DataFrame) -> Picture | Prose:
    """Our means against the printed ones, for the algorithms with a full description."""
    chosen = runs[runs["algorithm"].isin(DESCRIBED) & ~runs["problem"].isin(protocol.REAL_WORLD)]
    parts = {"HV": (chosen, "hv"), "IGD": (chosen, "igd")} if len(chosen) else {}
    return figures.agreement(parts, "Ours against print")
