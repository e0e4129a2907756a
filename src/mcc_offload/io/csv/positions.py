"""Positions of stations and users from tables, in metres or as latitudes and longitudes."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from mcc_offload.arrays import Floats
from mcc_offload.errors import InputError, naming, warn
from mcc_offload.io.csv.labels import Side
from mcc_offload.io.csv.layout import Table, read_table
from mcc_offload.io.csv.meaning import listed, only_columns
from mcc_offload.io.csv.names import coordinate_named
from mcc_offload.io.csv.tables import converted, in_order, is_number
from mcc_offload.io.units import to_si

_METRES, _DEGREES = ("x", "y"), ("latitude", "longitude")
_EARTH_RADIUS = 6_371_008.8  # m, the mean
_FARTHEST = 1e6  # m from the centre; within it, the projection stretches no distance by 0.5%
_LEAST_EXTENT = 5.0  # m


def read_positions(*sources: Path | Sequence[Sequence[float]]) -> list[Floats]:
    """Each source's places as [place, 2], in m to the east and north. A list of [x, y] is taken as it is.

    Latitudes and longitudes share one projection, about the centre of the first source.
    """
    read = [
        _read(source) if isinstance(source, Path) else (np.array(source, float), _METRES)
        for source in sources
    ]
    if len({pair for _, pair in read}) > 1:
        names = {
            pair: source if isinstance(source, Path) else "the list"
            for source, (_, pair) in zip(sources, read, strict=True)
        }
        raise InputError(
            f"{names[_DEGREES]} has latitudes and longitudes, but {names[_METRES]} has x and y; "
            "give all positions in one way"
        )
    if read[0][1] == _METRES:
        return [places for places, _ in read]
    projected = [_projected(places, read[0][0]) for places, _ in read]
    for source, places in zip(sources, projected, strict=True):
        if (farthest := np.hypot(*places.T).max()) > _FARTHEST:
            warn(
                f"{source}: a place lies {farthest / 1e3:.0f} km from the centre of the stations, so its "
                "distances are not exact. Are latitude and longitude swapped, or is a sign missing?"
            )
    return projected


def position_table(path: Path) -> Table:
    """The two columns that hold a file's positions."""
    table = read_table(path, is_number)
    named = [next(filter(None, map(coordinate_named, texts)), "") for texts in table.columns.texts]
    pair = next((pair for pair in (_DEGREES, _METRES) if set(pair) <= set(named)), None)
    if pair is None or any(named.count(name) > 1 for name in pair):
        headings = listed(table.columns.names) if any(table.columns.names) else "by nothing"
        raise InputError(
            "needs one column of numbers headed x and one headed y, in m or km, or else latitude and "
            f"longitude, in degrees; its numbers are headed {headings}"
        )
    return only_columns(table, [named.index(name) for name in pair])


def _read(path: Path) -> tuple[Floats, tuple[str, str]]:
    with naming(path):
        whole, table = read_table(path, is_number), position_table(path)
        named = {coordinate_named(text) for texts in whole.columns.texts for text in texts}
        pair = _DEGREES if set(_DEGREES) <= named else _METRES
        if {*_DEGREES, *_METRES} <= named:
            warn("has x and y, and also latitude and longitude, which are read; remove one of the pairs")
        for cell in (cell for row in table.values for cell in row if not cell.text):
            raise InputError(f"{cell.place}: has no value")
        if not any(texts[-1] for texts in table.columns.texts):
            raise InputError("the first row under its headings has no position")
        # The names of places, and the headings of other columns, say nothing about the unit.
        others = {labels.heading for labels in table.rows.labels}
        units = [[_unit(text) for text in texts] for texts in table.columns.texts]
        table = table._replace(
            rows=table.rows._replace(texts=[[]] * len(table.values)),
            columns=Side(units, [], []),
            titles=[title for title in table.titles if title not in others and pair == _METRES],
        )
        places = np.array(
            in_order(table, converted(table, partial(to_si, unit="m" if pair == _METRES else "deg"), whole))
        )
        if pair == _DEGREES:
            for row, column in np.argwhere(np.abs(places) > (90, 360)):
                cell = table.values[table.rows.order[row]][column]
                raise InputError(f"{cell.place}: {cell.text:.60} is no {pair[column]} in degrees")
        elif 0 < (extent := np.ptp(places, axis=0).max()) < _LEAST_EXTENT:
            warn(
                f"x and y are read in metres, so all places lie within {extent:.2g} m. If they are not, head "
                "the columns 'x (km)' and 'y (km)', or 'longitude' and 'latitude'"
            )
        return places, pair


def _unit(heading: str) -> str:
    """A heading that names a coordinate can hold no other factor than km."""
    if not coordinate_named(heading):
        return heading
    return "(km)" if "km" in heading.lower() or "kilomet" in heading.lower() else ""


def _projected(degrees: Floats, around: Floats) -> Floats:
    """The azimuthal equidistant projection, which keeps each place's distance and bearing from the centre."""
    up = _directions(around).mean(0)
    latitude, longitude = np.arctan2(up[2], np.hypot(*up[:2])), np.arctan2(up[1], up[0])
    up, north, east = _directions(
        np.degrees([[latitude, longitude], [latitude + np.pi / 2, longitude], [0, longitude + np.pi / 2]])
    )
    directions = _directions(degrees)
    flat = directions @ np.stack([east, north], -1)
    angle = np.arctan2(np.hypot(*flat.T), directions @ up)
    return np.asarray(_EARTH_RADIUS * flat / np.sinc(angle / np.pi)[:, None])


def _directions(degrees: Floats) -> Floats:
    """Unit vectors from the earth's centre, for rows of [latitude, longitude]."""
    latitude, longitude = np.radians(degrees).T
    return np.stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1
    )
