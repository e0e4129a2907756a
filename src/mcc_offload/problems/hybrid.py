"""P.6: each task runs in its cell's cloudlet (u = 0), in the cloud (u = 1), or split between them."""

from mcc_offload.problems import joint
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

HYBRID = Problem(
    "hybrid",
    "rounding",
    "uplink",
    freedoms=("the cloud", "the cloudlet"),
    restrictions=("edge", *joint.JOINT.restrictions, "joint"),
    traits=Traits("Hybrid", "green p -", cost=(40, 1.1)),
)
EDGE = Problem(
    "edge",
    energy="uplink",
    freedoms=("the cloudlet",),
    traits=Traits("Edge", "orange s -.", folder="baselines"),
)
