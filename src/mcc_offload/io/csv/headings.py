"""The unit that a table's heading gives its bare numbers. What may be one is never passed over in silence."""

import re
from collections.abc import Callable
from functools import cache

from mcc_offload.errors import warn

Meaning = Callable[[str], float | None]  # the size of one such unit, if the key takes it

_BRACKETS = re.compile(r"[(\[] ?(?:in )?([^()\[\]]*?) ?[)\]]")
_MANGLED = re.compile(r"(\.\.|_)([^\W\d_]+)[._]$")  # what R and MATLAB make of " (kB)"
_FACTOR = re.compile(
    r"(?i)10 ?(\^|\*\*)|(\b|x)1(e[-+]?\d+|[,.']?000)\b[^()]*[)\]]|thousands|millions|billions"
)
# As in "deadline/ms", "power in W", or a row of units. A lone B may be a name, and not bytes.
_ENDINGS = (r"(\S\S+)", r"[^/]*/ ?(\S+)", r"(?:.* )?in (\S+)")
_LETTERS = r"[^\W\d_]+"
_HUMP = r"(?<=[a-z\d])(?=[A-Z\u039c])"  # the last is what capitalising makes of micro
# Camel case capitalises a word, which hides whether it was mW or MW, and kb or kB.
_CASE_IS_LOST = re.compile(r"[KMG]i?b(/.*)?|M[wWjJ]|Bps")

# The patterns below match lower case, and are loose on purpose: a match only draws a warning.
_LARGE = "(?:[kmg]i?|kilo|mega|giga|tera|kibi|mebi|gibi)"
_SMALL = "(?:[mun\u00b5\u03bc]|mill?i|mi[ck]ro|nano)"
_DATA = rf"(?:{_LARGE}(?:b|o|bits?)|{_LARGE}?(?:bytes?|octets?)|tb|b)"
_WORK = rf"{_LARGE}(?:c|cyc|cycles?|hz|hertz|flops?|i|ips)"
_OTHER_UNITS = {  # than the SI unit, by which a key's kind is known
    "bit": _DATA,
    "bit/s": rf"(?!bps){_DATA}(?:p?s|(?:per)?sec(?:ond)?|pers)?",
    "s": rf"{_SMALL}(?:s|se[ckg]\w*)|min(?:ute)?s?$|h|hrs?|hours?|slots?|ttis?|ticks?",
    "cycle": _WORK,
    "cycle/s": rf"{_WORK}(?:p?s|(?:per)?sec(?:ond)?)?",
    "W": rf"(?:{_SMALL}|k|kilo)?(?:w|watts?)|db[mw]?|{_SMALL}(?:j|joules?)",
}
_MULTIPLES = r"[kmg]|kilo|mega|giga|milli|micro|nano|hundreds?|thousand|[mb]illion|mio|mln|bn|log|percent"
_NUMERIC_FACTOR = re.compile(
    r"(?i)\de[-+]?\d|(?<![a-z])e[-+]?[369]\b|(?:(?<![a-z])x|[*/\u00d7]) ?10+(?!\d)|(?<!\d)(?:1[,.' ]?|')000"
    r"|1024|10[\u207b\u00b2\u00b3\u2074-\u2079]|%|(?-i:[a-z]X)10"
)
_QUANTITY = (
    "(?:size|length|data|input|output|task|load|deadline|latency|delay|time|power|budget|energy|"
    "rate|backhaul|capacity|link|cycle|cpu|freq)s?(?:in)?"
)
_NAMED = r"user|ue|cell|station|bs|site|sector|device|phone|task|group|col(?:umn)?|row|nutzer|zelle"


def unit_reader(convert: Callable[[str], float]) -> Callable[[str], str]:
    """From a heading to its unit, or "". `convert` takes a number with one of the key's units."""

    @cache
    def meaning(unit: str) -> float | None:
        try:
            return convert(f"1 {unit}")
        except ValueError:
            return None

    return cache(lambda heading: _unit_in(heading, meaning))


