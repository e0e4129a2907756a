"""The entry points of the compiled search. Their arrays are contiguous."""

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload import annealer, deadlines, held_powers, kernel
from mcc_offload.search.offload.annealer import Walk
from mcc_offload.search.offload.held_powers import HeldPowers
from mcc_offload.search.offload.kernel import Memory
from mcc_offload.search.offload.tables import Tables
from mcc_offload.solvers.native.compilation import entry_point


@entry_point(kernel, seconds=8, one_signature=True)
def costs(tables: Tables, memory: Memory, choices: Integers, side: int, enough: float, out: Floats) -> None:
    for row in range(len(choices)):
        out[row] = kernel.cost(tables, memory, choices[row], side, enough)


@entry_point(kernel, seconds=2, one_signature=True)
def savings(tables: Tables, memory: Memory, choice: Integers, users: Integers, out: Floats) -> None:
    kernel.savings(tables, memory, choice, users, out)


@entry_point(annealer, seconds=8, one_signature=True)
def anneal(tables: Tables, memory: Memory, walk: Walk, temperature: float, randoms: Floats) -> None:
    annealer.anneal(tables, memory, walk, temperature, randoms)


@entry_point(held_powers, seconds=4, one_signature=True)
def anneal_held(tables: Tables, held: HeldPowers, walk: Walk, temperature: float, randoms: Floats) -> None:
    held_powers.anneal(tables, held, walk, temperature, randoms)


@entry_point(deadlines, seconds=4, one_signature=True)
def settle(tables: Tables, memory: Memory, choices: Integers, rows: Floats, out: Floats) -> None:
    for row in range(len(choices)):
        deadlines.settle(tables, memory, choices[row], rows, out[row])
