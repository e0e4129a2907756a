"""Which entries of a scenario's files and lists belong to the same user, or to the same station.

Labels that two files share pair their entries. Otherwise entries are paired by their places, with a warning
if labels speak against that.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError, warn
from mcc_offload.io.channels.axes import gain_axes
from mcc_offload.io.csv.gains import form_of, gain_table
from mcc_offload.io.csv.labels import IDENTIFIED, SPARE, Labels, Side
from mcc_offload.io.csv.meaning import listed
from mcc_offload.io.csv.positions import position_table
from mcc_offload.io.csv.tables import listed_side, names_table, table_of
from mcc_offload.model.scenario_checks import PER_CELL, PER_USER

TABLE_KEYS = (*PER_USER, *PER_CELL, "present", "backhaul")  # may name a table
_NOUNS = {"all_users": "user", "station": "station"}


class Listing(NamedTuple):
    """An entry for each user, or for each station, under one key."""

    key: str
    source: str  # a file, or "" for a list among the keys
    noun: str
    side: Side | None = None  # of a table
    columns: str = ""  # where in the table its values are, in words
    order: tuple[int, ...] = ()  # the places of its entries in the file, in the network's order
    follows: "Listing | None" = None  # the first of those that share their labels with it
    shared: Labels | None = None  # its labels by which it follows

    def __str__(self) -> str:
        return Path(self.source).name if self.source else f"the key `{self.key}`"

    @property
    def leader(self) -> "Listing":
        return self.follows or self

    @property
    def rule(self) -> str:
        """What ordered its entries, in words."""
        if self.follows and self.shared:
            return f"paired with {self.follows} by {self.shared}"
        return f"sorted by {self.side.counter}" if self.side and self.side.counter else "in the file's order"

    @property
    def account(self) -> str:
        """What `check` says of a table."""
        return f"{self.key}: {len(self.order)} {self.noun}s from {self}, {self.columns}, {self.rule}"

    def arranged(self, values: list[Any]) -> list[Any]:
        """A key's values, which were read in the order of the table's own labels, in the network's order."""
        if len(values) == 1 and isinstance(values[0], list) and len(self.order) > 1:
            return [self.arranged(values[0])]
        if not self.side or len(values) != len(self.order):
            return values
        by_place = dict(zip(self.side.order, values, strict=True))
        return [by_place[place] for place in self.order]


def listings_of(keys: Mapping[str, Any]) -> list[Listing]:
    """Those of a scenario's keys, each paired with the first that has its labels. Channels come first."""
    listings: list[Listing] = []
    for new in (*_of_channels(keys.get("channels")), *_of_values(keys)):
        new = new._replace(order=tuple(new.side.order) if new.side else ())
        pairs = (_paired(new, old) for old in listings if old.noun == new.noun)
        listings.append(next(filter(None, pairs), new))
    return listings


def warn_of_doubtful_pairs(listings: list[Listing], has_own_channels: bool) -> None:
    """Warn of each file whose entries are paired by their places, although labels suggest another pairing."""
    if has_own_channels and not any(one.key == "channels" for one in listings):
        listings = [Listing("channels", "", noun) for noun in _NOUNS.values()] + listings
    doubts: dict[tuple[str, str], str] = {}
    for one, other in product(listings, listings):
        is_unpaired = one.noun == other.noun and one.leader is not other.leader
        if is_unpaired and len(other.order) in (0, len(one.order)) and (doubt := _speak_against(one, other)):
            doubts.setdefault(
                (one.source, one.noun),
                f"{one.source}: its {one.noun}s, {one.rule}, are paired by their places with those of "
                f"{other}. That {doubt}. To settle this, give both the same labels, or list both in one "
                "order, without labels or with ascending ones",
            )
    for doubt in doubts.values():
        warn(doubt)


def _paired(new: Listing, old: Listing) -> Listing | None:
    """`new` in the order of `old`, if labels say how."""
    if not (new.side and old.side) or len(new.order) != len(old.order):
        return None
    if new.source == old.source:
        return new._replace(order=old.order, follows=old.leader, shared=old.shared)
    matches = [
        (mine, theirs)
        for mine, theirs in product(_identifying(new.side), _identifying(old.side))
        # Counts may start at 0 in one file and at 1 in the other, so they come second.
        if not mine.order and set(mine.identities) == set(theirs.identities)
    ]
    if matches:
        mine, theirs = max(matches, key=lambda match: match[0].rank + match[1].rank)
        places = {identity: place for place, identity in enumerate(mine.identities)}
        order = [places[identity] for identity in _placed(theirs, old)]
        return new._replace(order=tuple(order), follows=old.leader, shared=mine)
    if new.side.counter and old.side.counter and not (_clash(new, old) or _unsorted(new) or _unsorted(old)):
        counted = dict(zip(old.side.order, new.side.order, strict=True))
        order = [counted[place] for place in old.order]
        return new._replace(order=tuple(order), follows=old.leader, shared=new.side.counter)
    return None


