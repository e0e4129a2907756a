"""Who offloads, and where. This problem is ours, and not the paper's.

Each user computes on its own device, or takes one resource of any station and has its task run in that
station's cloudlet or in the cloud. Eq. (27) does not apply.
"""

from dataclasses import replace

from mcc_offload.errors import InputError
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import INDICES
from mcc_offload.problems.problem import Problem

MAX_USERS = 1000
CHOICES = ("offloads", "cloud_fraction", *INDICES)


class _Offload(Problem):
    def posed(self, base: Variant) -> Variant:
        scenario = base.scenario
        if scenario.has_queues:
            raise InputError("arrival_rate: offload has no model of queues; joint has")
        if (users := scenario.is_present.sum()) > MAX_USERS:
            raise InputError(f"channels: offload takes at most {MAX_USERS} users, not {users}")
        for name in base.fixed.keys() - set(CHOICES):
            raise InputError(f"fixed: under offload, {name} cannot be fixed; only {', '.join(CHOICES)} can")
        if "cloud_fraction" in base.fixed and (abs(base.fixed["cloud_fraction"] - 0.5) < 0.4999).any():
            raise InputError("fixed: cloud_fraction: under offload a task is not split, so give 0 or 1")
        return replace(base, placement=None)


OFFLOAD = _Offload(
    "offload",
    "annealing",
    freedoms=("the cloud", "the cloudlet", "local computing", "other resources", "other stations"),
)
