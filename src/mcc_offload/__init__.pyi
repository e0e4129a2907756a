"""The public API. A line here makes a name public, and `make docs` then adds it to docs/reference/api.md."""

from .api import solve as solve
from .bench.suite import load_suite as load_suite
from .choices import price_choices as price_choices
from .errors import InputError as InputError
from .io.scenario_file import load_scenario as load_scenario
from .io.scenario_file import make_scenario as make_scenario
from .io.solution_file import load_solution as load_solution
from .io.solution_file import save_solution as save_solution
from .launch.studies import run_study as run_study
from .learning.batch import evaluate_batch as evaluate_batch
from .learning.repair import repair as repair
from .model.allocation import Allocation as Allocation
from .model.exact import evaluate as evaluate
from .model.scenario import Scenario as Scenario
from .plots.solution import plot_solution as plot_solution
from .results import Results as Results
from .solution import Solution as Solution
from .solvers.settings import Settings as Settings

__version__: str
