"""The entry points of the compiled search for sets. Their arrays are contiguous."""

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof import kernel
from mcc_offload.search.offload.proof.kernel import Memory, Offers, Radio
from mcc_offload.solvers.native.compilation import entry_point


@entry_point(kernel, seconds=5, one_signature=True)
def improve(
    radio: Radio, memory: Memory, offers: Offers, sets: Integers, stations: Integers, values: Floats
) -> None:
    kernel.improve(radio, memory, offers, sets, stations, values)


@entry_point(kernel, seconds=3, one_signature=True)
def extend(
    radio: Radio,
    memory: Memory,
    offers: Offers,
    sets: Integers,
    values: Floats,
    station: int,
    floor: float,
    found: Integers,
    found_values: Floats,
) -> int:
    return kernel.extend(radio, memory, offers, sets, values, station, floor, found, found_values)
