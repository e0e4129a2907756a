"""P.2: the longest latency has a price, and deadlines are ignored."""

from mcc_offload.formulation.objectives import EnergyAndLongestLatency
from mcc_offload.problems.problem import Problem

WEIGHTED = Problem("weighted", objectives=(EnergyAndLongestLatency,))
