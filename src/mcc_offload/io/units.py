"""Numbers with units, such as "10 MHz" and "-170 dBm/Hz", as SI floats."""

import math
import re
from decimal import Decimal
from functools import cache
from numbers import Real
from typing import Any

_WORD = r"[^\W\d_]+"
_QUANTITY = re.compile(
    rf"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{{1,3}})?) ?({_WORD}(?: ?/ ?(?:\d+(?:\.\d+)? ?)?{_WORD})?)?"
)
_UNIT = rf"{_WORD}(?: ?/ ?{_WORD})?"
_END = rf"[-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?: ?(?![eE]-){_UNIT})?"
_UP_TO = r"(?:[-~:\u223c\uff5e\u301c\u2026\u00b1]|--|\.{2,3}|\+/?-|to|and)"
_RANGE = re.compile(
    rf"(?i)(?:[~\u223c\u2208] ?)?(?:[^\W\d][\w. ]*)?"  # as in "U", "np.random.uniform" or "between"
    rf"(?:[\[({{] ?{_END} ?(?:[,;:~-]|\.\.|to) ?{_END} ?[\])}}](?: ?{_UNIT})?"
    rf"|{_END} ?{_UP_TO} ?{_END}(?: ?: ?{_END})?)"
)
NO_RANGES = (
    "but this key takes fixed values. Write one value, or a list with one for each user where the key takes "
    "that. Sizes of tasks are drawn from a range with `tasks: {min_bits: 300 kB, max_bits: 500 kB}`, "
    "and a study goes through several values with `sweep`"
)
# Case tells milli from mega and bits from bytes, but means nothing in these.
_WORDS = (
    "pico|nano|micro|milli|kilo|mega|giga|tera|kibi|mebi|gibi|"
    "bits?|bytes?|cycles?|sec(?:onds?)?|hertz|watts?|joules?|symbols?|tasks?"
)
_SYMBOLS = {"hz": "Hz", "dbm": "dBm", "dbw": "dBW", "db": "dB"}
_SLIPS = (
    (r"m(?=[bB]|Hz|cycle)(.*)", "a thousandth of a unit; write M{0} for mega"),
    (r"M(s|sec)", "megaseconds; write m{0} for milli"),
)
# Pint's own registry treats bits as dimensionless, and would take a bandwidth for a bit rate.
_DEFINITIONS = """
pico- = 1e-12 = p-
nano- = 1e-9 = n-
micro- = 1e-6 = u- = \u00b5- = \u03bc-
milli- = 1e-3 = m-
kilo- = 1e3 = k- = K-
mega- = 1e6 = M-
giga- = 1e9 = G- = g-
tera- = 1e12 = T-
kibi- = 1024 = Ki- = ki-
mebi- = 1048576 = Mi-
gibi- = 1073741824 = Gi-
second = [time] = s = sec
metre = [length] = m = meter
joule = [energy] = J
bit = [information] = b
cycle = [work]
degree = [angle] = deg
symbol = 1
task = 1
byte = 8 * bit = B
bps = bit / second
Bps = byte / second
hertz = 1 / second = Hz
watt = joule / second = W
"""
_ALSO_ACCEPTED = {"cycle/s": "Hz"}  # processors are quoted in GHz
_DECIBEL_OFFSETS = {
    ("W", "dBm"): -30,
    ("W", "dBW"): 0,
    ("ratio", "dB"): 0,
}


class Watts(float):
    """A power that becomes J/symbol once its link's bandwidth is known."""


class Joules(float):
    """A power that was written with the unit J or J/symbol, and so is surely not meant in watts."""


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None, non_int_type=Decimal)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


def to_si(value: object, unit: str) -> float:
    """A finite number in `unit`; "" is a plain number. Raises ValueError with the cause."""
    if isinstance(value, bool) or not isinstance(value, Real | str):
        if isinstance(value, dict) and any(
            re.match("(?i)min|low|from|uniform|range", str(key)) for key in value
        ):
            raise ValueError(f"{_shown(value)} is a range, {NO_RANGES}")
        raise ValueError(f"expected a number{f' in {unit}' if unit else ''}, but got {_shown(value)}")
    try:
        number = _from_text(value, unit) if isinstance(value, str) else float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{_shown(value)} is not a finite number")
    return number


