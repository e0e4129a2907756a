"""A baseline of `offload`: in a random order, each user picks among computing locally and the free seats.

All are equally likely, and so are a seat's cloudlet and the cloud. A user picks again if no powers and shares
then meet the deadlines. Those who must offload go first.
"""

import math
import zlib

import numpy as np

from mcc_offload.arrays import Integers
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.resources import faded
from mcc_offload.model.scenario import Scenario
from mcc_offload.search.offload.branching import Tree
from mcc_offload.search.offload.moves import with_each
from mcc_offload.search.offload.options import LOCAL, UNDECIDED, on_seat
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("offload",)
TRAITS = Traits("Random", "sky X :", cost=(15, 1.0), folder="baselines")


def random(variant: Variant, solver: Solver) -> Outcome:
    pricer = Pricer(variant, solver)
    generator = np.random.default_rng([solver.settings.seed, _seed_of(variant.scenario)])
    choice, may_stay = pricer.everybody_local(), pricer.tables.local < pricer.tables.stuck
    for user in sorted(generator.permutation(len(choice)).tolist(), key=may_stay.__getitem__):
        picks = (
            one
            for one in with_each(choice, user, _shuffled(pricer, user, generator))
            if pricer.price(one) < math.inf
        )
        choice = next(picks, choice)
    return Tree(pricer, choice).outcome()


def _seed_of(scenario: Scenario) -> int:
    """A number that differs between draws, even if only their fading or their tasks do.

    It is the same along a sweep of the resources or of the tasks' scale, so that those points are paired.
    """
    # Single precision hides the last digits, which depend on the file that the gains were read from.
    present = scenario.is_present
    gains = np.abs(faded(scenario, "uplink", np.zeros(scenario.shape, int))[present]).astype("<f4")
    ranks = np.lexsort((scenario.cycles[present], scenario.input_bits[present])).astype("<i4")
    return zlib.crc32(gains.tobytes() + ranks.tobytes())


def _shuffled(pricer: Pricer, user: int, generator: np.random.Generator) -> Integers:
    """A user's options, with the seats in a random order. Taken ones are priced as infinite."""
    tables = pricer.tables
    seats = generator.permutation(tables.stations * pricer.variant.scenario.resource_count)
    places = generator.integers(2, size=(len(seats), 1)) ^ np.arange(2)
    is_open = np.isfinite(tables.both_alone[user, seats[:, None] % tables.sites, places])
    options = np.where(is_open, on_seat(seats[:, None], places), UNDECIDED)
    if tables.local[user] < tables.stuck:
        options = np.insert(options, generator.integers(len(seats) + 1), LOCAL, 0)
    return options[options != UNDECIDED]
