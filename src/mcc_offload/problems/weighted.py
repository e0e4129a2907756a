"""P.2: the longest latency has a price, and deadlines are ignored."""

from mcc_offload.formulation.objectives import EnergyAndLongestLatency
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

WEIGHTED = Problem(
    "weighted", objectives=(EnergyAndLongestLatency,), traits=Traits("Joint (P.2)", "blue o -")
)
