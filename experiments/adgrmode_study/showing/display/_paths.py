"""The kind of file that a path asks for."""

import os
from collections.abc import Sequence
from pathlib import Path


def suffix_of(path: str | os.PathLike[str], thing: str, known: Sequence[str]) -> str:
    """The ending of ``path``, which must be one of those ``known`` for such a ``thing``."""
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        kinds = f"{', '.join(known[:-1])} or {known[-1]}"
        raise ValueError(f"A {thing} is saved as {kinds}, and {os.fspath(path)!r} is none of them.")
    return suffix
