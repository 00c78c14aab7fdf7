"""Convergence curves, for any algorithms on any problems."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from adgrmode_study.columns import INSTANCE
from adgrmode_study.judging import statistics
from adgrmode_study.judging.sensitivity import NEAR, medians
from adgrmode_study.labels import shown
from adgrmode_study.showing.display import Picture, reading_note
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count

_DASHES = ("-", "--", "-.", ":")


def curves_figure(
    curves: pd.DataFrame, title: str = "Convergence", subject: str | None = None
) -> Picture:
    """Median HV against evaluations, from ``curves_of``: a panel for each instance.

    The ``subject`` has a heavy line and a band. By default it is the one that the tables test.
    """
    subject = subject or statistics.subjects(curves)[0]
    if subject not in set(curves["algorithm"]):
        raise ValueError(f"These curves hold no algorithm called {subject!r}.")
    pens = _pens(curves["algorithm"].unique(), subject)
    instances = medians(curves).groupby(INSTANCE, sort=False)
    figure, axes = style.panels(instances.ngroups, 2, 3.2)
    for ax, ((problem, m), part) in zip(axes, instances, strict=True):
        for label, line in part.groupby("algorithm", sort=False):
            x, pen = line["evaluations"] / 1000, pens[label]
            ax.plot(x, line["hv"], label=style.literal(label), **pen)
            if label == subject:
                ax.fill_between(x, line["low"], line["high"], color=pen["color"], alpha=0.2, lw=0)
        best = part.groupby("algorithm")["hv"].last().max()
        ax.axhline(NEAR * best, color="0.5", linestyle=":", linewidth=1, zorder=0)
        ax.set(xlabel="thousands of evaluations", ylabel="median HV", xlim=(0, None))
        style.title(ax, style.literal(f"{problem}, M = {m}"))
    longest = curves["algorithm"].str.len().max()
    style.legend(figure, min(5, max(1, 70 // longest)))  # a row holds about 70 letters
    caption = (
        f"Median HV of {count(curves['seed'].nunique(), 'run')}, each scored as it went. The band "
        f"holds the middle half of {shown(subject)}'s runs, and the dotted line is {NEAR:.0%} of "
        f"the best final median.{reading_note(curves)}"
    )
    return Picture(figure, title, caption)


def _pens(labels: Iterable[str], subject: str) -> dict[str, dict[str, Any]]:
    """How each line is drawn. A reader's algorithms can share a colour, so dashes part those."""
    pens = {}
    taken: Counter[str] = Counter()
    for label in labels:
        pen: dict[str, Any] = style.look(label) | {"linewidth": 1, "markersize": 3.5}
        pen["linestyle"] = _DASHES[taken[pen["color"]] % len(_DASHES)]
        taken[pen["color"]] += 1
        if label == subject:
            pen |= {"linewidth": 2.2, "zorder": 3}
        pens[label] = pen
    return pens
