"""Convergence curves, for any algorithms on any problems."""

import pandas as pd

from adgrmode_study.columns import INSTANCE, METRICS
from adgrmode_study.judging import scores, statistics
from adgrmode_study.judging.sensitivity import NEAR, medians
from adgrmode_study.labels import METRIC_NAMES, shown
from adgrmode_study.showing.display import Picture, run_notes
from adgrmode_study.showing.figures import style
from adgrmode_study.showing.narrative import count


def curves_figure(
    curves: pd.DataFrame, title: str = "Convergence", subject: str | None = None
) -> Picture:
    """The median score against evaluations, from ``curves_of``: a panel for each instance.

    The ``subject`` has a heavy line and a band. By default it is the one that the tables test.
    """
    metric = next((name for name in METRICS if name in curves), None)
    if metric is None or "evaluations" not in curves:
        raise ValueError("curves_figure draws what curves_of gives.")
    ends = curves.drop_duplicates([*INSTANCE, "algorithm", "seed"], keep="last")
    scores.require(ends, metric)
    subject = subject or statistics.featured(ends)[0]
    if subject not in set(ends["algorithm"]):
        raise ValueError(f"These curves hold no algorithm called {subject!r}.")
    name, looks = METRIC_NAMES[metric], style.looks(ends["algorithm"])
    instances = medians(curves.rename(columns={metric: "hv"})).groupby(INSTANCE, sort=False)
    figure, axes = style.panels(instances.ngroups, 2, 3.2)
    for ax, ((problem, m), part) in zip(axes, instances, strict=True):
        for label, line in part.groupby("algorithm", sort=False):
            x, pen = line["evaluations"] / 1000, looks[label] | {"linewidth": 1, "markersize": 3.5}
            if label == subject:
                pen |= {"linewidth": 2.2, "zorder": 3}
                ax.fill_between(x, line["low"], line["high"], color=pen["color"], alpha=0.2, lw=0)
            ax.plot(x, line["hv"], label=style.literal(label), **pen)
        if metric == "hv":
            best = part.groupby("algorithm")["hv"].last().max()
            ax.axhline(NEAR * best, color="0.5", linestyle=":", linewidth=1, zorder=0)
        elif 0 < 10 * part["hv"].min() < part["hv"].max():
            ax.set_yscale("log")
        ax.set(xlabel="thousands of evaluations", ylabel=f"median {name}", xlim=(0, None))
        style.title(ax, style.literal(f"{problem}, M = {m}"))
    longest = max(map(len, looks))
    style.legend(figure, min(5, max(1, 70 // longest)))  # a row holds about 70 letters
    caption = (
        f"Median {name} of {count(curves['seed'].nunique(), 'run')}, each scored as it went. The "
        f"band holds the middle half of {shown(subject)}'s runs"
    )
    if metric == "hv":
        caption += f", and the dotted line is {NEAR:.0%} of the best final median."
    else:
        caption += ". Lower is better."
    return Picture(figure, title, caption + run_notes(ends))
