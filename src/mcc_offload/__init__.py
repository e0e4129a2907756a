"""Joint uplink/downlink optimisation for backhaul-limited mobile cloud computing.

The names in `__all__` are the public API; see docs/api.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mcc_offload.api import solve
    from mcc_offload.bench.suite import load_suite
    from mcc_offload.errors import InputError
    from mcc_offload.io.scenario_file import load_scenario, make_scenario
    from mcc_offload.io.solution_file import load_solution, save_solution
    from mcc_offload.launch.studies import run_study
    from mcc_offload.model.allocation import Allocation
    from mcc_offload.model.exact import evaluate
    from mcc_offload.model.scenario import Scenario
    from mcc_offload.plots.solution import plot_solution
    from mcc_offload.results import Results
    from mcc_offload.solution import Solution
    from mcc_offload.solvers.settings import Settings

__version__ = "0.3.0"
__all__ = [
    "Allocation",
    "InputError",
    "Results",
    "Scenario",
    "Settings",
    "Solution",
    "evaluate",
    "load_scenario",
    "load_solution",
    "load_suite",
    "make_scenario",
    "plot_solution",
    "run_study",
    "save_solution",
    "solve",
]

# Loaded on first use, so that each of a workflow's jobs imports only what it needs.
_HOMES = {
    "Allocation": "model.allocation",
    "InputError": "errors",
    "Results": "results",
    "Scenario": "model.scenario",
    "Settings": "solvers.settings",
    "Solution": "solution",
    "evaluate": "model.exact",
    "load_scenario": "io.scenario_file",
    "load_solution": "io.solution_file",
    "load_suite": "bench.suite",
    "make_scenario": "io.scenario_file",
    "plot_solution": "plots.solution",
    "run_study": "launch.studies",
    "save_solution": "io.solution_file",
    "solve": "api",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mcc_offload' has no attribute '{name}'")
    return getattr(import_module(f"mcc_offload.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
