"""A released sentence that no page shows."""

from adgrmode_study.judging.claims import FAILS, HOLDS, PARTLY, Claim
from adgrmode_study.showing.display import Prose, plain
from adgrmode_study.showing.narrative import count


def verdict_counts(by_reading: dict[str, list[Claim]]) -> Prose:
    """How many claims hold under each reading, and which depend on it."""
    lines = []
    for name, claims in by_reading.items():
        hold, partly, fail = (sum(c.verdict == v for c in claims) for v in (HOLDS, PARTLY, FAILS))
        tested = hold + partly + fail
        if tested:
            lines.append(
                f"- **As {name},** {count(tested, 'row')} of the table can be tested: {hold} hold, "
                f"{partly} hold in part and {fail} do not."
            )
    if not lines:
        return Prose("There is no verdict: these runs are not the paper's whole comparison.")
    moved = [
        plain(row[0].text)
        for row in zip(*by_reading.values(), strict=True)
        if len({claim.verdict for claim in row} & {HOLDS, PARTLY, FAILS}) > 1
    ]
    return Prose("\n".join([*lines, f"- **The reading decides:** {'; '.join(moved) or 'none'}."]))
