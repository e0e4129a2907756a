"""The keys under `channels` that draw them, or name a file."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from mcc_offload.errors import InputError
from mcc_offload.io.channels.areas import DISTANCES, Hexagonal, Loss, Map, WalfischIkegami, one_or_list
from mcc_offload.io.channels.axes import checked_axes
from mcc_offload.io.channels.file import RECIPROCAL, Layout
from mcc_offload.io.validation import Count, Index, Keys, quantity
from mcc_offload.model.channels import Fading
from mcc_offload.model.scenario_checks import MAX_STATION_ANTENNAS, MAX_USER_ANTENNAS, MAX_USERS, check_size

_MAX_DRAWN_ENTRIES = 30_000_000
_MAX_HEXAGONAL_CELLS_WITH_ARRAYS = 19


Axes = Annotated[
    list[str],
    Field(min_length=1),
    BeforeValidator(lambda value: value.replace(",", " ").split() if isinstance(value, str) else value),
    AfterValidator(checked_axes),
]


def _as_rows(value: Any) -> Any:
    """A flat list is the users of one cell."""
    return value if any(isinstance(row, list | tuple) for row in value) else [value]


One = Annotated[Count, Tag("<one>")]
UserCounts = Annotated[list[list[Index]], BeforeValidator(_as_rows), Tag("<list>")]


class PartKeys(Keys):
    """A complex array that is stored as two real ones."""

    real: str
    """The array of the real parts."""
    imag: str
    """The array of the imaginary parts."""

    @model_validator(mode="after")
    def _are_two(self) -> Self:
        if self.real == self.imag:
            raise ValueError("real and imag name the same array")
        return self


ArrayName = Annotated[
    Annotated[str, Tag("<name>")] | Annotated[PartKeys, Tag("<parts>")],
    Discriminator(lambda value: "<parts>" if isinstance(value, dict | PartKeys) else "<name>"),
]


class LayoutKeys(Keys):
    """The names and axes of the user's own channels."""

    uplink: ArrayName = "uplink"
    """The uplink's array, or a path into a struct such as `net.H`; or `reciprocal`."""
    downlink: ArrayName = "downlink"
    """The same for the downlink. `reciprocal` takes the other link's matrices, transposed."""
    axes: Axes | None = None
    """In order, from `cell`, `user`, `all_users`, `station`, `resource`, `rx`, `tx`, `draw` and `re_im`."""
    downlink_axes: Axes | None = None
    """The downlink's axes, if they differ from `axes`."""
    gain: Annotated[str, Field(min_length=1)] | None = None
    """The array of power gains of single antennas, for both links. Any name serves for a .npy or CSV file."""

    @model_validator(mode="after")
    def _gains_stand_alone(self) -> Self:
        if self.gain is None:
            return self
        for key in sorted(self.model_fields_set & {"uplink", "downlink", "downlink_axes"}):
            if getattr(self, key) != RECIPROCAL:
                raise ValueError(f"gain serves both links, so it cannot go with {key}")
        if clash := {"rx", "tx", "re_im"}.intersection(self.axes or ()):
            raise ValueError(
                f"axes: power gains have no axis {min(clash)}. Arrays of antennas need complex amplitudes, "
                "under `uplink` and `downlink`"
            )
        return self

    @model_validator(mode="after")
    def _has_an_array(self) -> Self:
        if self.uplink == self.downlink == RECIPROCAL:
            raise ValueError("only one of uplink and downlink can be reciprocal")
        if self.downlink == RECIPROCAL and self.downlink_axes:
            raise ValueError("a reciprocal downlink has no array, so it takes no downlink_axes")
        return self

    def layout(self) -> Layout:
        return Layout(**self.model_dump(include=set(Layout._fields)))


class FileChannels(LayoutKeys):
    """Channels from a file in its own layout."""

    file: str
    """A .npz, .npy, .mat or .h5 file, or for `gain` a CSV file; relative to the file that names it."""
    draw: Index | None = None
    """Which of the file's draws to take, from 0. A study takes them in order, and refuses this key."""


def names_file(channels: object) -> bool:
    """Whether a value of `channels` is about a file, and not about a draw."""
    if isinstance(channels, dict):
        return any(key in channels for key in FileChannels.model_fields if key != "draw")
    return isinstance(channels, str | FileChannels)


