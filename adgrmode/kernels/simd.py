"""Blocks of ``LANES`` floats that kernels hold in vector registers.

The pairwise kernels reduce over objectives in their inner loop, which the compiler
will not vectorise without fast-math. A block says it outright: compare one member
with ``LANES`` others at once. LLVM maps a block to whatever vectors the CPU has.
Blocks support ``+``, ``-``, ``*`` and ``/``, and ``&``, ``|`` and ``^`` on their raw bits;
a float operand is copied to every lane. A product and a sum are never fused: only some
CPUs can, and the result would round differently on the others.
Nothing here checks bounds: pad arrays with :func:`adgrmode.kernels.geometry.columns`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

intrinsic: Any = extending.intrinsic  # callers omit an intrinsic's first argument

LANES = 32
LN2_HIGH, LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10  # the first has 32 bits
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTS = ir.VectorType(ir.IntType(64), LANES)


class _BlockType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="adgrmode.Block")


_BLOCK = _BlockType()


@register_model(_BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_end_type: Any) -> None:
        super().__init__(manager, front_end_type, _FLOATS)


def _constant(value: float, kind: Any = _FLOATS) -> Any:
    return ir.Constant(kind, [value] * LANES)


def _call(builder: Any, name: str, *args: Any, returns: Any = _FLOATS) -> Any:
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}f64")
    return builder.call(function, args)


def _lanewise(emit: Callable[..., Any], kinds: tuple[Any, ...], returns: Any = _BLOCK) -> Any:
    """Type an operation whose arguments are blocks or numbers to broadcast."""

    def codegen(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        blocks = []
        for value, kind in zip(args, signature.args, strict=True):
            if kind != _BLOCK:
                number = context.cast(builder, value, kind, types.float64)
                first = builder.insert_element(_constant(0.0), number, ir.IntType(32)(0))
                zeros = _constant(0, ir.VectorType(ir.IntType(32), LANES))
                value = builder.shuffle_vector(first, first, zeros)
            blocks.append(value)
        return emit(builder, *blocks)

    return returns(*kinds), codegen


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, index_kind = signature.args[:2]
    index = cgutils.unpack_tuple(builder, args[1]) if kind.ndim > 1 else [args[1]]
    array = context.make_array(kind)(context, builder, args[0])
    kinds = index_kind if kind.ndim > 1 else [index_kind]
    index = [context.cast(builder, i, k, types.intp) for i, k in zip(index, kinds, strict=True)]
    pointer = cgutils.get_item_pointer(context, builder, kind, array, index)
    return builder.bitcast(pointer, _FLOATS.as_pointer())


def _loadable(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == types.float64)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read the block that starts at ``array[index]``."""

    def codegen(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8, typ=_FLOATS)

    return (_BLOCK(array, index), codegen) if _loadable(array) else None


@intrinsic
def store(_: Any, array: Any, index: Any, block: Any) -> Any:
    """Write a block, starting at ``array[index]``."""

    def codegen(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=8)
        return context.get_dummy_value()

    return (types.none(array, index, _BLOCK), codegen) if _loadable(array) else None


@intrinsic
def full(_: Any, value: Any) -> Any:
    """The block with ``value`` in every lane."""
    return _lanewise(lambda b, x: x, (value,))


@intrinsic
def counting(_: Any, start: Any) -> Any:
    """The block ``start, start + 1, ...``."""
    steps = ir.Constant(_FLOATS, [float(lane) for lane in range(LANES)])
    return _lanewise(lambda b, x: b.fadd(x, steps), (start,))


def _pick(builder: Any, comparison: str, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, x, y), x, y)


@intrinsic
def maximum(_: Any, x: Any, y: Any) -> Any:
    """The larger of ``x`` and ``y`` in each lane; ``y`` if either is NaN."""
    return _lanewise(lambda b, x, y: _pick(b, ">", x, y), (x, y))


@intrinsic
def minimum(_: Any, x: Any, y: Any) -> Any:
    """The smaller of ``x`` and ``y`` in each lane; ``y`` if either is NaN."""
    return _lanewise(lambda b, x, y: _pick(b, "<", x, y), (x, y))


