"""The description that every problem writes and every backend solves.

A program minimises row 0 subject to every other row being at most 0, and a row is a sum of terms. Its
point x holds the uplink covariances, the downlink covariances (both in real coordinates, as fractions
of their power budgets, and positive semidefinite), and then the scalars.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats, Integers
from mcc_offload.solvers.hermitian import from_coordinates, to_coordinates

SHARED = -1  # the resource of a scalar that belongs to the whole network
GAP = 1e-7  # the duality gap, relative to the objective, at which a descent stops
TOLERANCE = 2e-7  # a row this far above 0 still counts as met
# Bound (37) is applied to a numerator divided by its current value, or by this if that is larger.
LEAST_NUMERATOR_SCALE = 0.01


class Kind(IntEnum):
    """What a term's coefficient multiplies. r is the rate of a link in bits/symbol."""

    CONSTANT = 0
    LINEAR = 1  # x[target]
    INVERSE = 2  # 1 / x[target]
    RATIO = 3  # x[other] / x[target]
    COMPLEMENT_RATIO = 4  # (1 - x[other]) / x[target]
    SMOOTH_NORM = 5  # (x[target]^2 + smoothing^2)^(exponent / 2); objective only
    RATE = 6  # r[target]; the coefficient is negative
    INVERSE_RATE = 7  # 1 / r[target]
    POWER_PER_RATE = 8  # tr Q[target] / r[target]; objective only


class Term(NamedTuple):
    kind: int
    coefficient: float
    target: int = 0
    other: int = 0


Row = list[Term]
Fact = TypeVar("Fact")


def scaled(row: Row, factor: float) -> Row:
    return [term._replace(coefficient=factor * term.coefficient) for term in row]


class Terms(NamedTuple):
    """All terms of a program, as columns."""

    row: Integers
    kind: Integers
    coefficient: Floats
    target: Integers
    other: Integers

    @classmethod
    def tabulate(cls, rows: Iterable[tuple[int, Row]]) -> "Terms":
        flat = [value for number, row in rows for term in row for value in (number, *term)]
        table = np.array(flat, float).reshape(-1, 5).T
        row, kind, _, target, other = np.ascontiguousarray(table, np.int64)
        return cls(row, kind, table[2].copy(), target, other)

    def select(self, keep: Flags) -> "Terms":
        return Terms(
            self.row[keep], self.kind[keep], self.coefficient[keep], self.target[keep], self.other[keep]
        )

    def of_kind(self, *kinds: Kind) -> "Terms":
        return self.select(np.logical_or.reduce([self.kind == int(kind) for kind in kinds]))


class Radio(NamedTuple):
    """The links of one direction, sorted by resource. A link's peers are the links on its resource."""

    channel: Complexes  # [link, peer, receive, transmit], for unit noise and a unit power budget
    peers: Integers  # [link, peer]; spare places name the link itself and have a zero channel
    resource: Integers  # [link]
    first_link: int  # among the links of both directions
    first_column: int  # in x

    @property
    def antennas(self) -> int:
        return self.channel.shape[-1]

    @property
    def links(self) -> slice:
        return slice(self.first_link, self.first_link + len(self.resource))

    @property
    def columns(self) -> slice:
        return slice(self.first_column, self.first_column + len(self.resource) * self.antennas**2)

    @property
    def is_own(self) -> Flags:
        return self.peers == np.arange(len(self.peers))[:, None]

    @property
    def own_channel(self) -> Complexes:
        links = np.arange(len(self.peers))
        return self.channel[links, links - self.peers[:, 0]]

    @property
    def interferes(self) -> bool:
        return self.peers.shape[1] > 1

    def groups(self) -> list[slice]:
        """The links of each resource, counted within this direction."""
        firsts = sorted(set(self.peers[:, 0].tolist()))
        return [slice(first, stop) for first, stop in pairwise([*firsts, len(self.peers)])]

    def covariances(self, x: Floats) -> Complexes:
        return from_coordinates(x[self.columns].reshape(-1, self.antennas**2))

    def store(self, x: Floats, covariances: Complexes) -> None:
        x[self.columns] = to_coordinates(covariances).ravel()

    def diagonal(self, link: int) -> range:
        """The columns that hold the diagonal of a covariance; `link` counts within this direction."""
        start = self.first_column + link * self.antennas**2
        return range(start, start + self.antennas**2, self.antennas + 1)


