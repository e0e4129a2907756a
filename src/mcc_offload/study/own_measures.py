"""The numbers that a scheme reports about itself, such as the messages that it sent."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from mcc_offload.errors import InputError
from mcc_offload.study.user.columns import COLUMNS

_TAKEN = (*COLUMNS, "saving", "most_saving")


def checked_measures(measures: Mapping[Any, Any]) -> dict[str, float]:
    for name in measures:
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(
                f"the measure {name!r:.60} needs a name of letters, digits and '_', with no digit first"
            )
        if name in _TAKEN:
            raise InputError(f"the measure '{name}' has the name of one of the study's own; choose another")
    return {name: _number(name, value) for name, value in measures.items()}


def _number(name: str, value: Any) -> float:
    # Unlike a conversion to NumPy, `item` reads a tensor that requires gradients or is on a GPU.
    number = value.item() if getattr(value, "ndim", None) == 0 else value
    if not isinstance(number, Real):
        raise InputError(f"the measure '{name}' must be one real number, not {value!r:.60}")
    try:
        return float(number)
    except OverflowError:
        raise InputError(f"the measure '{name}' is too large for a float") from None
