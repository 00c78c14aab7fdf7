"""The replication's four answers, which the front page, the README and the chapters share.

Each answer rests on one reading, and has at most two sentences and one number.
"""

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.judging import claims, fit, paper, statistics
from adgrmode_study.judging.effects import effect, signs_by_instance
from adgrmode_study.protocol import DE_ALONE, NO_GRID, PROPOSED, STEP_ALONE
from adgrmode_study.showing.display import Prose

NO_VERDICT = Prose("There is no verdict: these runs are not the paper's whole comparison.")
CONTROLS = NO_GRID, STEP_ALONE, DE_ALONE  # what the answers need beyond the paper's runs
_STANDARD = "standard problems"


def is_whole(runs: pd.DataFrame) -> bool:
    """Whether ``runs`` has every cell of the paper's tables, on its protocol."""
    benchmarks = paper.instances("DTLZ", "WFG")
    return claims.is_complete(runs) and paper.covers(runs, protocol.GRID_SETTINGS, benchmarks)


def hv_agreement(runs: pd.DataFrame) -> float:
    """The share of the printed HV means that agree with these runs."""
    return float(fit.printed_cells(runs).query("metric == 'hv'")["agrees"].mean())


def with_controls(stated: pd.DataFrame, controls: pd.DataFrame) -> pd.DataFrame:
    """The paper's comparison on DTLZ and WFG, joined with the runs of ``CONTROLS`` there."""
    return pd.concat([claims.on_protocol(stated, protocol.COMPARED, "DTLZ", "WFG"), controls])


def answers(both: dict[str, pd.DataFrame], stated: pd.DataFrame) -> Prose:
    """The four questions, each linked and answered.

    ``both`` has the paper's runs under each reading, and ``stated`` is :func:`with_controls`.
    """
    duels = claims.duels(stated, "hv"), claims.duels(stated, "igd")
    found = {
        "[Do the paper's numbers come out again?]"
        "(replication.ipynb#do-the-papers-numbers-come-out-again)": numbers(both),
        "[Does the method beat its rivals?]"
        "(replication.ipynb#does-the-method-beat-its-rivals)": rivals(*duels),
        "[Does the grid help?](grid_settings.ipynb#does-the-grid-help)": grid(stated),
        "[What does help?](ablation.ipynb#what-does-help)": what_helps(stated),
    }
    lines = (f"{n}. **{asked}** {said}" for n, (asked, said) in enumerate(found.items(), 1))
    return Prose("\n".join(lines))


def numbers(both: dict[str, pd.DataFrame]) -> str:
    """Do the paper's numbers come out again? The share is the fitted reading's."""
    share = hv_agreement(both["fitted"])
    if share <= 0.5:
        answer = "Mostly not, even"
    elif hv_agreement(both["stated"]) <= 0.5:
        answer = "Mostly, but only"
    else:
        answer = "Mostly, and also"
    return (
        f"{answer} with settings that we inferred from its tables. With those, {share:.0%} of its "
        "values for the main quality score, hypervolume, are close to ours."
    )


def rivals(on_hv: dict[str, claims.Duel], on_igd: dict[str, claims.Duel]) -> str:
    """Does the method beat its rivals? It is judged by the stated reading's ``claims.duels``."""
    tallies = [each.by_tally for each in claims.testable(on_hv)]
    beaten = [claim for claim in tallies if claim.verdict == claims.HOLDS]
    how_many = _how_many(len(beaten), len(tallies))
    narrowly = ", some narrowly" if any(claim.caveat == claims.CHANCE for claim in beaten) else ""
    holds = [each.by_tally.verdict == claims.HOLDS for each in claims.testable(on_igd)]
    if all(holds):
        second = "beats all that we could test"
    else:
        few = f"only {sum(holds)}" if any(holds) else "none"
        second = f"beats {few} of the {len(holds)} that we could test"
    if all(holds) and how_many == "all":
        answer = "Yes."
    else:
        answer = "Only in part." if beaten or any(holds) else "No."
    return (
        f"{answer} On the {_STANDARD} it beats {how_many} of them on hypervolume{narrowly}; on "
        f"the paper's second score, IGD, it {second}."
    )


def _how_many(part: int, whole: int) -> str:
    if part in (0, whole):
        return "all" if part else "none"
    return "most" if 2 * part > whole else "some"


def grid(stated: pd.DataFrame) -> str:
    """Does the grid help? Both recommended settings are set against no grid."""
    first, second = (effect(stated, label, NO_GRID).sign for label in PROPOSED)
    wins, _, losses = statistics.tally(signs_by_instance(stated, PROPOSED[0], NO_GRID)["sign"])
    against = "the same method with no grid"
    words = {
        "+": "is better than",
        "-": "is worse than",
        "=": "is not clearly better or worse than",
        statistics.NO_TEST: "cannot be tested against",
    }
    of_first = f"{words[first]} {against}"
    if first == "=" and 0 < wins < losses:
        of_first = f"wins some cases but loses more against {against}"
    answers = "Not on average.", "With one of the two settings.", "Yes."
    answer = answers[[first, second].count("+")]
    if statistics.NO_TEST in (first, second):
        answer = "These runs cannot tell."
    return (
        f"{answer} On the {_STANDARD}, the paper's first grid setting {of_first}, "
        f"and its second {words[second]} no grid."
    )


def what_helps(stated: pd.DataFrame) -> str:
    """What does help? Each of the method's two changes to SRA is tried alone."""
    step, search = (effect(stated, label, "SRA").sign for label in (STEP_ALONE, DE_ALONE))
    words = {
        "+": "raises",
        "-": "lowers",
        "=": "does not clearly change",
        statistics.NO_TEST: "cannot be tested on",
    }
    rule = "each new solution must first hold its own against its parent"
    if step == "+":
        answer = f"A simpler step of the method, in which {rule}."
    else:
        answer = f"We cannot credit the method's simpler step, in which {rule}."
    return (
        f"{answer} On the {_STANDARD}, that step alone {words[step]} the hypervolume of the "
        "older method that the paper builds on, while the grid-led search alone "
        f"{words[search]} it."
    )
