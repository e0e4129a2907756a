"""Who offloads, and where. This problem is ours, and not the paper's.

Each user computes on its own device, or takes one resource of any station and has its task run in that
station's cloudlet or in the cloud. Eq. (27) does not apply.
"""

from dataclasses import replace

from mcc_offload.errors import InputError
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.model.allocation import INDICES
from mcc_offload.model.choice_checks import OutOfDomain
from mcc_offload.problems.problem import Problem
from mcc_offload.search.offload.seated import solved_in_seats
from mcc_offload.solvers.settings import EFFORTS, Effort
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

MAX_USERS = 1000
_CHOICES = {"offloads", "cloud_fraction", *INDICES}


class _Offload(Problem):
    def posed(self, base: Variant) -> Variant:
        scenario = base.scenario
        if scenario.has_queues:
            raise InputError("arrival_rate: offload has no model of queues; joint has")
        if (users := scenario.is_present.sum()) > MAX_USERS:
            raise InputError(f"channels: offload takes at most {MAX_USERS} users, not {users}")
        if not scenario.power_control and scenario.uplink.shape[-1] > 1:
            raise InputError(
                f"power_control: false needs users with one antenna, not {scenario.uplink.shape[-1]}"
            )
        if amounts := sorted(base.fixed.keys() - _CHOICES):
            needed = ["station", "uplink_resource", *["cloud_fraction"] * bool(scenario.cloud_capacity)]
            if missing := [name for name in needed if name not in base.fixed]:
                raise InputError(
                    f"fixed: {missing[0]}: is missing, but under offload {amounts[0]} needs all the choices"
                )
        if "cloud_fraction" in base.fixed and (abs(base.fixed["cloud_fraction"] - 0.5) < 0.4999).any():
            raise OutOfDomain("fixed: cloud_fraction: some tasks are split, but offload takes only 0 or 1")
        return replace(base, placement=None)

    def check_effort(self, effort: Effort) -> None:
        if EFFORTS[effort].as_published:
            raise InputError("effort: the paper has no algorithm for offload; use search or best")

    def without_method(self, variant: Variant, solver: Solver) -> Outcome | None:
        if variant.fixed.keys() - _CHOICES:
            return solved_in_seats(variant, solver)
        self.check_effort(solver.effort)
        return None


OFFLOAD = _Offload(
    "offload",
    "annealing",
    freedoms=("the cloud", "the cloudlet", "local computing", "other resources", "other stations"),
    traits=Traits("Offload", "blue D -", cost=(120, 1.1), reports=("proved", "nodes")),
)
