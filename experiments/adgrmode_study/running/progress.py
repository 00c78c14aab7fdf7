"""What a campaign tells its user. All of it goes to stderr, which the book leaves out."""

import os
import sys

from tqdm import tqdm


def _quiet() -> bool:
    return bool(os.environ.get("ADGRMODE_QUIET"))


def say(message: str, always: bool = False) -> None:
    """Print a line, unless ``ADGRMODE_QUIET`` is set and it may be left out."""
    if always or not _quiet():
        tqdm.write(message, file=sys.stderr)


def bar(total: int, title: str) -> tqdm:
    """A bar over ``total`` runs that clears itself."""
    hidden = _quiet() or not total
    return tqdm(total=total, desc=title, unit="run", leave=False, disable=hidden, mininterval=1)


def duration(seconds: float) -> str:
    """A rough time.

    >>> duration(0.2), duration(200), duration(9000)
    ('1 s', '3 min', '2.5 h')
    """
    if seconds < 100:
        return f"{max(1, round(seconds))} s"
    return f"{round(seconds / 60)} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
