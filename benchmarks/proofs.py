"""How fast `best` proves an optimum of `offload`, beside the tree alone. Writes benchmarks/proofs.csv."""

import resource
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import pandas as pd

from benchmarks.measure import Row
from benchmarks.networks import network
from mcc_offload import Scenario, Settings, make_scenario, solve
from mcc_offload.bench.suite import file_of
from mcc_offload.formulation.objectives import Objective
from mcc_offload.formulation.variant import Variant
from mcc_offload.io.atomic import write_csv
from mcc_offload.io.text import read_mapping
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.settings import PROVED_GAP
from mcc_offload.solvers.solver import Solver

FILE = Path(__file__).with_name("proofs.csv")
SEED = 1  # not that of the suites


class Size(NamedTuple):
    users: int
    stations: int
    resources: int
    note: str = ""
    draws: int = 10
    tree_draws: int = 0  # it takes long where it proves nothing
    proof_gap: float = PROVED_GAP
    fading: str = "flat"
    keys: tuple[tuple[str, Any], ...] = ()

    def __str__(self) -> str:
        return f"{self.users} at {self.stations} x {self.resources}{self.note and ', '}{self.note}"


SIZES = (
    Size(12, 4, 3, tree_draws=10),
    Size(21, 7, 2, tree_draws=3),
    Size(21, 7, 3, "deadlines of 1.5 s", keys=(("deadline", 1.5), ("max_clock", 2e9))),
    Size(35, 7, 5, tree_draws=1),
    Size(35, 7, 5, "fading by resource", fading="by-resource"),
    Size(100, 7, 4, tree_draws=1),
    Size(45, 9, 3),
    Size(70, 7, 10, "`proof_gap=0.01`", tree_draws=1, proof_gap=0.01),
    Size(70, 7, 10, draws=3),
    Size(57, 19, 3, draws=1),
)


def offloading(size: Size, draw: int) -> Scenario:
    """A network with the values of the suite `offload-hundred-v1`."""
    keys = read_mapping(file_of("offload-hundred-v1", "yaml"))["scenario"]
    drawn = {"cells": size.stations, "total_users": size.users, "fading": size.fading, "draw": draw}
    keys["channels"] |= drawn | {"seed": SEED}
    keys["tasks"] |= {"seed": draw}
    return make_scenario(**keys | dict(size.keys) | {"resources": size.resources})


def _best(scenario: Scenario, size: Size) -> tuple[float, float]:
    found = solve(scenario, "offload", "best", settings=Settings(proof_gap=size.proof_gap))
    return found.objective or 0.0, found.lower_bound or 0.0


def _tree(scenario: Scenario, size: Size) -> tuple[float, float]:
    pricer = Pricer(Variant(scenario, Objective()), Solver("best"))
    tree = Tree(pricer, searched(pricer))
    tree.grow(Settings.max_nodes)
    return tree.outcome().objective, tree.lower_bound


def measurements() -> Iterator[Row]:
    """The tree comes last, so that `megabytes`, the peak so far, is that of `best` in its rows."""
    solve(network(3, 5, 10)), _best(offloading(SIZES[3], 10), SIZES[3])  # load the solvers
    runs = [("best", _best, size, draw) for size in SIZES for draw in range(size.draws)]
    runs += [("tree", _tree, size, draw) for size in SIZES for draw in range(size.tree_draws)]
    for number, (name, method, size, draw) in enumerate(runs):
        scenario, unit, start = offloading(size, draw), network(3, 5, number % 10), process_time()
        solve(unit)
        between = process_time()
        objective, bound = method(scenario, size)
        yield {
            "size": str(size),
            "method": name,
            "draw": draw,
            "seconds": process_time() - between,
            "unit_seconds": between - start,
            "objective": objective,
            "lower_bound": bound,
            "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        }


def summarise(results: pd.DataFrame) -> str:
    unit, gap = results["unit_seconds"].median(), 1 - results["lower_bound"] / results["objective"]

    def cells(rows: pd.DataFrame) -> list[str]:
        if rows.empty:
            return [""] * 3
        proved = f"{(rows['gap'] <= PROVED_GAP).sum()} of {len(rows)}"
        return [f"{rows['seconds'].median() / unit:,.0f}", proved, f"{rows['gap'].median():.2%}"]

    table = pd.DataFrame(
        [
            [size, *(cell for name in ("best", "tree") for cell in cells(rows[rows["method"] == name]))]
            for size, rows in results.assign(gap=gap).groupby("size", sort=False)
        ],
        columns=[
            "Users at stations x resources",
            "Time",
            "Proved",
            "Gap",
            "The tree's time",
            "Proved",
            "Gap",
        ],
    )
    megabytes = results.loc[results["method"] == "best", "megabytes"].max()
    return (
        f"{table.to_markdown(index=False, disable_numparse=True)}\n\n"
        f"The unit was {1e3 * unit:.0f} ms, and the process peaked at {megabytes:.0f} MB under `best`."
    )


if __name__ == "__main__":
    write_csv(FILE, found := pd.DataFrame(measurements()))
    print(summarise(found))
