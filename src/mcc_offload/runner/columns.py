"""The names of a table's columns, which a scheme's own measures may not take."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from mcc_offload.errors import InputError

OF_THE_ENTRY = ("figure", "panel", "scheme", "x", "tolerance", "unlike_terms")
FROM_SOLUTION = ("problem", "effort", "status", "message", "iterations", "solves", "fallbacks", "trace")
MAYBE_FROM_SOLUTION = ("objective", "residual", "kkt_residual", "floor_ratio", "lower_bound")
ABOUT_A_FEASIBLE_POINT = (
    "energy",
    "uplink_energy",
    "downlink_energy",
    "local_energy",
    "latency",
    "mean_user_latency",
    "offloading",
    "cloud_cycles",
)
FOR_EACH_USER = ("offloads", "cloud_fraction", "user_energy", "user_latency")
_YIELDING = ("wall_seconds", "threads")  # to a scheme's own measures, which could have these names before
ABOUT_ANY_ATTEMPT = ("violation", "attempt_energy", "seconds", *_YIELDING)
FLAGS = ("depends_on_history", "untrained")  # of a user's scheme
COLUMNS = (
    *("format_version", "draw", "feasible", "batch", "counted_energy"),
    *FLAGS,
    *OF_THE_ENTRY,
    *FROM_SOLUTION,
    *MAYBE_FROM_SOLUTION,
    *ABOUT_A_FEASIBLE_POINT,
    *FOR_EACH_USER,
    *ABOUT_ANY_ATTEMPT,
)


_TAKEN = {*COLUMNS, "saving", "most_saving", "excess_objective", "excess_over_bound"} - {*_YIELDING}


def checked_measures(measures: Mapping[Any, Any]) -> dict[str, float]:
    for name in measures:
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(
                f"the measure {name!r:.60} needs a name of letters, digits and '_', with no digit first"
            )
        if name in _TAKEN:
            raise InputError(f"the measure '{name}' has the name of one of the study's own; choose another")
    return {name: real_number(f"the measure '{name}'", value) for name, value in measures.items()}


def real_number(what: str, value: Any) -> float:
    # Unlike a conversion to NumPy, `item` reads a tensor that requires gradients or is on a GPU.
    number = value.item() if getattr(value, "ndim", None) == 0 else value
    if not isinstance(number, Real):
        raise InputError(f"{what} must be one real number, not {value!r:.60}")
    try:
        return float(number)
    except OverflowError:
        raise InputError(f"{what} is too large for a float") from None
