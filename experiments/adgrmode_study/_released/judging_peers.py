"""A released name that the protocol has for another algorithm."""

from adgrmode_study.judging.peers import ONE_CELL

NO_GRID = ONE_CELL
