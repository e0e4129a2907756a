"""P.1, with each user's resource chosen too, and apart for the two links."""

from mcc_offload.problems import joint
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

ASSIGN = Problem(
    "assign",
    "matching",
    freedoms=("the cloud", "other resources"),
    restrictions=(*joint.JOINT.restrictions, "joint"),
    traits=Traits("Resources chosen", "purple X -.", cost=(30, 1.4)),
)