class DrawnChannels(Keys):
    """Channels that are drawn from a seed."""

    cells: Count = 3
    """Cells, each with one station."""
    users: Annotated[One | Annotated[list[Index], Tag("<list>")], Discriminator(one_or_list)] = 5
    """Users in each cell, one on each spectral resource. A list, such as `[3, 1, 2]`, gives unequal cells."""
    antennas: Count = 2
    """At users and at stations."""
    user_antennas: Annotated[One | UserCounts, Discriminator(one_or_list)] | None = None
    """Overrides `antennas` for users: a number or [cell][user]."""
    station_antennas: (
        Annotated[One | Annotated[list[Count], Tag("<list>")], Discriminator(one_or_list)] | None
    ) = None
    """Overrides `antennas` for stations: a number or [cell]."""
    direct_loss: Loss = 140.0
    """Path loss within a cell."""
    cross_loss: Loss = 150.0
    """Path loss between cells."""
    walfisch_ikegami: WalfischIkegami | None = None
    """Computes both losses instead; `{}` gives Table II. With `hexagonal` or `map`, their loss law."""
    seed: Index = 0
    """Seed of the fading, and of the drop."""
    draw: Index = 0
    """Which of the seed's draws to take; in a study, the first one."""
    hexagonal: Hexagonal | None = None
    """Computes every loss from a random drop of users; `{}` gives the defaults."""
    rician_factor: Annotated[float, *quantity("ratio", zero=True)] = 0.0
    """Power of the line of sight over that of the scattered paths, also in dB; 0 is Rayleigh fading."""
    total_users: Count | None = None
    """In place of `users`: this many in all, each dropped over the whole layout. It needs `resources`."""
    map: Map | None = None
    """Real positions, in place of `hexagonal`."""
    fading: Fading = "flat"
    """`flat` is the same on all resources, `by-resource` is independent on each, and `none` leaves it out."""

    @property
    def area(self) -> Hexagonal | Map | None:
        return self.hexagonal or self.map

    @property
    def users_on_map(self) -> int:
        return len(self.map.users or ()) if self.map else 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for model in ("walfisch_ikegami", "hexagonal", "map"):
            if getattr(self, model) and {"direct_loss", "cross_loss"} & self.model_fields_set:
                raise ValueError(f"give either {model}, or direct_loss and cross_loss")
        if self.area and self.walfisch_ikegami:
            law = self.area.model_fields_set & {"loss_at_1km", "loss_per_decade"}
            if clash := law | (self.walfisch_ikegami.model_fields_set & DISTANCES):
                both = f"{'map' if self.map else 'hexagonal'} and walfisch_ikegami"
                raise ValueError(f"{min(clash)} has no meaning when {both} are both given")
        if self.fading == "none" and self.rician_factor:
            raise ValueError("rician_factor describes fading, so it cannot go with `fading: none`")
        if self.map:
            self._set_cells(len(self.map.stations), "map.stations")
        if isinstance(self.users, list):
            if not any(self.users):
                raise ValueError("users: no cell has a user")
            self._set_cells(len(self.users), "users")
        self._check_listed_users()
        self._check_antenna_lists()
        self._check_limits()
        return self

    def _set_cells(self, count: int, key: str) -> None:
        if "cells" in self.model_fields_set and self.cells != count:
            raise ValueError(f"{key}: lists {count} cells, but cells is {self.cells}")
        self.cells = count

    def _check_listed_users(self) -> None:
        if not (count := self.total_users or self.users_on_map):
            return
        key, most = "total_users" if self.total_users else "map.users", MAX_USERS // self.cells * self.cells
        if "users" in self.model_fields_set:
            raise ValueError(f"users counts those of each cell, so it cannot go with {key}")
        if isinstance(self.user_antennas, list):
            raise ValueError(f"user_antennas: takes one number when there is {key}")
        if count > self.users_on_map > 0:
            raise ValueError(f"total_users: {count} are asked for, but map.users has {self.users_on_map}")
        if count > most > 0:
            remedy = "" if self.total_users else "; take a sample with total_users"
            raise ValueError(
                f"{key}: {count} users is over the limit of {most} at {self.cells} stations{remedy}"
            )

    def _check_limits(self) -> None:
        cells, users, user_antennas, station_antennas = (int(np.max(size)) for size in self._sizes().values())
        for key, most, limit in (
            ("user_antennas", user_antennas, MAX_USER_ANTENNAS),
            ("station_antennas", station_antennas, MAX_STATION_ANTENNAS),
        ):
            if getattr(self, key) and most > limit:
                raise ValueError(
                    f"{key}: {most} antennas at a {key.partition('_')[0]} is over the limit of {limit}"
                )
        try:
            check_size(cells, users, user_antennas, station_antennas)
        except InputError as error:
            raise ValueError(
                f"map.stations: {error}" if self.map and "cells" in str(error) else error
            ) from None
        if self._entries() > _MAX_DRAWN_ENTRIES:
            raise ValueError(f"these sizes give channels of over the limit of {_MAX_DRAWN_ENTRIES} entries")
        if (
            self.hexagonal
            and cells > _MAX_HEXAGONAL_CELLS_WITH_ARRAYS
            and user_antennas * station_antennas > 1
        ):
            raise ValueError(
                f"cells: a hexagonal layout has at most {_MAX_HEXAGONAL_CELLS_WITH_ARRAYS}, not {cells}, "
                "unless its antennas are single"
            )

    def _entries(self) -> int:
        """How many numbers one link's channels have on one resource."""
        return self.cells * math.prod(int(np.max(size)) for size in self._sizes().values())

    def _check_antenna_lists(self) -> None:
        if isinstance(self.station_antennas, list) and len(self.station_antennas) != self.cells:
            raise ValueError(
                f"station_antennas: expected one number or [cell] = {self.cells}, "
                f"but got {len(self.station_antennas)} numbers"
            )
        if not isinstance(rows := self.user_antennas, list):
            return
        users = self.users if isinstance(self.users, list) else [self.users] * len(rows)
        if len(rows) != self.cells or any(
            len(row) not in (count, max(users)) for row, count in zip(rows, users, strict=True)
        ):
            raise ValueError(
                f"user_antennas: expected one number or [cell][user] = {self.cells} x {max(users)}, "
                f"but got {' + '.join(str(len(row)) for row in rows)} numbers"
            )
        if not all(all(row[:count]) for row, count in zip(rows, users, strict=True)):
            raise ValueError("user_antennas: each user needs at least 1")

    def _sizes(self) -> dict[str, Any]:
        users, at_users = max(self.users) if isinstance(self.users, list) else self.users, self.user_antennas
        if listed := self.total_users or self.users_on_map:
            users = -(-listed // self.cells)
        if isinstance(at_users, list):
            at_users = [row + [0] * (users - len(row)) for row in at_users]
        return {
            "cells": self.cells,
            "users": users,
            "user_antennas": at_users or self.antennas,
            "station_antennas": self.station_antennas or self.antennas,
        }

    def present(self) -> list[list[bool]] | None:
        if not isinstance(self.users, list):
            return None
        return [[user < count for user in range(max(self.users))] for count in self.users]

    def arguments(self, resources: int | None) -> dict[str, Any]:
        """For `draw_channels`, given the scenario's `resources`."""
        keys = {"seed", "draw", "rician_factor", "total_users", "fading"}
        common, city = self._sizes() | self.model_dump(include=keys), self.walfisch_ikegami
        if self.fading == "by-resource":
            common["resources"] = resources or common["users"]
            if self._entries() * common["resources"] > _MAX_DRAWN_ENTRIES:
                raise InputError(
                    f"fading: by-resource gives channels of over the limit of {_MAX_DRAWN_ENTRIES} entries "
                    f"with {common['resources']} resources"
                )
        if self.area:
            if city:
                city.warn_outside_ranges(self.area.model_dump(include={"min_distance", "spacing"}))
            return common | {"area": self.area.model_dump() | {"city": city and city.city()}}
        if city:
            city.warn_outside_ranges(city.model_dump(include=DISTANCES))
        direct, cross = city.losses() if city else (self.direct_loss, self.cross_loss)
        return common | {"direct_loss": direct, "cross_loss": cross}
