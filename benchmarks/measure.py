"""The measurements. Solvers take turns on each draw, so that a busy machine slows them alike."""

import resource
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain, islice
from multiprocessing import get_context
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

import mcc_offload
from benchmarks.networks import cooperating, feasible_start, near_its_least_deadline, network, random_starts
from mcc_offload import Allocation, Scenario
from mcc_offload.arrays import Floats
from mcc_offload.formulation.allocations import to_allocation
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.solvers import sca
from mcc_offload.solvers.solver import BackendName, Solver

Row = dict[str, Any]
Result = TypeVar("Result")
ITERATIONS = 30  # of the published algorithm, over which the time of one is averaged
IPOPT_STARTS = 32


def _timed(function: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[float, Result]:
    start = perf_counter()
    result = function(*arguments, **options)
    return perf_counter() - start, result


def _quickest(function: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[float, Result]:
    """Of three runs, so that no solver pays for the processor's caches that another has filled."""
    return min((_timed(function, *arguments, **options) for _ in range(3)), key=lambda timed: timed[0])


def _energy(scenario: Scenario, allocation: Allocation | None) -> float:
    """NaN for a failure, which includes a point that the exact model refuses."""
    evaluation = allocation and mcc_offload.evaluate(scenario, allocation)
    return sum(evaluation.energy) if evaluation and evaluation.residual() < 1e-5 else np.nan


def iteration(cells: int, users: int, draw: int, backends: tuple[BackendName, ...]) -> Iterator[Row]:
    instance, start, _ = feasible_start(network(cells, users, draw))
    for name in backends:
        solver = Solver("paper", name)
        solver.prepare(instance.program).step(start)  # CVXPY builds its problem once for each shape
        seconds, run = _timed(
            sca.published, solver.prepare(instance.program), start, max_iterations=ITERATIONS
        )
        failed = run.ending == "solver_failure" or solver.tally.fallbacks > 0
        yield {
            "solver": name,
            "seconds": seconds / max(len(run.trace) - 1, 1),
            "objective": np.nan if failed else run.trace[1],
        }


def plain_iteration(cells: int, users: int, draw: int) -> Iterator[Row]:
    from benchmarks.plain_cvxpy import plain_step

    scenario = network(cells, users, draw)
    seconds, allocation = _timed(plain_step, scenario, feasible_start(scenario)[2])
    yield {"solver": "plain CVXPY", "seconds": seconds, "objective": _energy(scenario, allocation)}


def _descend(instance: ProgramInstance, start: Floats) -> Allocation:
    return to_allocation(instance, Solver("converged").prepare(instance.program).descend(start).x)


def whole_solves(cells: int, users: int, draws: int, backends: tuple[BackendName, ...]) -> Iterator[Row]:
    """Ours are timed from scenario to solution. IPOPT is handed a built problem and a feasible start."""
    from benchmarks.ipopt import Ipopt

    first = network(cells, users, 0)
    ipopt = Ipopt(first, feasible_start(first)[2])
    for draw in range(draws):
        scenario = network(cells, users, draw)
        seconds, allocation = _quickest(ipopt.solve, scenario, feasible_start(scenario)[2])
        yield {
            "draw": draw,
            "solver": "IPOPT",
            "seconds": seconds,
            "objective": _energy(scenario, allocation),
        }
        seconds, allocation = _quickest(_descend, *feasible_start(scenario)[:2])
        row = {"solver": "native, handed the start", "seconds": seconds}
        yield {"draw": draw, **row, "objective": _energy(scenario, allocation)}
        for name in backends:
            timer = _quickest if name == "native" else _timed  # a run of CVXPY takes seconds
            seconds, solution = timer(mcc_offload.solve, scenario, effort="converged", backend=name)
            found = solution.allocation if solution.status == "converged" else None
            yield {"draw": draw, "solver": name, "seconds": seconds, "objective": _energy(scenario, found)}


def race(cells: int, users: int, draw: int) -> Iterator[Row]:
    """The lowest energy and the time so far, as each solver is given more to do."""
    from benchmarks.ipopt import Ipopt

    scenario = near_its_least_deadline(network(cells, users, draw))
    mcc_offload.solve(scenario, effort="converged")  # like IPOPT's, our problem is built beforehand
    for effort in ("converged", "search", "best"):
        seconds, solution = _timed(mcc_offload.solve, scenario, effort=effort)
        yield {"solver": effort, "seconds": seconds, "objective": _energy(scenario, solution.allocation)}
    first = feasible_start(scenario)[2]
    ipopt, total, lowest = Ipopt(scenario, first), 0.0, np.nan
    for count, start in enumerate(islice(chain([first], random_starts(scenario)), IPOPT_STARTS), 1):
        seconds, allocation = _timed(ipopt.solve, scenario, start)
        total, lowest = total + seconds, np.fmin(lowest, _energy(scenario, allocation))
        if count.bit_count() == 1:
            yield {"solver": "IPOPT", "starts": count, "seconds": total, "objective": lowest}


def default_solves(cells: int, users: int, draw: int) -> Iterator[Row]:
    scenario = network(cells, users, draw)
    for problem in ("joint", "network-mimo", "schedule"):
        yield _default_solve(
            cooperating(scenario) if problem == "network-mimo" else scenario, problem, problem
        )


def arrays(cells: int, users: int, draw: int) -> Iterator[Row]:
    for antennas in (6, 64):
        yield _default_solve(network(cells, users, draw, antennas), "joint", f"{antennas} antennas")


def choosing(cells: int, users: int, draw: int) -> Iterator[Row]:
    for problem in ("joint", "assign"):
        yield _default_solve(network(cells, users, draw), problem, problem)


def _default_solve(scenario: Scenario, problem: str, name: str) -> Row:
    seconds, solution = _timed(mcc_offload.solve, scenario, problem)
    return {"solver": name, "seconds": seconds, "objective": solution.objective}


def _solve_and_weigh(scenario: Scenario, problem: str) -> Row:
    mcc_offload.solve(network(2, 2, 0))
    seconds, solution = _timed(mcc_offload.solve, scenario, problem)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    row = {"solver": problem, "seconds": seconds, "objective": solution.objective, "megabytes": megabytes}
    return row | {"iterations": solution.iterations}


def memory(scenario: Scenario, problem: str) -> Iterator[Row]:
    """The peak size of a fresh process, on Linux. It inherits its parent's peak, so call this first."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        yield pool.submit(_solve_and_weigh, scenario, problem).result()
