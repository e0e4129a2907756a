"""A baseline of `offload`: a user may join only the station that hears it best. The rest is searched."""

import numpy as np

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.relaxation import allowed_options
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("Strongest station", "red s :", cost=(80, 1.1), folder="baselines")


def strongest_station(variant: Variant, solver: Solver) -> Outcome:
    scenario, allowed = variant.scenario, allowed_options(variant)
    gain = (np.abs(scenario.uplink[scenario.is_present]) ** 2).sum((2, 3))
    strongest = np.where(allowed.any(-1), gain, -1.0).argmax(1)
    allowed &= (strongest[:, None] == np.arange(scenario.shape[0]))[..., None]
    restricted = Pricer(variant, solver, allowed)
    tree = Tree(restricted, searched(restricted))
    tree.grow(tree.nodes_for(solver))
    # The bound must hold for the whole problem, in which other stations are open too.
    return Tree(Pricer(variant, solver), tree.best).outcome()