def _identifying(side: Side) -> list[Labels]:
    return [one for one in side.labels if len(set(one.identities)) == len(one.texts)]


def _placed(labels: Labels, listing: Listing) -> list[int | str]:
    """A listing's labels, in the network's order."""
    return list(map(labels.identities.__getitem__, listing.order))


def _speak_against(one: Listing, other: Listing) -> str:
    """What the labels of `one` say against pairing it with `other` by place."""
    if not one.side:
        return ""
    if list(one.order) != sorted(one.order):
        return f"is wrong if those follow the order of {one} as it is saved"
    counter = one.side.counter
    if labels := _unsorted(one) or (counter if counter and not counter.ascend else None):
        return f"is wrong if those follow the order of {labels}"
    return f"is wrong if {labels} means the same in both" if (labels := _clash(one, other)) else ""


def _unsorted(listing: Listing) -> Labels | None:
    """Its surest labels, if their numbers are out of order and do not count, so that they were not sorted."""
    labels = _identifying(listing.side) if listing.side else []
    surest = [one for one in labels if one.rank == IDENTIFIED] or [
        one for one in labels if one.rank > SPARE or one.heading.lower().endswith("id")
    ]
    return next((one for one in surest if not (one.order or one.ascend)), None)


def _clash(one: Listing, other: Listing) -> Labels | None:
    """Labels of which the other file has some, but in other places."""
    if not (one.side and other.side):
        return None
    for mine, theirs in product(one.side.labels, _identifying(other.side)):
        if mine.numbers and len(set(mine.numbers)) < len(mine.numbers):
            continue  # such as the cell of each user
        is_chance = mine.numbers and (min(mine.rank, theirs.rank) == SPARE or (mine.order and theirs.order))
        places = {identity: at for at, identity in enumerate(_placed(theirs, other))}
        if not is_chance and any(places.get(label, at) != at for at, label in enumerate(_placed(mine, one))):
            return mine
    return None


def _of_channels(channels: Any) -> Iterator[Listing]:
    """A file that cannot be read lists nothing here; its own reader says why."""
    if not isinstance(channels, Mapping):
        return
    with suppress(InputError, OSError):
        if names_table(file := channels.get("file", "")):
            table, axes = gain_table(Path(file)), channels.get("axes")
            axes = gain_axes(axes.replace(",", " ").split() if isinstance(axes, str) else axes)
            in_decibels, is_loss = form_of(table)
            form = ("losses in dB" if is_loss else "gains in dB") if in_decibels else "gains"
            for axis, side, name in zip(axes, (table.rows, table.columns), ("row", "column"), strict=False):
                if axis in _NOUNS:
                    yield Listing("channels", file, _NOUNS[axis], side, f"a {name} of {form} for each")
        for noun in _NOUNS.values():
            if isinstance(places := (channels.get("map") or {}).get(f"{noun}s"), str):
                table = position_table(Path(places))
                yield Listing("channels.map", places, noun, table.rows, _headed(table.columns))
            elif places:
                yield Listing("channels.map", "", noun)


def _of_values(keys: Mapping[str, Any]) -> Iterator[Listing]:
    for key in TABLE_KEYS:
        value, per_user = keys.get(key, ""), key in (*PER_USER, "present")
        if names_table(value):
            with suppress(InputError, OSError):
                table = table_of(Path(value), key)
                noun, side = listed_side(table, per_user)
                others = table.columns if side is table.rows else table.rows
                yield Listing(key, value, noun, side, _headed(others))
        elif isinstance(value, list):
            is_grid = len(value) > 1 and any(isinstance(row, list) and len(row) > 1 for row in value)
            yield Listing(key, "", "user" if per_user and not is_grid else "station")


def _headed(side: Side) -> str:
    """The headings of the values that are read, in the order in which they are."""
    names = list(map(side.names.__getitem__, side.order))
    return f"under {listed(names)}" if any(names) else "without a heading"
