"""The algorithms' constants."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Literal, NamedTuple

import numpy as np

from mcc_offload.errors import InputError

Effort = Literal["paper", "converged", "search", "best"]
PROVED_GAP = 1e-4  # an optimum counts as proved if the lower bound is within this fraction of it
_MAY_BE_ZERO = ("step_decay", "proximal", "starts", "seed", "relative_accuracy", "proof_gap")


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
    """The algorithms' constants, for `solve(..., settings=...)`.

    The paper gives `step_decay`, `accuracy`, `norm_exponent` and `slack_tolerance`. Its Algorithm 1 is
    successive convex approximation (SCA): it solves a convex subproblem, and steps towards that solution.

    Attributes:
        first_step: The first step of Algorithm 1 (gamma(0)), as a fraction of the way, in (0, 1].
        step_decay: How fast the steps shrink (alpha): a step gamma is followed by gamma (1 - alpha gamma).
        accuracy: The effort `paper` stops when the objective changes by no more than this (delta), in the
            objective's unit.
        proximal: The weight of the terms that keep a subproblem's solution near the current point, relative
            to the objective and to each variable's size.
        max_iterations: The iterations after which a run ends as `iteration_limit`.
        stationarity: The `Solution.kkt_residual` at which accelerated SCA stops.
        start_snr: The mean received SNR, as a plain ratio, of the isotropic uplink covariances that every
            solve starts from.
        feasibility_starts: The starts to try before reporting `no_feasible_point`; the effort `best` tries
            `starts` more.
        starts: The random starts of whole descents under the effort `best`.
        seed: The seed of the random starts.
        norm_exponent: The exponent p of the smoothed lp norm (29), by which the scheduler counts violations.
        smoothing: The constant epsilon of that norm.
        slack_tolerance: The scheduler counts a relative violation under this (eta) as none.
        relative_accuracy: If above 0, the effort `paper` stops on a change of this fraction of the objective,
            such as 1e-4, in place of `accuracy`.
        beam_starts: The starts of the search over beams, for each resource and direction; the effort `best`
            takes ten times as many.
        start_fraction: The cloud fraction u from which `hybrid` starts, between 0 and 1: one number, or a
            list with one for each user, cell by cell.
        max_nodes: The limit on the work of proving an optimum of `offload`. A node is one step of the branch
            and bound, or about as much other work; an exact solve of one choice counts as 50.
        proof_gap: Under `offload`, the effort `best` stops once its lower bound is within this fraction of
            the objective. `measures["proved"]` always means 1e-4.

    Example:
        >>> import mcc_offload
        >>> scenario = mcc_offload.make_scenario(channels={"cells": 2, "users": 2})
        >>> settings = mcc_offload.Settings(max_iterations=1)
        >>> mcc_offload.solve(scenario, effort="paper", settings=settings).status
        'iteration_limit'
    """

    first_step: float = 1.0
    step_decay: float = 1e-5
    accuracy: float = 1e-3
    proximal: float = 1e-3
    max_iterations: int = 1000
    stationarity: float = 1e-5
    start_snr: float = 20.0
    feasibility_starts: int = 4
    starts: int = 24
    seed: int = 0
    norm_exponent: float = 0.5
    smoothing: float = 1e-3
    slack_tolerance: float = 1e-5
    relative_accuracy: float = 0.0
    beam_starts: int = 24
    start_fraction: float | Sequence[float] = 0.5
    max_nodes: int = 500_000
    proof_gap: float = PROVED_GAP

    def __post_init__(self) -> None:
        given = np.asarray(self.start_fraction, dtype=object)
        fractions = tuple(given.flat)
        if given.ndim:
            object.__setattr__(self, "start_fraction", fractions)
        for field in fields(self):
            for value in fractions if field.name == "start_fraction" else [getattr(self, field.name)]:
                _check_number(field.name, value)
        if self.first_step > 1 or self.step_decay * self.first_step >= 1:
            raise InputError("first_step: must be at most 1, and under 1 / step_decay")
        if any(fraction >= 1 for fraction in fractions):
            raise InputError("start_fraction: must be under 1")
        if self.proof_gap >= 1:
            raise InputError("proof_gap: must be under 1; it is a fraction, so 1% is 0.01")


def _check_number(name: str, value: float) -> None:
    try:
        is_finite = math.isfinite(value)
    except TypeError:
        raise InputError(f"{name}: expected a number, not {value!r:.40}") from None
    may_be_zero = name in _MAY_BE_ZERO
    if not (is_finite and (value >= 0 if may_be_zero else value > 0)):
        raise InputError(f"{name}: must be finite and {'at least' if may_be_zero else 'above'} zero")
