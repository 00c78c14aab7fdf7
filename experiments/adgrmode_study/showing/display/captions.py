"""Captions: the notes that many share, and their form on a page."""

import re
from html import escape

import pandas as pd

from adgrmode_study.judging.statistics import LEAST_PAIRS
from adgrmode_study.labels import shown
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
TOO_FEW = (
    f"With fewer than {LEAST_PAIRS} seeds the signed-rank test cannot reach 5%, however large a "
    "difference, so there are no signs, ties or verdicts."
)
_TIE = "A tie (=) is no significant difference, which does not show that two are equal."
# On a page, a note that many captions share shrinks to a few words that lead to the glossary.
_SHARED = {
    re.escape(RECONSTRUCTION_NOTE): ("† Reconstruction", "term-reconstruction"),
    re.escape(escape(ZERO_HV)): ("Why an HV is 0", "term-HV-of-0"),
    re.escape(escape(LEGEND)): ("✓ agrees, ≠ differs", "term-agreement"),
    re.escape(TIE_NOTE): ("What = means", "term-sign"),
    re.escape(_TIE): ("What = means", "term-sign"),
    r"Means agree within .*?\.(?= |$)": ("When means agree", "term-agreement"),
}


def reading_note(runs: pd.DataFrame) -> str:
    """For a caption: which reading filed runs show, if any."""
    names = [name for name in runs["reading"].unique() if name] if "reading" in runs else []
    if not names:
        return ""
    own = [shown(name) for name in runs["departs"].unique() if name]
    return f" {names[0].title()} reading" + (f", but {', '.join(own)} as named." if own else ".")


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


