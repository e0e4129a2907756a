"""A variant written as a program: the objective and constraints of P.1, P.2, P.4, P.6 and P.8."""

from collections import defaultdict

import numpy as np

from mcc_offload.arrays import Integers
from mcc_offload.formulation.objectives import User
from mcc_offload.formulation.radios import Senders
from mcc_offload.formulation.variant import Variant
from mcc_offload.formulation.waiting import Queue, add_queue
from mcc_offload.model.wired import Sharing, Stage
from mcc_offload.solvers.program import SHARED, Kind, ProgramBuilder, Radio, Row, Term, scaled

# Keeps u / share defined when a fraction and its share go to zero together.
LEAST_HYBRID_SHARE = 1e-5
_NO_ARRIVALS = 1e-12  # in a horizon; with fewer, the wait is lost in rounding
_LONGEST_STAGE = 100  # in typical latencies, where no deadline bounds it


class ProgramTemplate:
    """The program of a variant, and where each quantity sits in its point. Only `radios` holds channels."""

    def __init__(
        self, variant: Variant, radios: tuple[Radio, Radio], senders: tuple[Senders, Senders]
    ) -> None:
        self.variant, scenario = variant, variant.scenario
        self.radios, self.senders = radios, senders
        self.stages = variant.stages(variant.placement)
        self.users: list[User] = list(
            zip(*(axis.tolist() for axis in variant.offloads.nonzero()), strict=True)
        )
        self.share_columns = np.full(
            (len(self.stages), *scenario.shape), -1
        )  # [stage, cell, user]; -1 for none
        self.fraction_columns: dict[User, int] = {}
        self.time_columns: list[int] = []  # T, or T1 and T2, in units of `time_unit`
        self.limit_users: list[User] = []  # whose each of the program's limits is; empty under network MIMO
        # A user who has no deadline is measured against a typical latency.
        has_deadline = np.isfinite(scenario.deadline) & variant.objective.has_deadlines
        self.deadline = np.where(has_deadline, scenario.deadline, self._typical_latency())
        self.time_unit = float(self.deadline.min())
        # The search for a feasible point drops the objective, which alone keeps these users' shares positive.
        self._only_priced = ~has_deadline & has_deadline[variant.offloads].any()
        self.caps = 0  # how many of the limits, the first ones, are on energy
        self.queues: list[Queue] = []

        self._builder = ProgramBuilder(self.radios)
        # Each user's latency terms in seconds, before and in the downlink.
        self._before: dict[User, Row] = defaultdict(list)
        self._downlink: dict[User, Row] = defaultdict(list)
        if variant.placement is None:
            self._add_fractions()
        self._add_uplink()
        self._add_downlink()
        self._add_fixed_radios()
        radio_terms = {user: len(row) for user, row in self._before.items()}
        for stage, columns in zip(self.stages, self.share_columns, strict=True):
            self._add_stage(stage, columns)
        idling = variant.objective.energy_price(scenario, "local") * scenario.idle_power
        for user in filter(idling.__getitem__, self.users):
            self._builder.objective += scaled(self._before[user][radio_terms.get(user, 0) :], idling[user])
        self._add_queues()
        self._add_latency()
        self.minimises = any(term.kind != Kind.CONSTANT for term in self._builder.objective)
        self.program = self._builder.build()
        self.has_share = self.share_columns >= 0
        self.sharing = Sharing(self.stages, self.deadline)

    def _typical_latency(self) -> float:
        scenario = self.variant.scenario
        radio = (
            scenario.input_bits / scenario.uplink_bandwidth
            + scenario.output_bits / scenario.downlink_bandwidth
        )
        return float(radio.max() + sum(stage.seconds.max() for stage in self.stages)) or 1.0

    def _links(self, direction: int) -> list[tuple[int, User]]:
        cells, users = self.senders[direction].owners
        return list(enumerate(zip(cells.tolist(), users.tolist(), strict=True)))

    def resource_of(self, user: User) -> int:
        """A user's scalars are filed with its uplink."""
        assignment = self.variant.resource("uplink")
        return user[1] if assignment is None else int(assignment[user])

    def _add_fractions(self) -> None:
        in_cloud, at_edge = self.variant.places
        for user in self.users:
            if in_cloud[user] and at_edge[user]:
                self.fraction_columns[user] = column = self._builder.scalar(self.resource_of(user))
                self._builder.require([Term(Kind.LINEAR, -1.0, column)], 0.0)
                self._builder.require([Term(Kind.LINEAR, 1.0, column)], 1.0)

    def _add_uplink(self) -> None:
        scenario, builder, budget = self.variant.scenario, self._builder, self.variant.scenario.user_budget
        cap = scenario.offloading_cap if self.variant.caps_energy else np.full(scenario.shape, np.inf)
        energy_price = self.variant.objective.energy_price(scenario, "uplink")
        for link, user in self._links(0):
            bits, diagonal = scenario.input_bits[user], self.radios[0].diagonal(link)
            if price := energy_price[user]:  # Eq. (6)
                builder.objective.append(Term(Kind.POWER_PER_RATE, price * bits * budget[user], link))
            self._before[user].append(
                Term(Kind.INVERSE_RATE, bits / scenario.uplink_bandwidth, link)
            )  # Eq. (5)
            builder.require([Term(Kind.LINEAR, 1.0, column) for column in diagonal], 1.0)  # Eq. (2)
            if cap[user] < np.inf:
                # Eq. (32), divided by the least rate that can meet the deadline. Its slack then bounds the
                # relative excess of energy, as the latency's slack is a relative excess of time.
                symbols = scenario.uplink_bandwidth * scenario.deadline[user]
                cost = budget[user] * symbols / cap[user]
                power = [Term(Kind.LINEAR, cost, column) for column in diagonal]
                builder.require([*power, Term(Kind.RATE, -symbols / bits, link)], 0.0, limit=True)
                self.limit_users.append(user)
                self.caps += 1

    def _add_downlink(self) -> None:
        variant, scenario, radio = self.variant, self.variant.scenario, self.radios[1]
        receive_energy = variant.objective.energy_price(scenario, "downlink") * scenario.receive_energy
        station_power: dict[int, Row] = defaultdict(list)
        for link, user in self._links(1):
            bits, target = scenario.output_bits[user], radio.first_link + link
            if receive_energy[user] > 0:  # Eq. (11)
                self._builder.objective.append(Term(Kind.INVERSE_RATE, bits * receive_energy[user], target))
            self._downlink[user].append(Term(Kind.INVERSE_RATE, bits / scenario.downlink_bandwidth, target))
            for station, column in zip(
                self.senders[1].station[link].tolist(), radio.diagonal(link), strict=True
            ):
                station_power[station].append(Term(Kind.LINEAR, 1.0, column))
        for power in station_power.values():
            self._builder.require(power, 1.0)  # Eqs. (7) and (38)

    def _add_fixed_radios(self) -> None:
        """Fixed covariances give fixed rates, so their times and energies are constants."""
        variant = self.variant
        for direction, rows in (("uplink", self._before), ("downlink", self._downlink)):
            if not variant.fixes_covariance(direction):
                continue
            cost = variant.held_cost
            for user in self.users:
                rows[user].append(Term(Kind.CONSTANT, cost.latency[direction][user]))
            price = variant.objective.energy_price(variant.scenario, direction)
            if joules := float((price * cost.user_energy[direction]).sum()):
                self._builder.objective.append(Term(Kind.CONSTANT, joules))

    def _add_stage(self, stage: Stage, columns: Integers) -> None:
        """Eqs. (12), (13) and (33), and the stage's pools."""
        pools: dict[int, Row] = defaultdict(list)
        for user in self.users:
            seconds = stage.seconds[user]
            if seconds == 0:
                continue
            if stage.fixed_share is not None:
                self._before[user] += self._fixed_stage(stage.name, user, seconds / stage.fixed_share[user])
                continue
            columns[user] = share = self._builder.scalar(self.resource_of(user))
            pools[stage.pool[user]].append(Term(Kind.LINEAR, 1.0, share))
            if user in self.fraction_columns:
                kind = Kind.COMPLEMENT_RATIO if stage.name == "cloudlet" else Kind.RATIO
                self._before[user].append(Term(kind, seconds, share, self.fraction_columns[user]))
                self._builder.require([Term(Kind.LINEAR, -1.0, share)], -LEAST_HYBRID_SHARE)
            else:
                self._before[user].append(Term(Kind.INVERSE, seconds, share))
                if self._only_priced[user]:
                    self._builder.require([Term(Kind.LINEAR, -1.0, share)], 0.0)
        for pool in pools.values():
            self._builder.require(pool, 1.0)

    def _fixed_stage(self, name: str, user: User, seconds: float) -> Row:
        """`seconds` is what the whole task would take there."""
        if (fraction := self.fraction_columns.get(user)) is None:
            return [Term(Kind.CONSTANT, seconds)]
        if name == "cloudlet":
            return [Term(Kind.CONSTANT, seconds), Term(Kind.LINEAR, -seconds, fraction)]
        return [Term(Kind.LINEAR, seconds, fraction)]

    def _add_queues(self) -> None:
        """No task is split between two places, so each term of a user's latency is one stage."""
        rate = np.full(self.deadline.shape, self.variant.scenario.arrival_rate)
        horizon = self.deadline * (1 if self.variant.objective.has_deadlines else _LONGEST_STAGE)
        for user in self.users:
            if rate[user] * horizon[user] > _NO_ARRIVALS and (
                stages := self._before[user] + self._downlink[user]
            ):
                queue = add_queue(self._builder, self.resource_of(user), stages, rate[user], horizon[user])
                self.queues.append(queue)
                self.limit_users += [user] * len(queue.rows)
                self._before[user] += queue.wait

    def _add_latency(self) -> None:
        variant, builder = self.variant, self._builder
        whole = {user: self._before[user] + self._downlink[user] for user in self.users}
        if variant.has_own_deadlines:  # C.1 of P.1
            for user, row in whole.items():
                if row and (deadline := variant.scenario.deadline[user]) < np.inf:
                    builder.require(_divided(row, deadline), 1 + variant.room, limit=True)
                    self.limit_users.append(user)
        else:  # P.2 has one phase that ends at T; P.8 has two, of lengths T1 and T2.
            for phase in (self._before, self._downlink) if variant.delivery.in_phases else (whole,):
                length = builder.scalar(SHARED)
                self.time_columns.append(length)
                for row in [row for row in phase.values() if row] or [[]]:
                    builder.require([*_divided(row, self.time_unit), Term(Kind.LINEAR, -1.0, length)], 0.0)
        longest = [Term(Kind.LINEAR, self.time_unit, length) for length in self.time_columns]
        if variant.objective.has_deadlines:
            builder.require(_divided(longest, self.time_unit), 1 + variant.room, limit=True)
        builder.objective += variant.objective.latency_terms(variant.scenario, whole, longest)


def _divided(row: Row, unit: float) -> Row:
    return [Term(kind, coefficient / unit, target, other) for kind, coefficient, target, other in row]
