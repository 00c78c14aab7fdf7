"""The released picture of the verdicts, which no page shows."""

import textwrap

import matplotlib.pyplot as plt

from adgrmode_study.judging.claims import CHANCE, FAILS, HOLDS, PARTLY, UNTESTABLE, UNTESTED, Claim
from adgrmode_study.showing.display import Picture
from adgrmode_study.showing.figures.style import OUTCOMES

# A word, its ink and its ground. The word carries the verdict; the colour only backs it up.
_LOOKS = {
    HOLDS: ("holds", "white", OUTCOMES["better"]),
    PARTLY: ("in part", "black", "#BBD4EA"),
    FAILS: ("does not hold", "white", OUTCOMES["worse"]),
    UNTESTABLE: ("cannot test", "0.25", "#EEEEEE"),
    UNTESTED: ("not tested", "0.25", "white"),
}
_LEFT, _COLUMN = 0.54, 0.23  # shares of the width


def verdicts(by_reading: dict[str, list[Claim]], title: str) -> Picture:
    """A row for each claim and a column for each reading."""
    rows = [
        (textwrap.wrap(claims[0].text, 38), claims)
        for claims in zip(*by_reading.values(), strict=True)
    ]
    height = 1.4 + sum(0.35 + 0.65 * len(lines) for lines, _ in rows)
    figure = plt.figure(figsize=(5.2, 0.235 * height))
    ax = figure.add_axes((0.02, 0.01, 0.96, 0.98), xlim=(0, 1), ylim=(height, 0))
    ax.set_axis_off()
    ax.text(0, 0.7, "Claim or control", va="center", weight="bold")
    for column, name in enumerate(by_reading):
        ax.text(
            _LEFT + (column + 0.5) * _COLUMN,
            0.7,
            f"as {name}",
            ha="center",
            va="center",
            weight="bold",
        )
    top = 1.4
    for lines, claims in rows:
        depth = 0.35 + 0.65 * len(lines)
        ax.text(0, top + depth / 2, "\n".join(lines), va="center", fontsize=9.5)
        for column, claim in enumerate(claims):
            word, ink, ground = _LOOKS[claim.verdict]
            if claim.verdict == HOLDS and claim.caveat == CHANCE:
                word += ", narrowly"
            left = _LEFT + column * _COLUMN
            ax.add_patch(plt.Rectangle((left, top), _COLUMN, depth, fc=ground, ec="white", lw=2))
            ax.text(
                left + _COLUMN / 2,
                top + depth / 2,
                word,
                color=ink,
                ha="center",
                va="center",
                fontsize=9.5,
            )
        top += depth
    caption = (
        "As stated is the paper's text, with our choices where it is open. As fitted adds the "
        "changes that fit its printed numbers. HV is the hypervolume."
    )
    return Picture(figure, title, caption)
