"""The least longest latency. Energy is free, and deadlines are ignored."""

from mcc_offload.formulation.objectives import LongestLatency
from mcc_offload.problems.problem import Problem

FASTEST = Problem("fastest", objectives=(LongestLatency,))