@intrinsic
def if_less(_: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    """``then`` in the lanes where ``x < y``, ``otherwise`` in the rest."""
    return _lanewise(
        lambda b, x, y, p, q: b.select(b.fcmp_ordered("<", x, y), p, q), (x, y, then, otherwise)
    )


@intrinsic
def at_most(_: Any, x: Any, y: Any) -> Any:
    """An integer whose bit ``i`` says whether ``x <= y`` in lane ``i``."""

    def emit(b: Any, x: Any, y: Any) -> Any:
        return b.zext(b.bitcast(b.fcmp_ordered("<=", x, y), ir.IntType(LANES)), ir.IntType(64))

    return _lanewise(emit, (x, y), types.int64)


@intrinsic
def add_square(_: Any, total: Any, x: Any) -> Any:
    """``total + x * x``."""
    return _lanewise(lambda b, total, x: b.fadd(total, b.fmul(x, x)), (total, x))


@intrinsic
def sqrt(_: Any, x: Any) -> Any:
    """The square root in each lane."""
    return _lanewise(lambda b, x: _call(b, "sqrt", x), (x,))


@intrinsic
def least(_: Any, block: Any) -> Any:
    """The smallest lane of a block that holds no NaN."""

    def emit(b: Any, x: Any) -> Any:
        for level in range(1, LANES.bit_length()):
            half = LANES >> level
            kind = ir.VectorType(ir.IntType(32), half)
            low = b.shuffle_vector(x, x, ir.Constant(kind, list(range(half))))
            high = b.shuffle_vector(x, x, ir.Constant(kind, list(range(half, 2 * half))))
            x = _pick(b, "<", low, high)
        return b.extract_element(x, ir.IntType(32)(0))

    return _lanewise(emit, (block,), types.float64)


@intrinsic
def exp(_: Any, x: Any) -> Any:
    """``e ** x`` to a few units in the last place; 0 below 1e-307, infinite on overflow."""

    def emit(b: Any, x: Any) -> Any:
        # x = k ln 2 + r, so e^x = 2^(k - 1) * 2 e^r. Adding `shift` rounds k into the
        # low bits of a float, already biased to serve as the exponent of 2^(k - 1).
        shift = _constant(1.5 * 2**52 + 1022)
        x = _pick(b, "<", _pick(b, ">", x, _constant(-708.4)), _constant(710.0))
        shifted = b.fadd(b.fmul(x, _constant(1 / (LN2_HIGH + LN2_LOW))), shift)
        k = b.fsub(shifted, shift)
        for part_of_ln2 in (LN2_HIGH, LN2_LOW):
            x = b.fsub(x, b.fmul(k, _constant(part_of_ln2)))
        # Estrin's scheme: neighbouring terms pair up, so few steps wait on one another.
        terms, power = [_constant(2 / math.factorial(n)) for n in range(1, 13)], x
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            unpaired = terms[len(terms) // 2 * 2 :]
            terms = [b.fadd(low, b.fmul(high, power)) for low, high in pairs] + unpaired
            power = b.fmul(power, power)
        series = b.fadd(_constant(2.0), b.fmul(terms[0], x))
        scale = b.shl(b.bitcast(shifted, _INTS), _constant(52, _INTS))
        return b.fmul(series, b.bitcast(scale, _FLOATS))

    return _lanewise(emit, (x,))


@intrinsic
def mantissa(_: Any, x: Any) -> Any:
    """The ``m`` in [1, 2) of a positive, normal ``x = m * 2 ** k``."""

    def emit(b: Any, x: Any) -> Any:
        fraction = b.and_(b.bitcast(x, _INTS), _constant(2**52 - 1, _INTS))
        return b.bitcast(b.or_(fraction, _constant(1023 << 52, _INTS)), _FLOATS)

    return _lanewise(emit, (x,))


@intrinsic
def exponent(_: Any, x: Any) -> Any:
    """The ``k`` of a positive, normal ``x = m * 2 ** k``."""

    def emit(b: Any, x: Any) -> Any:
        biased = b.lshr(b.bitcast(x, _INTS), _constant(52, _INTS))
        return b.fsub(b.sitofp(biased, _FLOATS), _constant(1023.0))

    return _lanewise(emit, (x,))


def _repeated(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_constant(0, _INTS), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _constant(0, ir.VectorType(ir.IntType(32), LANES)))


@intrinsic
def words(_: Any, start: Any, step: Any) -> Any:
    """The block whose raw bits are the integers ``start, start + step, ...``, modulo 2^64."""

    def codegen(context: Any, b: Any, signature: Any, args: Any) -> Any:
        steps = b.mul(_repeated(b, args[1]), ir.Constant(_INTS, list(range(LANES))))
        return b.bitcast(b.add(_repeated(b, args[0]), steps), _FLOATS)

    return _BLOCK(types.uint64, types.uint64), codegen


@intrinsic
def scrambled(_: Any, block: Any, shift: Any, factor: Any) -> Any:
    """``(z ^ z >> shift) * factor`` modulo 2^64, for the raw bits z of each lane."""

    def codegen(context: Any, b: Any, signature: Any, args: Any) -> Any:
        z = b.bitcast(args[0], _INTS)
        z = b.xor(z, b.lshr(z, _repeated(b, args[1])))
        return b.bitcast(b.mul(z, _repeated(b, args[2])), _FLOATS)

    return _BLOCK(_BLOCK, types.uint64, types.uint64), codegen


@intrinsic
def if_below(_: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
    """:func:`if_less` for raw bits, read as unsigned integers."""

    def emit(b: Any, x: Any, y: Any, then: Any, otherwise: Any) -> Any:
        below = b.icmp_unsigned("<", b.bitcast(x, _INTS), b.bitcast(y, _INTS))
        return b.select(below, then, otherwise)

    return _lanewise(emit, (x, y, then, otherwise))


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of an integer."""

    def codegen(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), codegen


@intrinsic
def bit_count(_: Any, word: Any) -> Any:
    """The number of set bits of an integer."""
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


def _define(operation: Any, instruction: str, lanes: Any = _FLOATS) -> None:
    def emit(b: Any, x: Any, y: Any) -> Any:
        return b.bitcast(getattr(b, instruction)(b.bitcast(x, lanes), b.bitcast(y, lanes)), _FLOATS)

    @intrinsic
    def apply(_: Any, x: Any, y: Any) -> Any:
        return _lanewise(emit, (x, y))

    @overload(operation)
    def _overload(x, y):  # type: ignore[no-untyped-def]  # numba compares the annotations
        return (lambda x, y: apply(x, y)) if _BLOCK in (x, y) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
_define(operator.and_, "and_", _INTS)
_define(operator.or_, "or_", _INTS)
_define(operator.xor, "xor", _INTS)
