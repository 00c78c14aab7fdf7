"""Figures that are slow to compute and are not runs, kept in files so that the book is quick.

A file is JSON: its ``format``, a ``checksum`` of its rows, and those rows under the name of their
kind. A row says which ``code`` made it and when it was ``created``. The published file holds what
the book shows; anything else gets a file of its own in the local store.
"""

import hashlib
import json
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from adgrmode._files import write_atomically
from adgrmode_study.running.store import StoreWarning

Row = dict[str, Any]


def checksum(rows: Sequence[Any]) -> str:
    """A hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(rows, sort_keys=True).encode()).hexdigest()[:16]


class Records(NamedTuple):
    """One kind of file: the name of its rows, their fields, and the newest format."""

    kind: str
    fields: Sequence[str]
    format: int

    def current(self, published: Path, local: Path, code: str) -> list[Row]:
        """The rows that ``code`` made, apart from those that ``FRESH=1`` rules out."""
        since = os.environ.get("ADGRMODE_NOT_BEFORE", "")
        rows = (r for path in [published, *sorted(local.glob("*.json"))] for r in self.read(path))
        return [row for row in rows if row["code"] == code and row["created"] >= since]

    def read(self, path: Path) -> list[Row]:
        """The rows of a file; none if it is missing or damaged."""
        try:
            content = json.loads(path.read_bytes())
            if content["format"] > self.format:
                raise RuntimeError(f"{path} has format {content['format']}: upgrade adgrmode.")
            if content["checksum"] == checksum(content[self.kind]):
                return list(content[self.kind])
        except FileNotFoundError:
            return []
        except (ValueError, KeyError, TypeError):
            pass
        message = f"{path} is truncated or was edited. Its {self.kind} are not used."
        warnings.warn(message, StoreWarning, stacklevel=1)
        return []

    def write(self, path: Path, rows: list[Row]) -> None:
        """Store ``rows``, one to a line."""
        rows = [{field: row[field] for field in self.fields} for row in rows]
        head = f'"format": {self.format}, "checksum": "{checksum(rows)}"'
        lines = ",\n".join(map(json.dumps, rows))
        write_atomically(path, f'{{{head}, "{self.kind}": [\n{lines}\n]}}\n'.encode())
