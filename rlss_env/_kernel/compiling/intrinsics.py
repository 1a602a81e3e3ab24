"""Instructions that Numba has no function for."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    """The number of set bits in a uint64, in one instruction."""
    return numba.int64(numba.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The position of the lowest set bit in a uint64."""
    no = ir.IntType(1)(0)
    return numba.int64(numba.uint64), lambda context, builder, signature, arguments: builder.cttz(arguments[0], no)


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start to load the byte at `offset` into the processor's second cache. It may lie outside the array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word, data = ir.IntType(32), context.make_array(array)(context, builder, arguments[0]).data
        kind = ir.FunctionType(ir.VoidType(), [data.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [data.type], kind)
        for_reading, locality, of_data = word(0), word(2), word(1)
        builder.call(function, [builder.gep(data, [arguments[1]]), for_reading, locality, of_data])

    return numba.void(array, numba.int64), emit


def _copy(builder: Any, instruction: str, target: Any, source: Any, size: Any) -> None:
    function = builder.module.declare_intrinsic(instruction, [target.type, source.type, size.type])
    is_volatile = ir.IntType(1)(0)
    builder.call(function, [target, source, size, is_volatile])


@intrinsic
def copy_bytes(_: Any, value: Any, size: Any, store: Any, offset: Any, is_saving: Any) -> Any:
    """Copy the first `size` bytes of a record or an array to `store` at `offset`, or back if `is_saving` is False."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def address(index: int) -> Any:
            kind, pointer = signature.args[index], arguments[index]
            if isinstance(kind, numba.types.Array):
                pointer = context.make_array(kind)(context, builder, pointer).data
            return builder.bitcast(pointer, ir.IntType(8).as_pointer())

        own, stored, saving = address(0), builder.gep(address(2), [arguments[3]]), arguments[4]
        target, source = builder.select(saving, stored, own), builder.select(saving, own, stored)
        _copy(builder, "llvm.memcpy", target, source, arguments[1])

    return numba.void(value, numba.int64, store, numba.int64, numba.boolean), emit


@intrinsic
def copy_record(_: Any, target: Any, source: Any) -> Any:
    """Do `target[...] = source` as a memmove. Numba would pass LLVM one huge value, which takes minutes to optimise."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, origin = (builder.bitcast(each, ir.IntType(8).as_pointer()) for each in arguments)
        _copy(builder, "llvm.memmove", to, origin, ir.IntType(64)(source.size))

    return numba.void(source, source), emit
