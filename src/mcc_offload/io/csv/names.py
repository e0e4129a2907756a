"""What the words of a table's headings name: users, stations, or the quantity of a scenario's key."""

import re
from collections.abc import Iterable

DEVICE = (
    "user|ue|u|device|dev|wd|md|mu|mt|mobile|terminal|phone|client|vehicle|sensor|nutzer|"
    "(?:mobile|wireless|iot|end) ?(?:user|device)"
)
USER = f"{DEVICE}|task|t|job"  # each user has one task
STATION = (
    "cell|station|[smf]?bs|ap|access ?point|base ?station|[eg]nb|[eg]nodeb|site|rsu|"
    "(?:edge|mec)? ?server|edge|mec|es|cloudlet|zelle"
)
_NUMBER = "id|idx|index|no|nr|num|number"
INDEX = re.compile(
    rf"(?i)|#|unnamed: \d+|({USER}|{STATION}|{_NUMBER}|name|row|[ink])[ _.]?({_NUMBER})?(\W\D*)?"
)
# Of labels, whatever is under it. "T" or "task" alone may head a quantity.
IDENTIFIER = re.compile(rf"(?i)id|({USER})[ _.]?({_NUMBER}|name)|(?!(.|task|job)$)({USER})")
ROW_NUMBER = re.compile(r"(?i)|#|unnamed: \d+|index|row")
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|mean|average|avg)\W*")

_SIZE = "(data )?(size|length|bits|bytes|data)"
_CLOCK = "(cpu )?(clock|cpu|freq|frequency|speed|capacity)( speed| rate)?"
# Headings that surely mean a key, besides its own name. A looser match could pick the wrong column.
_SYNONYMS = {
    "input_bits": f"(in|input|upload|uplink|ul)( {_SIZE})?|{_SIZE} (in|input|up)",
    "output_bits": f"(out|output|results?|download|downlink|dl)( {_SIZE})?|{_SIZE} (out|output|down)",
    "cycles": "(cpu |computation )?cycles",
    "cycles_per_bit": "(cpu )?cycles (per )?(bit|byte)|(processing |computation )?(density|intensity)",
    "deadline": "deadlines?|max(imum)? (latency|delay)|(latency|delay) (max|limit|budget)|t ?max",
    "uplink_power": "(max )?(tx|transmit|uplink) power|p ?max|max power",
    "downlink_power": "(max )?downlink power",
    "receive_energy": "(rx|receive) (power|energy)",
    "switched_capacitance": "kappa",
    "max_clock": f"max {_CLOCK}|f ?max",
    "min_clock": f"min {_CLOCK}|f ?min",
    "arrival_rate": "arrivals",
    "priority": "priorities",
    "latency_price": "price",
    "present": "active",
    "cloudlet_capacity": "(cloudlet|server|edge|cpu) capacity",
    "uplink_backhaul": "backhaul (up|uplink)",
    "downlink_backhaul": "backhaul (down|downlink)",
    "backhaul": "backhaul capacity",
}
# These serve only if no column is named more exactly.
_VAGUE = {
    "input_bits": _SIZE,
    "cycles": "workload|(cpu )?work",
    "uplink_power": "power",
    "downlink_power": "(tx |transmit |max )?power|p ?max",
    "max_clock": _CLOCK,
    "cloudlet_capacity": _CLOCK,
    "uplink_backhaul": "backhaul|uplink",
    "downlink_backhaul": "backhaul|downlink",
}
_UNIT = r"[kmg]i?(b|bits?|bytes?|cycles?|hz|bps)|[mu]?s|m?w|dbm|hz"
_COORDINATES = {
    "x": "x|easting",
    "y": "y|northing",
    "latitude": "lat|latitude",
    "longitude": "lon|lng|long|longitude",
}
_OF_A_PLACE = (
    f"{USER}|{STATION}|pos|position|loc|location|coord|coordinate|gps|wgs|84|in|"
    "k?m|(kilo)?met(er|re)s?|deg|degrees?|decimal"
)


def is_one_of(nouns: str, text: str) -> bool:
    """Whether a text, such as "User ID", is one of `USER` or of `STATION`."""
    return bool(re.fullmatch(rf"({nouns})s?( ?({_NUMBER}|name))?", " ".join(_words(text))))


def key_named(heading: str) -> str:
    """The key whose quantity a heading surely names, or ""."""
    name = _quantity(heading)
    own = (
        key
        for key, others in _SYNONYMS.items()
        if name == key.replace("_", " ") or re.fullmatch(others, name)
    )
    return next(own, "")


def coordinate_named(heading: str) -> str:
    """The coordinate that a heading such as "pos_x (km)" or "LATITUDE" names, or ""."""
    rest = " ".join(word for word in _words(heading) if not re.fullmatch(_OF_A_PLACE, word))
    return next((name for name, words in _COORDINATES.items() if re.fullmatch(words, rest)), "")


def is_heading(text: str, vague: bool = True) -> bool:
    """Whether a text names a key, a coordinate, or users or stations."""
    return bool(
        key_named(text)
        or coordinate_named(text)
        or (text[:1].isalpha() and INDEX.fullmatch(re.sub(r"[ _.]?\d.*", "", text)))
        or (vague and any(places_of(key, [text]) for key in _VAGUE))
    )


def places_of(key: str, headings: list[str]) -> list[int]:
    """The headings that name a key most exactly."""
    names = [_quantity(heading) for heading in headings]
    ranks = (
        [name == key.replace("_", " ") for name in names],
        [key_named(heading) == key for heading in headings],
        [key in _VAGUE and bool(re.fullmatch(_VAGUE[key], name)) for name in names],
    )
    return [at for at, fits in enumerate(next(filter(any, ranks), [])) if fits]


def are_a_series(headings: Iterable[str]) -> bool:
    """Whether they differ only in a number or a letter, as "user 1" and "user 2" or "a" and "b" do."""
    names = [_quantity(heading, keep_nouns=True) for heading in headings]
    if all(re.fullmatch("[a-z]", name) for name in names):
        return sorted(names) == [chr(ord("a") + at) for at in range(len(names))]
    return len({" ".join(re.findall(r"[^\W\d]{2,}", name)) for name in names}) < 2


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower())


def _quantity(heading: str, keep_nouns: bool = False) -> str:
    """In lower case, without its unit and without a word such as "task" in front."""
    name = " ".join(_words(re.sub(r"[(\[].*?[)\]]", " ", heading)))
    name = re.sub(rf"(?<=.)( in)? ({_UNIT})( (per )?s)?$|( in|(?<=size)|(?<=^\w)) (bits?|bytes?)$", "", name)
    return name if keep_nouns else re.sub(r"^((task|user|ue|device|local|required) )+", "", name)
