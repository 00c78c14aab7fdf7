"""Released sentences that the front page no longer shows."""

import pandas as pd

from adgrmode_study.judging import claims
from adgrmode_study.judging.claims import is_complete
from adgrmode_study.showing.display import Prose
from adgrmode_study.showing.headline import NO_VERDICT, both_readings, summary

DESCRIBED = claims.DESCRIBED


def verdict(runs: pd.DataFrame) -> Prose:
    """``headline.summary``, if ``runs`` holds the paper's whole comparison."""
    return summary(both_readings()) if is_complete(runs) else NO_VERDICT