def to_power(value: object) -> float:
    """`Watts` for a value in W, mW, dBm and the like. Anything else is in J/symbol."""
    try:
        number = to_si(value, "J")
        return Joules(number) if isinstance(value, str) and value.strip()[-1].isalpha() else number
    except ValueError as error:
        try:
            return Watts(to_si(value, "W"))
        except ValueError:
            raise ValueError(
                str(error).replace("converted to J", "converted to W, dBm or J/symbol")
            ) from None


def with_plain_minus(text: str) -> str:
    """Text that is pasted from a PDF has other dashes, and often a space after a leading one."""
    text = re.sub("[\u2010-\u2015\u2212\ufe63\uff0d]", "-", text)
    return re.sub(r"^\s*-\s+(?=\d)", "-", text)


def means_no_limit(value: object) -> bool:
    words = ("none", "inf", ".inf", "infinity", "\N{INFINITY}")
    return value.strip().lower() in words if isinstance(value, str) else value == math.inf


def refuse_several(text: str) -> None:
    """Raises ValueError for "U[300, 500] kB", "0.5 to 0.8 GHz" or "{1, 2, 4} GHz", as papers print them."""
    tidy = " ".join(with_plain_minus(text).split())[:200]
    if _RANGE.fullmatch(tidy):
        raise ValueError(f"{_shown(text)} is a range, {NO_RANGES}")
    if re.fullmatch(rf"[\[({{].*[\])}}] ?{_UNIT}", tidy):
        raise ValueError(
            f"{_shown(text)} has one unit after a list; write it after each value, as in [1 GHz, 2 GHz]"
        )


def _shown(value: object) -> str:
    return "nothing" if value is None else f"{value!r:.60}"


def _from_text(text: str, unit: str) -> float:
    tidy = " ".join(with_plain_minus(text).split())[:200]
    refuse_several(text)
    if re.search(r"\d,\d", tidy):
        raise ValueError(
            f"the comma in {_shown(text)} is ambiguous; use a decimal point and no thousands separator"
        )
    if unit == "task/s":
        tidy = re.sub(r"(?<=[\d.])(?:(?: 1)? ?/| per )", " task/", tidy)
    if not (match := _QUANTITY.fullmatch(_usual_spelling(tidy))):
        hint = (
            "; write 1e6 or 1_000_000, and commas between values"
            if re.search(r"\d.*[ *^'].*\d", tidy)
            else ""
        )
        raise ValueError(f"{_shown(text)} is not a number{', or a number with a unit' if unit else ''}{hint}")
    number, given = Decimal(match[1]), (match[2] or "").replace(" ", "")
    if not given:
        return float(number)
    for pattern, cause in _SLIPS:
        if slip := re.fullmatch(pattern, given):
            raise ValueError(f"'{given}' would be {cause.format(slip[1])}")
    if unit == "J" and (density := re.fullmatch(rf"(dB[mW])/([\d.]*)({_WORD})", given)):
        hertz = Decimal(_from_text(f"{density[2] or 1} {density[3]}", "Hz"))
        if not hertz:
            raise ValueError(f"'{given}' has no bandwidth")
        return _from_decibels(number + _DECIBEL_OFFSETS["W", density[1]] - 10 * hertz.log10())
    if unit == given == "dB":
        return float(number)
    if (unit, given) in _DECIBEL_OFFSETS:
        return _from_decibels(number + _DECIBEL_OFFSETS[unit, given])
    return float(number * _factor(given, unit))


def _usual_spelling(text: str) -> str:
    text = re.sub(r"(?<=\d)_(?=\d)|(?i:CPU[ -]?(?=cycle))", "", text)
    text = re.sub(r"(?i) per ", "/", text)
    text = re.sub(f"(?i){_WORDS}", lambda word: word[0].lower(), text)
    text = re.sub(r"(?<![^\W\d])(kilo|mega|giga|[kKMG])[ -](?=bit|byte|cycle)", r"\1", text)
    return re.sub(r"(?i)hz|db[mw]?", lambda symbol: _SYMBOLS[symbol[0].lower()], text)


def _from_decibels(level: Decimal) -> float:
    return float(10 ** (level / 10)) if level < 3000 else math.inf


@cache
def _factor(given: str, unit: str) -> Decimal:
    from pint import PintError

    for target in (unit, _ALSO_ACCEPTED.get(unit)):
        try:
            if target and target not in ("dB", "ratio") and not re.search(r"\d", given):
                return _registry().Quantity(Decimal(1), given).m_as(target)
        except (PintError, ValueError):
            continue
    raise ValueError(f"'{given}' cannot be converted to {unit or 'a plain number'}")