@dataclass(frozen=True, eq=False)
class Program:
    radios: tuple[Radio, Radio]
    scalar_resource: Integers  # the resource that each scalar belongs to, or SHARED
    terms: Terms
    rows: int
    limits: list[int]  # rows that a first guess may violate; it must meet the others strictly
    exponent: float = 2.0
    smoothing: float = 0.0
    # Shared by programs that differ only in their channels, or in the coefficient of an elastic slack.
    memory: dict[object, Any] = field(default_factory=dict)

    def remembered(self, derive: Callable[["Program"], Fact]) -> Fact:
        """Something that does not depend on the channels, worked out once."""
        if derive not in self.memory:
            self.memory[derive] = derive(self)
        return self.memory[derive]

    def with_radios(self, radios: tuple[Radio, Radio]) -> "Program":
        return Program(
            radios,
            self.scalar_resource,
            self.terms,
            self.rows,
            self.limits,
            self.exponent,
            self.smoothing,
            self.memory,
        )

    def without_interference(self) -> "Program":
        uplink, downlink = (
            radio._replace(channel=radio.own_channel[:, None], peers=np.arange(len(radio.peers))[:, None])
            for radio in self.radios
        )
        return replace(self, radios=(uplink, downlink), memory=self.memory.setdefault("quiet", {}))

    @cached_property
    def first_scalar(self) -> int:
        return self.radios[1].columns.stop

    @cached_property
    def size(self) -> int:
        return self.first_scalar + len(self.scalar_resource)

    @property
    def link_count(self) -> int:
        return self.radios[1].links.stop

    @cached_property
    def is_denominator(self) -> Flags:
        flags = np.zeros(self.size, bool)
        flags[self.terms.of_kind(Kind.INVERSE, Kind.RATIO, Kind.COMPLEMENT_RATIO).target] = True
        return flags

    def relaxed(
        self, slack_resource: Sequence[int], slack_of_limit: Sequence[int], objective: Row
    ) -> "Program":
        """This program with a new objective, and with a new scalar subtracted from each limit."""
        slacks = [
            (row, [Term(Kind.LINEAR, -1.0, self.size + slack)])
            for row, slack in zip(self.limits, slack_of_limit, strict=True)
        ]
        kept, added = self.terms.select(self.terms.row > 0), Terms.tabulate([(0, objective), *slacks])
        return replace(
            self,
            scalar_resource=np.concatenate([self.scalar_resource, np.array(slack_resource, np.int64)]),
            terms=Terms._make(map(np.concatenate, zip(kept, added, strict=True))),
            limits=[],
            memory={},
        )


@dataclass
class ProgramBuilder:
    radios: tuple[Radio, Radio]
    objective: Row = field(default_factory=list)
    constraints: list[Row] = field(default_factory=list)
    limits: list[int] = field(default_factory=list)
    scalar_resource: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._first_scalar = self.radios[1].columns.stop

    def scalar(self, resource: int) -> int:
        """Add a variable and return its column."""
        self.scalar_resource.append(resource)
        return self._first_scalar + len(self.scalar_resource) - 1

    def require(self, terms: Row, at_most: float, *, limit: bool = False) -> None:
        if terms:
            self.constraints.append([*terms, Term(Kind.CONSTANT, -at_most)])
            if limit:
                self.limits.append(len(self.constraints))

    def build(self) -> Program:
        # With nothing to minimise, a constant objective keeps relative tolerances meaningful.
        rows = [self.objective or [Term(Kind.CONSTANT, 1.0)], *self.constraints]
        resource = np.array(self.scalar_resource, np.int64)
        return Program(self.radios, resource, Terms.tabulate(enumerate(rows)), len(rows), self.limits)
