"""Machine-level helpers for the kernels: eight bases at a time, and memory fetched ahead."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros

from damagepath.compiled import inner, instruction

ONE_IN_EACH_BYTE = 0x0101010101010101


@instruction
def word_at(_: Any, bases: Any, index: Any) -> Any:
    """`bases[index : index + 8]` as one integer, first base lowest. It may reach into a `Packed`'s padding."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        pointer = builder.gep(array.data, [arguments[1]])
        return builder.load(builder.bitcast(pointer, context.get_value_type(types.int64).as_pointer()), align=1)

    return types.int64(bases, types.int64), generate


@instruction
def prefetch(_: Any, values: Any, index: Any) -> Any:
    """Ask the processor to fetch `values[index]` into its cache, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        address = builder.bitcast(builder.gep(array.data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # To be read, kept in every cache level, and data.
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(values, types.int64), generate


@inner
def extend(design: np.ndarray, read: np.ndarray, i: int, j: int) -> int:
    """The design's position after all matches from `design[i]` and `read[j]` on. An N in either matches."""
    stop = min(len(design), i + len(read) - j)
    while i < stop:
        ours, theirs = word_at(design, i), word_at(read, j)
        differences = (ours ^ theirs) & ~(((ours | theirs) >> 2 & ONE_IN_EACH_BYTE) * 7)
        if differences:
            return min(i + (trailing_zeros(differences) >> 3), stop)  # type: ignore[call-arg]
        i, j = i + 8, j + 8
    return stop


@inner
def count_n(bases: np.ndarray) -> int:
    count = 0
    for k in range(len(bases)):
        count += bases[k] >> 2
    return count


@inner
def kmer_at(bases: np.ndarray, start: int, k: int) -> int:
    """Up to 16 bases at two bits each, first base lowest; or -1 if one is an N."""
    low, high = word_at(bases, start), word_at(bases, start + 8)
    kept, low_n, high_n = (1 << 2 * k) - 1, low >> 2 & ONE_IN_EACH_BYTE, high >> 2 & ONE_IN_EACH_BYTE
    if low_n | high_n and (_squeezed(low_n) | _squeezed(high_n) << 16) & kept:
        return -1
    return (_squeezed(low & 3 * ONE_IN_EACH_BYTE) | _squeezed(high & 3 * ONE_IN_EACH_BYTE) << 16) & kept


@inner
def _squeezed(word: int) -> int:
    """The low two bits of each byte, side by side."""
    word = (word | word >> 6) & 0x000F000F000F000F
    word = (word | word >> 12) & 0x000000FF000000FF
    return (word | word >> 24) & 0xFFFF
