"""Machine instructions that numba does not offer, for compiled code alone. numba runs only on little-endian CPUs."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    byte = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    return builder.bitcast(byte, ir.IntType(64).as_pointer())


@intrinsic
def eight_bytes(typing: Any, data: Any, at: Any) -> Any:
    """data[at : at + 8] as one number, with the first byte highest. The caller keeps it within bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bswap(builder.load(_address(context, builder, data, *arguments), align=1))

    return types.uint64(data, types.int64), build


@intrinsic
def copy_eight(typing: Any, source: Any, start: Any, target: Any, at: Any) -> Any:
    """target[at : at + 8] = source[start : start + 8]. The caller keeps both within bounds."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = builder.load(_address(context, builder, source, *arguments[:2]), align=1)
        builder.store(word, _address(context, builder, target, *arguments[2:]), align=1)
        return context.get_dummy_value()

    return types.none(source, types.int64, target, types.int64), build


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """The place of the lowest bit that is set."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64), build
