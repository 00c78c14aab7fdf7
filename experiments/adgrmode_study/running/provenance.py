"""The machine and versions behind a result."""

import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from llvmlite.binding import get_host_cpu_name

import adgrmode


@cache
def provenance() -> dict[str, str]:
    """``cpu``, ``system`` and ``versions``."""
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    brand = named[1].strip() if named else platform.processor() or platform.machine()
    libraries = [f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "moocore")]
    return {
        "cpu": f"{brand} ({get_host_cpu_name()})",
        "system": " ".join([platform.system(), platform.machine(), *platform.libc_ver()]).strip(),
        "versions": ", ".join(
            [f"python {platform.python_version()}", f"adgrmode {adgrmode.__version__}", *libraries]
        ),
    }
