"""Released forms of the oddities' checks, which fetch their own runs. See ``_moved.py``."""

import pandas as pd

from adgrmode.study.judging import oddities
from adgrmode.study.judging.claims import Claim
from adgrmode.study.running.campaign import run_grid


def _evidence() -> pd.DataFrame:
    return pd.concat([run_grid(**grid) for grid in oddities.EVIDENCE], ignore_index=True)


def unit_bounds() -> Claim:
    return oddities.unit_bounds(_evidence())


def reversal() -> Claim:
    return oddities.reversal(_evidence())


def igd_out_of_reach() -> Claim:
    return oddities.igd_out_of_reach(_evidence())


def smaller_population() -> Claim:
    return oddities.smaller_population(_evidence())


def all_leads() -> list[Claim]:
    return oddities.all_oddities(_evidence())
