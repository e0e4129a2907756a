"""P.1 without a central solver: the cells measure, exchange prices, and each choose for themselves."""

from dataclasses import replace

from mcc_offload.errors import InputError
from mcc_offload.formulation.bounds import proof_of_infeasibility
from mcc_offload.formulation.outcome import Outcome
from mcc_offload.formulation.variant import Variant
from mcc_offload.methods.distributed.rounds import run_rounds
from mcc_offload.solvers.solver import Solver
from mcc_offload.traits import Traits

SOLVES = ("joint",)
TRAITS = Traits("Distributed", "orange ^ --", cost=(600, 0.4), reports=("messages",))


def check(variant: Variant) -> None:
    for key, is_given in (
        ("fixed", bool(variant.fixed)),
        ("start", variant.start is not None),
        ("arrival_rate", variant.scenario.has_queues),
    ):
        if is_given:
            raise InputError(f"{key}: distributed does not support it; joint does")


def distributed(variant: Variant, solver: Solver) -> Outcome:
    # The proof needs the whole network, so it is not the cells' work. They learn nothing from it.
    if proof := proof_of_infeasibility(variant):
        return replace(proof, measures={"messages": 0})
    return run_rounds(variant, solver.settings)
