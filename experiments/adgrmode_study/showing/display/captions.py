"""Captions: the notes that many share, and their form on a page."""

import re
from html import escape

import pandas as pd

from adgrmode_study.judging import _fairness, paper
from adgrmode_study.judging.statistics import ALPHA, least_pairs
from adgrmode_study.labels import METRIC_NAMES, budget_note, reading_note
from adgrmode_study.running.store import slug

RECONSTRUCTION_NOTE = "† marks a reconstruction: the code that the paper ran is not available."
ZERO_HV = (
    "An HV of 0 is a result, not a failed run: every solution lay well beyond the true front's "
    "worst value in some objective, where nothing is scored."
)
LEGEND = "In blue, the paper's value: ✓ agrees, ≠ differs, n/c not comparable, n/a not printed."
TIE_NOTE = (
    "A tie (=) is no significant difference by the signed-rank test at 5%, which does not show "
    "that two are equal."
)
TIE = "A tie (=) is no significant difference, which does not show that two are equal."
RAN_OTHERWISE = r"These ran in place of the standard ones: .*?\.(?= |$)"
# On a page, a note that many captions share shrinks to a few words that lead to the glossary.
_SHARED = {
    re.escape(RECONSTRUCTION_NOTE): ("† Reconstruction", "term-reconstruction"),
    re.escape(escape(ZERO_HV)): ("Why an HV is 0", "term-HV-of-0"),
    re.escape(escape(LEGEND)): ("✓ agrees, ≠ differs", "term-agreement"),
    re.escape(TIE_NOTE): ("What = means", "term-sign"),
    re.escape(TIE): ("What = means", "term-sign"),
    r"Means agree within .*?\.(?= |$)": ("When means agree", "term-agreement"),
    RAN_OTHERWISE: ("What ran", "term-fitted-reading"),
}


def too_few(alpha: float) -> str:
    """Why a table of few seeds has no signs."""
    return (
        f"With fewer than {least_pairs(alpha)} seeds the signed-rank test cannot reach "
        f"{100 * alpha:g}%, however large a difference, so there are no signs, ties or verdicts."
    )


TOO_FEW = too_few(ALPHA)


def metric_name(metric: str, better: str | None = None) -> str:
    """What a caption calls a metric. One of a reader's own has its direction."""
    return METRIC_NAMES.get(metric, f"{metric} ({better} is better)" if better else metric)


def run_notes(runs: pd.DataFrame, paired: bool = False) -> str:
    """What a caption must say of ``runs``: what ran, for how long, and what may be unfair.

    ``paired`` is whether the caption is of a test that pairs runs by their seeds.
    """
    budget = budget_note(paper.with_full_budget(runs))
    return reading_note(runs) + budget + _fairness.caption_notes(runs, paired)


def noted(caption: str, body: str) -> str:
    """``caption``, with what the dagger means if there is one."""
    return f"{caption} {RECONSTRUCTION_NOTE}" if "†" in caption + body else caption


def caption_html(title: str, caption: str, body: str = "") -> str:
    """The title and the caption, with its shared notes as links."""
    text = escape(noted(caption, body))
    for sentence, (words, term) in _SHARED.items():
        link = rf'<a data-page="glossary.html#{term}" title="\g<0>">{words}</a>.'
        text = re.sub(sentence, link, text)
    text = re.sub(r"(?<=[ >][†✓≠]) ", "&nbsp;", text)  # a mark stays by its meaning
    return f"<b>{escape(title)}.</b> {text}"


def element_id(title: str) -> str:
    """What is only like one of the paper's tables keeps its place, for other pages' links."""
    return slug(re.sub(r"^(Like|Part of) (?=Table |Figure )", "", title))