def _unit_in(heading: str, meaning: Meaning) -> str:
    """The unit in a heading's brackets or at its end. Other mentions are refused or warned of."""
    if heading.lower() == "cycles":  # the quantity, whose unit may stand in another row
        return ""
    shown = f"the heading {heading!r:.60}"
    if _FACTOR.search(heading):
        raise ValueError(f"{shown} has a factor; write a unit with a prefix, as in '(ms)'")
    unit, rest = _stated_unit(_MANGLED.sub(r" (\2)", heading), meaning)
    for word in () if unit else re.findall(r"[^\W\d_]{2,}(?:/[^\W\d_]+)?", rest):
        if (size := meaning(word)) and (size != 1 or type(size) is not float):
            raise ValueError(f"{shown} mentions {word}; if that is the unit, write '({word})'")
    suspect = _suspect(rest, meaning)
    # "size_kb (kB)" says one thing twice.
    if suspect and suspect not in unit.lower().split("/"):
        warn(
            f"'{suspect}' in {shown} may be a unit or a factor, and is ignored; "
            "write the whole unit in brackets, as in 'size (kB)' or 'deadline (ms)'"
        )
    return unit


def _stated_unit(heading: str, meaning: Meaning) -> tuple[str, str]:
    """The unit, and the part of the heading that is not yet accounted for."""
    rest = heading
    for match in _BRACKETS.finditer(heading):
        content = match[1]
        if content and not content[0].isdigit() and meaning(content):
            return content, rest.replace(match[0], " ")
        if re.fullmatch(r"[^\s\d]+", content):
            warn(f"'{content}' in the heading {heading!r:.60} is not a unit of this key, and is ignored")
            rest = rest.replace(match[0], " ")
    for ending in _ENDINGS:
        if (end := re.fullmatch(ending, heading)) and end[1][0].isalpha() and meaning(end[1]):
            return end[1], heading[: end.start(1)]
    # A unit has few humps, and each try costs a conversion.
    for hump in list(re.finditer(_HUMP, heading))[-4:]:
        head, tail = heading[: hump.start()], heading[hump.start() :]
        tail = re.sub(r"(?i)^[mun](s|secs?)$|(?<=per)s$", lambda part: part[0].lower(), tail)
        tail = tail.replace("Per", "/")
        # The head may hold the unit's prefix, as in "SizekBytes".
        is_whole = len(tail) > 1 and head[-1] not in "kmgu" and not _suspect(head, meaning)
        if is_whole and not _CASE_IS_LOST.fullmatch(tail) and meaning(tail):
            return tail, ""
    return "", rest


def _suspect(text: str, meaning: Meaning) -> str:
    """A part of the text, in lower case, that could scale this key's numbers."""
    if factor := _NUMERIC_FACTOR.search(text):
        return factor[0].lower()
    runs = re.findall(_LETTERS, text)
    if not runs:
        return ""
    units = "|".join([_MULTIPLES, *(others for si, others in _OTHER_UNITS.items() if meaning(si))])
    words = [word.lower() for run in runs for word in re.split(rf"{_HUMP}|(?<=[A-Z])(?=[A-Z][a-z])", run)]
    for before, word in zip(["", *words], words, strict=False):
        # Users and cells go by letters too.
        is_name = len(word) == 1 and (re.fullmatch(_NAMED, before) or (len(words) == 1 and word != "w"))
        if re.fullmatch(units, word) and not is_name:
            return word
        # Nothing marks where the unit starts in "filekbytes"; a short ending would match by chance.
        for start in range(max(len(word) - 12, 1), len(word) - 3):
            if re.fullmatch(units, word[start:]):
                return word[start:]
    for run in map(str.lower, runs):
        glued = re.search(rf"{_QUANTITY}({units})$", run) or re.fullmatch(f"({units})", run)
        if glued and (len(glued[1]) > 1 or (run in words and len(run) > 1)):
            return glued[1]
    return "bps" if text.endswith(("Bps", "BPS")) and meaning("bit/s") else ""
