"""The kernel's compiled entry points. Their arrays are contiguous, as `arrange` and `allocate` make them."""

from mcc_offload.arrays import Floats
from mcc_offload.solvers import water_level
from mcc_offload.solvers.native import beam_search, interior_point, values
from mcc_offload.solvers.native.beam_cost import Group
from mcc_offload.solvers.native.compilation import entry_point
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.values import evaluate, load
from mcc_offload.solvers.native.workspace import Workspace

run = entry_point(interior_point, seconds=45, one_signature=True)(interior_point.minimise)


@entry_point(values, seconds=9, one_signature=True)
def exact_values(layout: Layout, work: Workspace, x: Floats) -> bool:
    spare = work.scratch.matrices[0]
    return load(layout.links, x, work.trial) and evaluate(layout, work.anchor, False, spare, work.trial)


@entry_point(beam_search, seconds=10)
def search_group(
    group: Group, unit: float, starts: int, noise: Floats, best: Floats, memory: beam_search.Memory
) -> float:
    return beam_search.search_group(group, unit, starts, noise, best, memory)


@entry_point(water_level, seconds=1)
def least_costs(gains: Floats, prices: Floats, out: Floats) -> None:
    water_level.least_costs(gains, prices, out)
