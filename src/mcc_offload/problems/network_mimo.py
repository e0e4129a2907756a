"""P.8: the stations send every result together, after a common first phase."""

from mcc_offload.formulation.delivery import COOPERATING_STATIONS
from mcc_offload.formulation.objectives import EnergyAndLongestLatency, Objective
from mcc_offload.problems.problem import Problem
from mcc_offload.traits import Traits

NETWORK_MIMO = Problem(
    "network-mimo",
    energy="uplink",
    objectives=(Objective, EnergyAndLongestLatency),
    freedoms=("the cloud", "cooperation"),
    delivery=COOPERATING_STATIONS,
    traits=Traits("Network MIMO", "red d --", cost=(30, 1.5)),
)
