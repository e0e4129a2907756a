"""The least longest latency. Energy is free, and deadlines are ignored."""

from mcc_offload.formulation.objectives import LongestLatency
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

FASTEST = Problem("fastest", objectives=(LongestLatency,), traits=Traits("Least latency", "sky > --"))
