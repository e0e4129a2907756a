"""P.1, and the paper's three restrictions of it to equal shares."""

from mcc_offload.model.wired import BACKHAUL
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

JOINT = Problem(
    "joint", restrictions=("equal", "equal-backhaul", "equal-cloud"), traits=Traits("Joint", "blue o -")
)
EQUAL_CLOUD = Problem(
    "equal-cloud",
    equal=("cloud",),
    restrictions=("equal",),
    traits=Traits("Equal cloud", "green ^ --", folder="baselines"),
)
EQUAL_BACKHAUL = Problem(
    "equal-backhaul",
    equal=BACKHAUL,
    restrictions=("equal",),
    traits=Traits("Equal backhaul", "orange D -.", folder="baselines"),
)
EQUAL = Problem(
    "equal",
    equal=("cloud", *BACKHAUL),
    traits=Traits("Equal cloud and backhaul", "red s :", folder="baselines"),
)
