"""What ``records`` offered, and nothing needs any more."""

import inspect
import textwrap
from typing import Any

from adgrmode_study.running.fingerprint import source_hash


def code_of(*things: Any) -> str:
    """A hash of these modules and functions, without comments or docstrings."""
    return source_hash("\n".join(textwrap.dedent(inspect.getsource(thing)) for thing in things))
