"""The replication's verdict in a few lines, for the front page and the README."""

from collections import Counter

import pandas as pd

from adgrmode.study import protocol
from adgrmode.study.judging import claims, paper, statistics
from adgrmode.study.judging.claims import DESCRIBED, FAILS, HOLDS, PARTLY, is_complete
from adgrmode.study.protocol import COMPARED, DTLZ, NO_GRID, PLUS, PROPOSED, RIVALS, WFG
from adgrmode.study.running.campaign import run_grid
from adgrmode.study.showing import figures
from adgrmode.study.showing.display import Picture, Prose
from adgrmode.study.showing.narrative import count, names, place
from adgrmode.study.showing.tables import schedules


def _beaten(runs: pd.DataFrame, metric: str) -> str:
    """The rivals that both proposals beat, by naming them or the others, whichever are fewer."""
    outcomes = zip(RIVALS, claims.rival_claims(runs, metric), strict=True)
    beaten = [rival for rival, claim in outcomes if claim.verdict == HOLDS]
    others = [rival for rival in RIVALS if rival not in beaten]
    which = f"not {names(others)}" if len(others) < len(beaten) else names(beaten)
    return f"{len(beaten)} of {len(RIVALS)}" + (f" ({which})" if beaten and others else "")


def _without_grid() -> str:
    runs = run_grid([NO_GRID, PROPOSED[0]], protocol.SUBSET, protocol.SUBSET_N_OBJ)
    signs = statistics.compare(runs, "hv", [NO_GRID])["sign"]
    wins, _, losses = statistics.tally(signs)
    return (
        f"Removing the grid altogether raises HV significantly on {wins} of the {len(signs)} "
        f"instances tried, and lowers it on {losses}."
    )


def verdict(runs: pd.DataFrame) -> Prose:
    """What replicated and what did not. Needs the paper's whole comparison."""
    if not is_complete(runs):
        return Prose("There is no verdict: these runs are not the paper's whole comparison.")
    described = claims.on_protocol(runs, DESCRIBED, "DTLZ", "WFG")
    hv, igd = (paper.against_print(described, metric)["agrees"] for metric in ("hv", "igd"))
    grids = paper.against_print(runs, "hv", "grid_settings_hv")["agrees"]
    judged = claims.all_claims(runs, run_grid(**protocol.TIMED))
    adaptive, coarse, *_, timing, real = judged
    tally = Counter(claim.verdict for claim in judged if claim.verdict != claims.UNTESTED)
    formula = schedules.with_formula(runs)
    wide = run_grid([*COMPARED, PLUS], DTLZ + WFG)
    standard = wide[wide["problem"].isin(WFG) & (wide["algorithm"] != PLUS)]
    plus = [place(statistics.mean_ranks(wide, metric), PLUS) for metric in ("hv", "igd_plus")]
    lines = [
        f"**The numbers.** In the DTLZ and WFG comparisons, {hv.sum()} of {hv.count()} printed "
        f"hypervolume (HV) means agree with ours, and {igd.sum()} of {igd.count()} inverted "
        "generational distances (IGD). That leaves out two rivals (†) that we could only "
        f"reconstruct. In the tables of grid settings, {grids.sum()} of {grids.count()} HV means "
        "agree.",
        f"**The grid.** Adaptive divisions beat fixed ones: *{adaptive.verdict}*. Few divisions "
        f"are best: *{coarse.verdict}*. {_without_grid()}",
        f"**The rivals.** Both proposed variants beat {_beaten(runs, 'hv')} on HV, and "
        f"{_beaten(runs, 'igd')} on IGD. The paper also gives a second schedule for the grid; with "
        f"it they beat {_beaten(formula, 'hv')} and {_beaten(formula, 'igd')}.",
        "**WFG.** These comparisons search WFG in [0, 1], which is what fits the printed tables. "
        f"With WFG's standard bounds, {names(PROPOSED[:1])} ranks "
        f"{place(statistics.mean_ranks(standard, 'hv'), PROPOSED[0])} on HV.",
        f"**The rest.** Best on all three real-world problems: *{real.verdict}*. The order of "
        f"running times: *{timing.verdict}*.",
        f"**Our extension,** {names([PLUS])}, ranks {plus[0]} on HV and {plus[1]} on IGD+ over "
        "DTLZ and standard WFG.",
    ]
    summary = (
        f"We tested {count(tally.total(), 'claim')} of the paper: **{tally[HOLDS]} hold, "
        f"{tally[PARTLY]} hold in part and {tally[FAILS]} do not.**\n"
    )
    return Prose("\n".join([summary, *(f"- {line}" for line in lines)]))


def picture(runs: pd.DataFrame) -> Picture | Prose:
    """Our means against the printed ones, for the algorithms with a full description."""
    chosen = runs[runs["algorithm"].isin(DESCRIBED) & ~runs["problem"].isin(protocol.REAL_WORLD)]
    parts = {"HV": (chosen, "hv"), "IGD": (chosen, "igd")} if len(chosen) else {}
    return figures.agreement(parts, "Ours against print")
