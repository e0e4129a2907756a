"""`mcc-offload solve`."""

import json
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any

import typer

import mcc_offload
from mcc_offload.api import check_solver, objective_of
from mcc_offload.cli.exits import exit_on_bad_input
from mcc_offload.cli.summary import print_summary
from mcc_offload.errors import InputError, naming
from mcc_offload.io.scenario_file import input_files
from mcc_offload.io.solution_file import SUFFIXES
from mcc_offload.model.scenario import Scenario
from mcc_offload.schemes import BUILT_IN, METHODS, scheme_of
from mcc_offload.solution import Solution
from mcc_offload.solvers.settings import Settings

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def solve(
    scenario: Annotated[Path, typer.Argument(help="A YAML or JSON file; `init` writes one.")],
    problem: Annotated[str, typer.Option(help=", ".join(BUILT_IN))] = "joint",
    effort: Annotated[str, typer.Option(help="paper, converged, search or best")] = "search",
    weight: Annotated[
        float | None, typer.Option(help="Price of latency in J/s: weighted, network-mimo.")
    ] = None,
    energy: Annotated[str | None, typer.Option(help="Which energy counts: uplink or total.")] = None,
    backend: Annotated[str, typer.Option(help="native or cvxpy")] = "native",
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole solution as JSON.")] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw timelines, convergence and any map: .png, .pdf, .svg.")
    ] = None,
    save: Annotated[list[Path] | None, typer.Option(help="Write the solution: .json, .mat, .csv.")] = None,
    relative_accuracy: Annotated[
        float, typer.Option(help="Stop effort paper on a change of this fraction, not of 0.001 J.")
    ] = 0.0,
    method: Annotated[
        str | None, typer.Option(help=f"Another way to solve the problem: {', '.join(METHODS)}")
    ] = None,
    max_nodes: Annotated[
        int, typer.Option(min=1, help="The limit of work for offload at the effort best.")
    ] = Settings.max_nodes,
    proof_gap: Annotated[
        float, typer.Option(help="Stop offload at the effort best once its bound is within this fraction.")
    ] = Settings.proof_gap,
) -> None:
    """Solve one network. Exits with 0 if there is a solution, 1 if there is none, and 2 for bad input."""
    choices: dict[str, Any] = {"effort": effort, "weight": weight, "energy": energy, "backend": backend}
    with exit_on_bad_input():
        # The options first, since reading the scenario loads slow libraries.
        check_solver(effort, backend)
        objective_of(scheme_of(problem, method).name, weight, choices["energy"])
        settings = Settings(relative_accuracy=relative_accuracy, max_nodes=max_nodes, proof_gap=proof_gap)
        for path in save or ():
            _check_output("--save", path, SUFFIXES, scenario)
        if plot:
            _check_output("--plot", plot, _PLOT_SUFFIXES, scenario)
        network = mcc_offload.load_scenario(scenario)
        solution = mcc_offload.solve(network, problem, settings=settings, method=method, **choices)
        # Files first: a reader that closes the pipe, such as `head`, must not cost them.
        try:
            _write_files(network, solution, save or [], plot)
        finally:
            if as_json:
                print(json.dumps(solution.to_dict(), allow_nan=False))
            else:
                print_summary(network, solution)
    raise typer.Exit(0 if solution.feasible else 1)


def _write_files(network: Scenario, solution: Solution, saves: list[Path], plot: Path | None) -> None:
    for path in saves:
        mcc_offload.save_solution(solution, path)
    if plot and solution.feasible:
        from mcc_offload.plots.solution import plot_solution
        from mcc_offload.plots.style import save_figure

        with naming(plot):
            save_figure(plot_solution(network, solution), plot)
    elif plot:
        print(f"{plot} was not written: there is no solution to draw.", file=sys.stderr)


def _check_output(option: str, path: Path, suffixes: Collection[str], scenario: Path) -> None:
    with naming(f"{option} {path}"):
        if path.suffix.lower() not in suffixes:
            raise InputError(f"the name must end in one of {', '.join(suffixes)}")
        if path.is_dir() or any(parent.is_file() for parent in path.parents):
            raise InputError("is a folder, or lies inside a file")
    with naming(scenario):
        is_input = path.exists() and path.resolve() in input_files(scenario)
    if is_input:
        raise InputError(f"{option} {path}: would overwrite this solve's own input")
