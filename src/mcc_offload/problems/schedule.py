"""Section IV: each user offloads, if that saves it energy, or else computes on its own device."""

from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

SCHEDULE = Problem(
    "schedule",
    "scheduler",
    "uplink",
    freedoms=("the cloud", "local computing"),
    traits=Traits("Scheduler", "purple v -", cost=(20, 1.1)),
)
LOCAL = Problem(
    "local",
    energy="uplink",
    freedoms=("local computing",),
    traits=Traits("All local", "grey h :", cost=(1, 0), folder="baselines"),
)
