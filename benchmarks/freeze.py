"""Draw and solve a new suite of `mcc-offload bench`, and store it: python -m benchmarks.freeze NAME"""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import pandas as pd
import typer

from mcc_offload import Scenario, Settings, Solution, solve
from mcc_offload.bench.arrays import stacked
from mcc_offload.bench.files import write_arrays
from mcc_offload.bench.recipe import SuiteKeys
from mcc_offload.bench.suite import BEST, DRAWS, file_of, recipe_of
from mcc_offload.io.atomic import write_text


class Case(NamedTuple):
    draw: int
    scenario: Scenario
    best: Solution
    lower_bound: float


def searches(scenario: Scenario, problem: str, max_nodes: int) -> list[Solution]:
    """Our longest searches."""
    if problem == "offload":
        return [solve(scenario, problem, "best", settings=Settings(seed=1, max_nodes=max_nodes, proof_gap=0))]
    found = [solve(scenario), solve(scenario, effort="best", settings=Settings(seed=1))]
    if (cells := solve(scenario, "distributed")).feasible:
        found.append(solve(scenario, start=cells))
    return found


def cases(recipe: SuiteKeys, max_nodes: int) -> Iterator[Case]:
    """The draws on which a feasible allocation is found, in order."""
    for draw in count():
        found = searches(scenario := recipe.draw(draw), recipe.problem, max_nodes)
        if not (feasible := [one for one in found if one.feasible]):
            print(f"draw {draw} is left out: {found[0].message}")
            continue
        best = min(feasible, key=lambda one: one.objective or 0.0)
        print(f"draw {draw}: {best.objective} {best.measures}", flush=True)
        yield Case(draw, scenario, best, max(one.lower_bound or 0.0 for one in feasible))


def main(name: str, max_nodes: int = Settings.max_nodes) -> None:
    if (table := file_of(name, "csv")).exists():
        raise typer.BadParameter(f"{name} is frozen; a changed suite needs a new name")
    frozen = list(islice(cases(recipe_of(name), max_nodes), DRAWS))
    best = stacked(vars(case.best.allocation) for case in frozen)
    arrays = stacked(vars(case.scenario) for case in frozen) | {BEST + key: best[key] for key in best}
    write_arrays(file_of(name, "npz"), arrays)
    rows = [
        {
            "draw": case.draw,
            "best_known": case.best.objective,
            "lower_bound": case.lower_bound,
            "proved": bool(case.best.measures.get("proved")),
        }
        for case in frozen
    ]
    write_text(table, pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))


if __name__ == "__main__":
    typer.run(main)
