"""The keys that say where stations and users are, and how a link's loss follows from that."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from mcc_offload.arrays import Floats
from mcc_offload.errors import naming, warn
from mcc_offload.fingerprint import file_fingerprint
from mcc_offload.io.csv.positions import read_positions
from mcc_offload.io.units import to_si
from mcc_offload.io.validation import Keys, quantity
from mcc_offload.model.path_loss import WALFISCH_IKEGAMI_RANGES, walfisch_ikegami_loss

Metres = Annotated[float, *quantity("m")]
Loss = Annotated[float, *quantity("dB", zero=True)]
_TABLE_II = {"k_a": 54.0, "k_d": 5.0}
DISTANCES = {"direct_distance", "cross_distance"}
_MAX_COORDINATE = 1e8  # m


def one_or_list(value: object) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<one>"


def _file_name(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"expected a CSV file or a list of [x, y], not {value!r:.60}")
    return value


def _position(value: Any) -> list[float]:
    if not (isinstance(value, list | tuple) and len(value) == 2):
        raise ValueError(f"expected a position [x, y] in m, not {value!r:.60}")
    if max(map(abs, position := [to_si(one, "m") for one in value])) > _MAX_COORDINATE:
        raise ValueError(f"a coordinate is over the limit of {_MAX_COORDINATE:g} m")
    return position


Positions = Annotated[
    Annotated[str, Field(min_length=1), BeforeValidator(_file_name), Tag("<one>")]
    | Annotated[
        list[Annotated[list[float], BeforeValidator(_position, json_schema_input_type=list[float | str])]],
        Field(min_length=1),
        Tag("<list>"),
    ],
    Discriminator(one_or_list),
]


class WalfischIkegami(Keys):
    """The COST-231 Walfisch-Ikegami model; the defaults are Table II."""

    direct_distance: Metres = 500.0
    """From a user to its own station."""
    cross_distance: Metres = 700.0
    """From a user to the other stations."""
    frequency: Annotated[float, *quantity("Hz")] = 1.8e9
    """Carrier frequency."""
    street_angle: Annotated[float, Field(le=90), *quantity("deg", zero=True)] = 45.0
    """Between the street and the direct path."""
    station_height: Metres = 3.0
    """Of the station's antennas."""
    user_height: Metres = 1.0
    """Of the user's antennas; under the roofs."""
    roof_height: Metres = 5.5
    """Mean height of the buildings."""
    building_separation: Metres = 8.0
    """Mean distance between buildings."""
    street_width: Metres = 5.0
    """Mean width of the streets."""
    k_a: Loss | None = None
    """Loss for a station under the roofs; derived if left out. With no key at all, Table II's 54."""
    k_d: Annotated[float, *quantity("", zero=True)] | None = None
    """Slope of the multi-screen loss with distance; derived if left out. With no key at all, Table II's 5."""

    @model_validator(mode="after")
    def _user_is_under_the_roofs(self) -> Self:
        if self.user_height >= self.roof_height:
            raise ValueError("user_height must be under roof_height")
        return self

    def city(self) -> dict[str, Any]:
        """For `walfisch_ikegami_loss`."""
        return self.model_dump(exclude=DISTANCES) | ({} if self.model_fields_set else _TABLE_II)

    def losses(self) -> tuple[float, float]:
        direct, cross = (
            walfisch_ikegami_loss(at, **self.city()) for at in (self.direct_distance, self.cross_distance)
        )
        return float(direct), float(cross)

    def warn_outside_ranges(self, distances: dict[str, float]) -> None:
        if not self.model_fields_set:
            return  # Table II as it stands, though its station is too low
        given = [
            (name, name, value) for name, value in self.city().items() if name in WALFISCH_IKEGAMI_RANGES
        ]
        for name, kind, value in (*given, *((name, "distance", value) for name, value in distances.items())):
            least, most, unit = WALFISCH_IKEGAMI_RANGES[kind]
            if not least <= value <= most:
                warn(
                    f"walfisch_ikegami: {name} of {value:g} {unit} is outside the model's range, "
                    f"{least:g} to {most:g} {unit}"
                )


class Losses(Keys):
    """How a link's loss follows from the places of its user and its station."""

    min_distance: Metres = 35.0
    """No user is dropped nearer to a station, and no link loses less than at this distance."""
    loss_at_1km: Loss = 128.1
    """Path loss at 1 km; the default is 3GPP's macro cell at 2 GHz."""
    loss_per_decade: Annotated[float, *quantity("dB")] = 37.6
    """Further loss for ten times the distance."""
    shadowing: Loss = 8.0
    """Standard deviation of a normal loss, independent for each user and station."""


class Hexagonal(Losses):
    """Stations on a hexagonal grid, with users dropped anew for each draw."""

    spacing: Metres = 500.0
    """Between neighbouring stations."""

    @model_validator(mode="after")
    def _users_fit(self) -> Self:
        if self.min_distance >= self.spacing / 2:
            raise ValueError(f"min_distance of {self.min_distance:g} m must be under half the spacing")
        return self


class _File(NamedTuple):
    path: Path
    content: str  # its hash


def _file_of(name: str) -> _File:
    with naming(name):
        return _File(Path(name), file_fingerprint(Path(name)) if Path(name).is_file() else "")


@lru_cache(4)
def _places(*sources: _File | tuple[tuple[float, ...], ...]) -> list[Floats]:
    """`read_positions`, remembered, since a study checks its keys again for each point."""
    return read_positions(*(one.path if isinstance(one, _File) else one for one in sources))


class Map(Losses):
    """Stations at real sites, with users at real places or dropped around the sites."""

    stations: Positions
    """A list of [x, y] in m, or a CSV file with the columns x and y, or latitude and longitude."""
    users: Positions | None = None
    """The same for users. A draw takes a random sample of `total_users`, or else all of them in order."""
    radius: Metres | None = None
    """Without `users`, they fall uniformly on the area that is within this distance of a station."""

    @model_validator(mode="after")
    def _read(self) -> Self:
        if (self.users is None) == (self.radius is None):
            raise ValueError("give either users, or the radius within which they are dropped")
        if self.radius and self.radius <= self.min_distance:
            raise ValueError(
                f"radius of {self.radius:g} m must be over min_distance, {self.min_distance:g} m"
            )
        given = [one for one in (self.stations, self.users) if one]
        places = _places(
            *(_file_of(one) if isinstance(one, str) else tuple(map(tuple, one)) for one in given)
        )
        self.stations, self.users = places[0].tolist(), places[1].tolist() if self.users else None
        span = np.ptp(np.concatenate(places), axis=0).max()
        if isinstance(given[0], list) and 0 < span < self.min_distance:
            warn(
                f"channels.map: is only {span:.3g} m across. Positions are in m; for degrees, name a CSV "
                "file with the columns latitude and longitude"
            )
        return self
