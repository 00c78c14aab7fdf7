"""The replication's answer, which the front page and the README share.

``by_reading`` holds, for each reading, the runs of ``ALGORITHMS`` on the paper's instances.
"""

from collections.abc import Iterable

import pandas as pd

from adgrmode_study import protocol
from adgrmode_study.judging import claims, fit, statistics
from adgrmode_study.judging.effects import Effect, Estimate, effect, recovered
from adgrmode_study.protocol import (
    ADAPTIVE_GRIDS,
    FIXED_GRIDS,
    LONE_FIXED,
    NO_GRID,
    PROPOSED,
    RIVALS,
)
from adgrmode_study.showing.display import Prose
from adgrmode_study.showing.tables.effects import hv_gain

ADDED = (*protocol.CONTROLS, LONE_FIXED, protocol.LONE_REFINING)
ALGORITHMS = (*RIVALS, *protocol.GRID_SETTINGS, *ADDED)
NO_VERDICT = Prose("There is no verdict: these runs are not the paper's whole comparison.")


def whether(effects: Iterable[Effect]) -> str:
    """The answer to "does it help?", from one effect for each reading."""
    signs = {each.sign for each in effects}
    if statistics.NO_TEST in signs:
        return "These runs are too few to tell."
    if signs == {"+"}:
        return "Yes."
    if signs == {"-"}:
        return "Not in the setting tested."
    return "Under one reading only." if "+" in signs else "We find no sign of it."


def extent(shares: list[Estimate]) -> str:
    """How much of a loss is explained, from the share recovered under each reading."""
    least = min(each.low for each in shares)
    if least <= 0:
        return "no clear part"
    if least > 0.5:
        return "most"
    return "much" if min(each.value for each in shares) > 0.5 else "part"


def hv_agreement(runs: pd.DataFrame) -> float:
    """The share of the printed HV means that agree with these runs."""
    return float(fit.printed_cells(runs).query("metric == 'hv'")["agrees"].mean())


def _against_no_grid(by_reading: dict[str, pd.DataFrame]) -> list[Effect]:
    return [effect(runs, PROPOSED[0], NO_GRID) for runs in by_reading.values()]


def finding(by_reading: dict[str, pd.DataFrame], bounded: pd.DataFrame) -> Prose:
    """The answer in a sentence. ``bounded`` is the paper's protocol with WFG in [0, 1]."""
    how_many = "Most" if hv_agreement(bounded) > 0.5 else "Only some"
    helps = [each.sign == "+" for each in _against_no_grid(by_reading)]
    if all(helps):
        grid = "its grid helps"
    elif any(helps):
        grid = "its grid helps under only one reading of it"
    else:
        grid = "we find no sign that its grid helps"
    return Prose(
        f"**{how_many} of the paper's main scores roughly replicate, given input bounds that we "
        f"inferred from them; {grid}.**"
    )


def reasons(by_reading: dict[str, pd.DataFrame], duels: Iterable[dict[str, claims.Duel]]) -> Prose:
    """Three lines under the finding. ``duels`` has those on HV, as stated and as fitted."""
    lines = [
        _without_the_grid(by_reading),
        _why_fine_grids_lose(by_reading),
        _beaten([list(each.values()) for each in duels]),
    ]
    return Prose("\n".join(f"- {line}" for line in lines))


def _without_the_grid(by_reading: dict[str, pd.DataFrame]) -> str:
    effects = _against_no_grid(by_reading)
    is_level = all(each.sign == "=" for each in effects)
    how = "about the same" if is_level else "differently"
    most = max(each.mean.high for each in effects)
    single = pd.concat(each.by_instance for each in effects)
    return (
        f"[Without the grid it scores {how}](grid_settings.ipynb#does-the-grid-help). A mean "
        f"gain above {most:.3f} (scale: 0 to 1) is ruled out; single cases range from "
        f"{hv_gain(single.min())} to {hv_gain(single.max())}."
    )


def _why_fine_grids_lose(by_reading: dict[str, pd.DataFrame]) -> str:
    found = [recovered(r, PROPOSED[0], FIXED_GRIDS[-1], LONE_FIXED) for r in by_reading.values()]
    shares = [each for each in found if each is not None]
    if len(shares) < len(found):
        return "[A fine grid](grid_settings.ipynb#lone-members) is not clearly worse."
    refining = [effect(runs, ADAPTIVE_GRIDS[-1], FIXED_GRIDS[-1]) for runs in by_reading.values()]
    softened = ", less if refined gradually" if all(e.sign == "+" for e in refining) else ""
    least = min(shares, key=lambda share: share.value)  # of the readings
    return (
        f"[Fine grids do harm](grid_settings.ipynb#lone-members){softened}. As we read the paper, "
        "a solution alone in its cell has no partners to move by. Giving it partners recovers "
        f"{extent(shares)} of the loss: {least.value:.0%} (95% interval "
        f"{100 * least.low:.0f}–{least.high:.0%})."
    )


def _beaten(by_reading: list[list[claims.Duel]]) -> str:
    by_tally = [sum(d.by_tally.verdict == claims.HOLDS for d in duels) for duels in by_reading]
    by_effect = [sum(d.by_effect == claims.HOLDS for d in duels) for duels in by_reading]
    testable = [sum(d.by_effect != claims.UNTESTABLE for d in duels) for duels in by_reading]
    return (
        f"On that score [it beats {by_tally[0]} of {testable[0]} testable rivals]"
        f"(replication.ipynb#rivals-on-hv), {by_effect[0] or 'none'} consistently (fitted to its "
        f"tables: {by_tally[1]} of {testable[1]}, {by_effect[1] or 'none'} consistently). "
        f"The paper says all {len(RIVALS)}."
    )
