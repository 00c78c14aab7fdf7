"""A released name of ``judging.fit``."""

from adgrmode_study.judging.fit import _MEAN

CELL = _MEAN
