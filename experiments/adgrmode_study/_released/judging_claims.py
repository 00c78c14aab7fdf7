"""The released verdicts on the controls, which no page words as claims any more."""

import pandas as pd

from adgrmode_study.judging.claims import UNTESTED, Claim, on_protocol, verdict
from adgrmode_study.judging.effects import effect
from adgrmode_study.protocol import COARSENING, COARSEST, CONTROLS, NO_GRID, PROPOSED

_CONTROLLED = {
    COARSEST: "Control: refining beats a grid that stays at its first size",
    COARSENING: "Control: refining beats coarsening",
    NO_GRID: "Control: the grid beats no grid",
}


def control_gains(runs: pd.DataFrame) -> dict[str, tuple[str, float]]:
    """ad-GrMODE1*'s sign and mean gain in HV over each control; none off the paper's protocol."""
    chosen = on_protocol(runs, (PROPOSED[0], *CONTROLS), "DTLZ", "WFG")
    if chosen.empty:
        return {}
    effects = {control: effect(chosen, PROPOSED[0], control) for control in CONTROLS}
    return {control: (found.sign, found.mean.value) for control, found in effects.items()}


def control_claims(runs: pd.DataFrame) -> list[Claim]:
    """That ad-GrMODE1* owes its HV to the grid and its refining, by a test across instances."""
    gains = control_gains(runs)
    if not gains:
        return [Claim(text, UNTESTED) for text in _CONTROLLED.values()]
    found = []
    for control, text in _CONTROLLED.items():
        sign, gain = gains[control]
        caveat = {"+": "", "-": "the control is better"}.get(sign, "no clear difference")
        section = "does-the-grid-help" if control == NO_GRID else "does-adapting-help"
        evidence = f"the mean gain in HV of 1* is {gain:+.4f}", f"grid_settings.html#{section}"
        found.append(Claim(text, verdict([sign == "+"]), *evidence, caveat))
    return found
