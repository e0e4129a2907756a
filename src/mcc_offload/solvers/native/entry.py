"""The kernel's compiled entry points. Their arrays are contiguous, as `arrange` and `allocate` make them."""

from mcc_offload.arrays import Floats
from mcc_offload.solvers import water_level
from mcc_offload.solvers.native import beam_search, interior_point, values
from mcc_offload.solvers.native.beam_cost import Group
from mcc_offload.solvers.native.compilation import entry_point
from mcc_offload.solvers.native.interior_point import Request, minimise
from mcc_offload.solvers.native.layout import Layout
from mcc_offload.solvers.native.values import evaluate, load
from mcc_offload.solvers.native.workspace import Workspace


@entry_point(interior_point, one_signature=True)
def run(
    layout: Layout, work: Workspace, x: Floats, request: Request, trace: Floats
) -> tuple[int, int, float]:
    return minimise(layout, work, x, request, trace)


@entry_point(values, one_signature=True)
def exact_values(layout: Layout, work: Workspace, x: Floats) -> bool:
    spare = work.scratch.matrices[0]
    return load(layout.links, x, work.trial) and evaluate(layout, work.anchor, False, spare, work.trial)


@entry_point(beam_search)
def search_group(
    group: Group, unit: float, starts: int, noise: Floats, best: Floats, memory: beam_search.Memory
) -> float:
    return beam_search.search_group(group, unit, starts, noise, best, memory)


@entry_point(water_level)
def least_costs(gains: Floats, prices: Floats, out: Floats) -> None:
    water_level.least_costs(gains, prices, out)
