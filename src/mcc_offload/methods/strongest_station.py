"""A baseline of `offload`: a user may join only the station that hears it best. The rest is searched.

Under fading by resource, the mean gain over the resources decides.
"""

import numpy as np

from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import searched
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.relaxation import allowed_options
from mcc_offload.search.offload.settling import settle
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("Strongest station", "red s :", cost=(80, 1.1), folder="baselines")


def strongest_station(variant: Variant, solver: Solver) -> Outcome:
    scenario, allowed = variant.scenario, allowed_options(variant)
    fading = 1.0 if scenario.uplink_fading is None else (np.abs(scenario.uplink_fading) ** 2).mean(3)
    gain = (np.abs(scenario.uplink) ** 2 * fading)[scenario.is_present].sum((2, 3))
    strongest = np.where(allowed.any(-1), gain, -1.0).argmax(1)
    allowed &= (strongest[:, None] == np.arange(scenario.shape[0]))[..., None]
    restricted = Pricer(variant, solver, allowed)
    tree = Tree(restricted, searched(restricted))
    settle(tree, restricted)
    # The bound must hold for the whole problem, in which other stations are open too.
    whole = Pricer(variant, solver)
    whole.trace = restricted.trace
    return Tree(whole, tree.best).outcome()
