"""What a notebook shows: tables, figures and sentences. Text put into them stays text."""

from adgrmode_study.labels import in_words, reading_note
from adgrmode_study.showing.display.captions import (
    LEGEND,
    RECONSTRUCTION_NOTE,
    TIE_NOTE,
    TOO_FEW,
    ZERO_HV,
    run_notes,
)
from adgrmode_study.showing.display.entry import Entry
from adgrmode_study.showing.display.picture import Picture
from adgrmode_study.showing.display.prose import Prose, listing, plain
from adgrmode_study.showing.display.table import Table
from adgrmode_study.showing.display.values import Values, number

__all__ = [
    "LEGEND",
    "RECONSTRUCTION_NOTE",
    "TIE_NOTE",
    "TOO_FEW",
    "ZERO_HV",
    "Entry",
    "Picture",
    "Prose",
    "Table",
    "Values",
    "in_words",
    "listing",
    "number",
    "plain",
    "reading_note",
    "run_notes",
]
