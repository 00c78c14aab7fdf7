"""The released table of speed targets, which no page shows."""

from adgrmode_study._released.judging_speed import targets
from adgrmode_study.judging.speed import measured
from adgrmode_study.showing.display import Entry, Table


def targets_table(title: str) -> Table:
    """The project's speed targets against the measurements."""
    rows = []
    for target in targets(measured(), measured("protocol")):
        what, value, must, aim, unit, more = target
        state = "aim met" if target.reaches(aim) else "met" if target.reaches(must) else "missed"
        limits = (f"{'≥' if more else '≤'} {bound:g}{unit}" for bound in (must, aim))
        outcome = Entry(state, agrees=target.reaches(must) and None)
        rows.append([what, f"{value:.3g}{unit}", *limits, outcome])
    header = ["", "measured", "required", "aim", ""]
    return Table(title, "What this project asks of itself.", header, rows, wrap=True)
