"""The ``kernel`` decorator: Numba compilation with strict arithmetic."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from adgrmode._compiling import keep_on_disk

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile ``function`` on first use, with strict IEEE arithmetic, and cache it."""
    compiled = numba.njit(**_OPTIONS)(function)
    keep_on_disk(compiled)
    return cast(_Function, compiled)


def inner(function: _Function) -> _Function:
    """Like :func:`kernel`, and sooner compiled, for a function that only kernels call."""
    return cast(_Function, register_jitable(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """Compile ``function`` into each kernel that calls it, so blocks stay in registers."""
    return cast(_Function, numba.njit(inline="always")(function))
