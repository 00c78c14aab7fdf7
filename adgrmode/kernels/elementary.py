"""exp, log, power, sin, cos and arcsin of arrays, with the same bits on every machine.

C libraries and NumPy's vector routines each round these in their own way, and one last bit
sends a run elsewhere. Ours are Taylor series after a range reduction, in a fixed order of
operations that IEEE 754 defines exactly. The tests hold each to its stated error, in units
in the last place (ulp), against mpmath.
"""

from math import comb, factorial
from typing import Any

import numpy as np

from adgrmode.kernels import simd
from adgrmode.kernels.jit import Floats, inlined, kernel
from adgrmode.kernels.simd import LANES, LN2_HIGH, LN2_LOW

# Series in x^2, highest power first, without their first term.
_SIN = np.array([(-1) ** n / factorial(2 * n + 1) for n in range(8, 0, -1)])
_COS = np.array([(-1) ** n / factorial(2 * n) for n in range(8, 0, -1)])
_ARCTANH = np.array([1 / (2 * n + 1) for n in range(10, 0, -1)])
_ARCSIN = np.array([comb(2 * n, n) / (4**n * (2 * n + 1)) for n in range(24, 0, -1)])
# pi / 2 in parts. The first two have 33 bits, so that their multiples are exact.
_QUARTER_TURN = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21)
_ROUNDER = 1.5 * 2**52  # adding this leaves no bits for a fraction


@kernel
def _in_blocks(x: Floats) -> Floats:
    """A flat copy of ``x``, padded with ones to whole blocks."""
    values = x.ravel()
    out = np.empty((len(values) + LANES - 1) // LANES * LANES)
    for i in range(len(values)):
        out[i] = values[i]
    for i in range(len(values), len(out)):
        out[i] = 1.0
    return out


@inlined
def _series(coefficients: Floats, z: Any) -> Any:
    total = z * coefficients[0]
    for n in range(1, len(coefficients)):
        total = (total + coefficients[n]) * z
    return total


@inlined
def _rounded(x: Any) -> Any:
    return (x + _ROUNDER) - _ROUNDER


@kernel
def exp(x: Floats) -> Floats:
    """``e ** x`` within 3 ulp; 0 below 1e-307, infinite on overflow."""
    out = _in_blocks(x)
    for i in range(0, len(out), LANES):
        simd.store(out, i, simd.exp(simd.load(out, i)))
    return out[: x.size].reshape(x.shape)


@kernel
def log(x: Floats) -> Floats:
    """The natural logarithm of finite ``x >= 0``, within 3 ulp."""
    out = _in_blocks(x)
    for i in range(0, len(out), LANES):
        # x = 2^k m with m near 1, and log m = 2 arctanh((m - 1) / (m + 1)).
        given = simd.load(out, i)
        normal = simd.if_less(given, 1e-300, given * 2**60, given)
        m = simd.mantissa(normal)
        k = simd.exponent(normal) - simd.if_less(given, 1e-300, 60.0, 0.0)
        k, m = simd.if_less(m, np.sqrt(2.0), k, k + 1.0), simd.if_less(m, np.sqrt(2.0), m, m * 0.5)
        s = (m - 1.0) / (m + 1.0)
        value = k * LN2_HIGH + ((s + s * _series(_ARCTANH, s * s)) * 2.0 + k * LN2_LOW)
        simd.store(out, i, simd.if_less(0.0, given, value, -np.inf))
    return out[: x.size].reshape(x.shape)


@kernel
def power(x: Floats, y: Floats | float) -> Floats:
    """``x ** y`` for finite ``x >= 0`` and ``y > 0``, within ``3 + 4 |y log x|`` ulp."""
    return exp(log(x) * y)


@kernel
def whole_power(x: float, n: int) -> float:
    """``x ** n`` for ``n >= 0``, by squaring, within ``n`` ulp."""
    result = 1.0
    while n > 0:
        if n & 1:
            result *= x
        x, n = x * x, n >> 1
    return result


@kernel
def sin_cos(x: Floats) -> tuple[Floats, Floats]:
    """The sine and cosine of ``|x| < 1e5`` radians, within 3 ulp."""
    sines = _in_blocks(x)
    cosines = np.empty(len(sines))
    for i in range(0, len(sines), LANES):
        r = simd.load(sines, i)
        quarters = _rounded(r * (2 / np.pi))
        for part in _QUARTER_TURN:
            r = r - quarters * part
        sine, cosine = r + r * _series(_SIN, r * r), _series(_COS, r * r) + 1.0
        halves = _rounded(quarters * 0.5 - 0.25)
        odd = quarters - halves * 2.0
        sign = 1.0 - (halves - _rounded(halves * 0.5 - 0.25) * 2.0) * 2.0
        simd.store(sines, i, simd.if_less(odd, 0.5, sine, cosine) * sign)
        simd.store(cosines, i, simd.if_less(odd, 0.5, cosine, 0.0 - sine) * sign)
    return sines[: x.size].reshape(x.shape), cosines[: x.size].reshape(x.shape)


@kernel
def sin(x: Floats) -> Floats:
    """See :func:`sin_cos`."""
    return sin_cos(x)[0]


@kernel
def cos(x: Floats) -> Floats:
    """See :func:`sin_cos`."""
    return sin_cos(x)[1]


@kernel
def arcsin(x: Floats) -> Floats:
    """The angle whose sine is ``x``, from 0 to 1, within 4 ulp."""
    out = _in_blocks(x)
    for i in range(0, len(out), LANES):
        given = simd.load(out, i)
        s = simd.if_less(given, 0.5, given, simd.sqrt((1.0 - given) * 0.5))
        value = s + s * _series(_ARCSIN, s * s)
        simd.store(out, i, simd.if_less(given, 0.5, value, np.pi / 2 - value * 2.0))
    return out[: x.size].reshape(x.shape)
