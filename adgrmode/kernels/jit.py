"""The ``kernel`` decorator: numba compilation with a disk cache that follows edits."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


@cache
def _stamp(module_name: str) -> str:
    """Hash a module's source and that of every package module it imports from."""
    module = sys.modules[module_name]
    sources = {
        getattr(value, "__module__", None) or getattr(value, "__name__", "")
        for value in vars(module).values()
    }
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    for name in sorted(sources - {module_name}):
        if name.startswith("adgrmode."):
            digest.update(_stamp(name).encode())
    return digest.hexdigest()[:12]


def kernel(function: _Function) -> _Function:
    """Compile ``function`` on first use, with strict IEEE arithmetic, and cache it.

    Numba watches only the file that defines a function, so a cached kernel would
    outlive an edit to a kernel that it calls. Each module therefore caches in a
    folder named after all the source it depends on.
    """
    config: Any = numba.config
    configured = config.CACHE_DIR
    base = Path(configured or Path(__file__).parent / "__pycache__")
    config.CACHE_DIR = str(base / f"kernels-{_stamp(function.__module__)}")
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = configured


def inlined(function: _Function) -> _Function:
    """Compile ``function`` into each kernel that calls it, so blocks stay in registers."""
    return cast(_Function, numba.njit(inline="always")(function))
