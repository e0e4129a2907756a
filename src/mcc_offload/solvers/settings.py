"""The algorithms' constants."""

import math
from dataclasses import dataclass, fields
from typing import Literal, NamedTuple

from mcc_offload.errors import InputError

Effort = Literal["paper", "converged", "search", "best"]


class Traits(NamedTuple):
    as_published: bool = False  # the paper's own steps and stopping rule, and nothing more
    searches: bool = False  # looks for better beams after a descent
    restarts: bool = False  # also descends from many random starts, and changes discrete choices in pairs


# Each does all that those before it do.
EFFORTS: dict[Effort, Traits] = {
    "paper": Traits(as_published=True),
    "converged": Traits(),
    "search": Traits(searches=True),
    "best": Traits(searches=True, restarts=True),
}


@dataclass(frozen=True)
class Settings:
    """The algorithms' constants. The paper gives step_decay, accuracy, norm_exponent and slack_tolerance."""

    first_step: float = 1.0
    """gamma(0) of Algorithm 1, in (0, 1]."""
    step_decay: float = 1e-5
    """alpha of the step rule."""
    accuracy: float = 1e-3
    """delta: `paper` stops when the objective changes by no more than this."""
    proximal: float = 1e-3
    """Weight of the proximal terms, relative to the objective and to each variable's size."""
    max_iterations: int = 1000
    """Iterations after which a run ends as `iteration_limit`."""
    stationarity: float = 1e-5
    """The KKT residual at which accelerated SCA stops."""
    start_snr: float = 20.0
    """Mean received SNR of the isotropic uplink covariances that every solve starts from (linear)."""
    feasibility_starts: int = 4
    """Starts to try before reporting `no_feasible_point`; `best` tries `starts` more."""
    starts: int = 24
    """Seeded random starts of whole descents under `best`."""
    seed: int = 0
    """Seed of the random starts."""
    norm_exponent: float = 0.5
    """p of the smoothed lp norm (29)."""
    smoothing: float = 1e-3
    """epsilon of the smoothed lp norm."""
    slack_tolerance: float = 1e-5
    """eta: the scheduler counts a relative violation under this as none."""
    relative_accuracy: float = 0.0
    """If above 0, `paper` stops on a change of this fraction of the objective instead, such as 1e-4."""
    beam_starts: int = 24
    """Starts of the search over beams, for each resource and direction; `best` takes ten times as many."""
    start_fraction: float = 0.5
    """The cloud fraction u from which `hybrid` starts, between 0 and 1."""
    max_nodes: int = 500_000
    """The most nodes that the branch and bound of `offload` opens under `best`; an exact solve counts as 50."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            may_be_zero = field.name in ("step_decay", "proximal", "starts", "seed", "relative_accuracy")
            if not (math.isfinite(value) and (value >= 0 if may_be_zero else value > 0)):
                raise InputError(
                    f"{field.name}: must be finite and {'at least' if may_be_zero else 'above'} zero"
                )
        if self.first_step > 1 or self.step_decay * self.first_step >= 1:
            raise InputError("first_step: must be at most 1, and under 1 / step_decay")
        if self.start_fraction >= 1:
            raise InputError("start_fraction: must be under 1")
