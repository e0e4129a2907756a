"""Loops over short real vectors, four entries at a time.

Left to itself the compiler unrolls such loops so far that rows of this length never reach the fast part.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import inlined

LANES = 4  # arrays that `add_row` reads or writes have this many spare columns


def _add_lanes(weight: float, vector: Floats, out: Floats, at: int) -> None:
    out[at : at + LANES] += weight * vector[at : at + LANES]


@intrinsic
def _add_lanes_at_once(_: Any, weight: Any, vector: Any, out: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes, factor = (
            ir.VectorType(ir.DoubleType(), LANES),
            ir.Constant(ir.VectorType(ir.DoubleType(), LANES), None),
        )
        for lane in range(LANES):
            factor = builder.insert_element(factor, values[0], ir.IntType(32)(lane))
        source, target = (
            builder.bitcast(
                builder.gep(context.make_array(kind)(context, builder, value).data, [values[3]]),
                lanes.as_pointer(),
            )
            for kind, value in zip(signature.args[1:3], values[1:3], strict=True)
        )
        product = builder.fmul(factor, builder.load(source, align=8), flags=["contract"])
        builder.store(
            builder.fadd(builder.load(target, align=8), product, flags=["contract"]), target, align=8
        )

    if vector.layout == out.layout == "C":
        return types.void(types.float64, vector, out, types.intp), build
    return None


@overload(_add_lanes, jit_options={"_nrt": False, "forceinline": True})
def _compiled_add_lanes(weight, vector, out, at):  # type: ignore[no-untyped-def]
    return lambda weight, vector, out, at: _add_lanes_at_once(weight, vector, out, at)


@inlined
def add_row(count: int, weight: float, vector: Floats, out: Floats) -> None:
    """`add_scaled` that may run on by three entries, for rows of a lower triangle."""
    at = 0
    while at < count:
        _add_lanes(weight, vector, out, at)
        at += LANES


@inlined
def add_scaled(count: int, weight: float, vector: Floats, out: Floats) -> None:
    whole = count & -LANES
    add_row(whole, weight, vector, out)
    for i in range(count & (LANES - 1)):
        out[whole + i] += weight * vector[whole + i]


@inlined
def dot(count: int, left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(count):
        total += left[i] * right[i]
    return total


@inlined
def add_outer(count: int, weight: float, left: Floats, right: Floats, offset: int, out: Floats) -> None:
    """Add the lower triangle of weight x left right^T, from row and column `offset` on."""
    for i in range(count):
        if left[i] != 0:
            add_row(i + 1, weight * left[i], right, out[offset + i, offset:])


@inlined
def clear(out: Floats) -> None:
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = 0.0
