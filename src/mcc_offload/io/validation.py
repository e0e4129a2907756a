"""Field types with units, and errors that name the key and the cause."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from mcc_offload.errors import InputError, suggestion
from mcc_offload.io.csv.tables import names_table, read_numbers
from mcc_offload.io.units import NO_RANGES, means_no_limit, to_power, to_si

Model = TypeVar("Model", bound=BaseModel)
POWER = "J/symbol"  # the unit of a quantity that may also be given in W or dBm
_SHAPES = ("", "a number or [cell]", "a number or [cell][user]")


class Keys(BaseModel):
    """A mapping that refuses unknown keys. A field's docstring is its description."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise UnknownKey(key, suggestion(key, cls.model_fields))
        return data


class UnknownKey(ValueError):
    def __init__(self, key: object, hint: str) -> None:
        super().__init__(f"unknown key; {hint}")
        self.key = key


class _Quantity(NamedTuple):
    unit: str
    zero: bool
    endless: bool
    or_watts: bool

    def read(self, value: Any, key: str, depth: int) -> Any:
        if depth and names_table(value):
            return read_numbers(Path(value), key, partial(self.number, listed=True), per_user=depth == 2)
        return self._nested(value, depth, listed=False)

    def _nested(self, value: Any, depth: int, listed: bool) -> Any:
        is_list = isinstance(value, list | tuple)
        if is_list and depth:
            return [self._nested(item, depth - 1, listed=True) for item in value]
        if is_list and len(value) == 2 and not listed:
            raise ValueError(f"expected one number; {list(value)!r:.60} may be meant as a range, {NO_RANGES}")
        return self.number(value, listed)

    def number(self, value: Any, listed: bool) -> float:
        if self.endless and means_no_limit(value):
            return math.inf
        number = to_power(value) if self.or_watts else to_si(value, self.unit)
        # A zero in a list may be an absent user's, which `Scenario` can tell.
        if number < 0 or (number == 0 and not (self.zero or listed)):
            hint = (
                f"; for decibels write '{value} dBm'"
                if self.unit == POWER and type(value) in (int, float) and value
                else "; for no limit write 'none'" * self.endless
            )
            raise ValueError(f"must be {'at least' if self.zero else 'above'} zero, not {value}{hint}")
        if self.unit != "dB" and number and not 1e-60 < number < 1e60:
            raise ValueError(f"{value} is outside the range from 1e-60 to 1e60")
        return number


def quantity(
    unit: str,
    *,
    depth: int = 0,
    zero: bool = False,
    hint: str = "",
    endless: bool = False,
    or_watts: bool = False,
) -> tuple[BeforeValidator, WithJsonSchema]:
    """Annotations for a positive number with a unit, or lists of them nested up to `depth`.

    If it may be `endless`, "none" and infinity mean that there is no limit. With `or_watts`, an energy may be
    given as a power, as `POWER` always may.
    """
    types = ["number", "string", *["array"] * (depth > 0)]
    schema = {"type": types, "unit": unit, "shape": _SHAPES[depth]}
    kind = _Quantity(unit, zero, endless, or_watts or unit == POWER)

    def convert(value: Any, info: ValidationInfo) -> Any:
        try:
            return kind.read(value, info.field_name or "", depth)
        except ValueError as error:
            raise ValueError(f"{error}; {hint}" if hint else str(error)) from None

    return BeforeValidator(convert), WithJsonSchema(schema)


def _whole(value: Any) -> int:
    number = value if type(value) is int else to_si(value, "")
    if number != int(number):
        raise ValueError(f"expected a whole number, not {value}")
    return int(number)


def whole(least: int, most: int | None = None) -> tuple[Any, ...]:
    """Annotations of a whole number. Limits reach the JSON schema only if they come before the validator."""
    return Field(ge=least, le=most), BeforeValidator(_whole)


Count = Annotated[int, *whole(1)]
Index = Annotated[int, *whole(0)]


def validate(
    model: type[Model],
    data: object,
    source: Callable[[tuple[Any, ...]], str] = lambda key: "",
    within: tuple[Any, ...] = (),
) -> Model:
    """`source` gives a prefix, such as a file name, for a bad key's path; `within` is that of `data`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        lines = []
        for fault in error.errors()[:10]:
            cause = fault.get("ctx", {}).get("error")
            # Pydantic puts the tags of unions into the path, in angle brackets here.
            path: tuple[object, ...] = within + tuple(
                part for part in fault["loc"] if not str(part).startswith(("<", "[key]"))
            )
            path += (cause.key,) if isinstance(cause, UnknownKey) else ()
            reason = str(cause) if cause else _reason(fault["type"], fault["msg"], fault["input"])
            lines.append(source(path) + (f"{'.'.join(map(str, path))}: " if path else "") + reason)
        raise InputError("\n".join(lines)) from None


def _reason(kind: str, message: str, given: object) -> str:
    if kind == "missing":
        return "this key is required"
    expected = "expected a mapping of keys" if kind == "model_type" else message[0].lower() + message[1:]
    return f"{expected}, but got {given!r:.60}"
