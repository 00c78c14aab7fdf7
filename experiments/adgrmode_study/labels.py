"""What algorithms, metrics and counts are called in plain text."""

from collections.abc import Collection

from adgrmode.algorithms import ALGORITHMS

METRIC_NAMES = {"hv": "HV", "igd": "IGD", "igd_plus": "IGD+", "seconds": "seconds"}


def shown(label: str) -> str:
    """An algorithm's label, with a dagger if it is a reconstruction."""
    known = ALGORITHMS.get(label.partition(" (")[0])
    return f"{label}†" if known and known.reconstruction else label


def span(counts: Collection[int]) -> str:
    """``30``, or ``29 to 30``."""
    return " to ".join(map(str, sorted({min(counts, default=0), max(counts, default=0)})))


def score(counts: tuple[int, ...]) -> str:
    """Wins, ties and losses as ``w/t/l``."""
    return "/".join(map(str, counts))
