"""One cell's part in the method. It learns only through `CellFacts`, `measure` and `read`."""

import math
from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Complexes, Floats, duration
from mcc_offload.methods.distributed.agreement import Agreement, Round
from mcc_offload.methods.distributed.knowledge import CellFacts
from mcc_offload.methods.distributed.links import CellLinks
from mcc_offload.methods.distributed.messages import Message
from mcc_offload.solvers.hermitian import from_coordinates, to_coordinates
from mcc_offload.solvers.settings import Settings

_FIRST_PASSES, _PASSES = 20, 3  # towards a best answer; each round goes on from the last
_URGENCY_RANGE = 1e15  # keeps it finite where a deadline is out of reach, or never binds


class Choice(NamedTuple):
    """A cell's part of an allocation."""

    uplink_covariance: Complexes
    downlink_covariance: Complexes
    shares: Floats  # [pool, user]


class Cell:
    def __init__(self, facts: CellFacts, settings: Settings) -> None:
        self._facts = facts
        self._links = CellLinks(facts.uplink, facts.number), CellLinks(facts.downlink, facts.number)
        self.agreement = Agreement(settings.feasibility_starts)
        self._generator = np.random.default_rng([settings.seed, facts.number])
        self.best: Choice | None = None
        self._round = Round(math.inf, math.inf, math.inf)  # of this cell, as last measured
        # Each user's price of a second: its latency_price, plus the multiplier of its deadline.
        typical_cost = np.sum([links.typical_cost for links in self._links], 0).mean()
        self._has_deadline = np.isfinite(facts.deadline)
        multiplier = (typical_cost or 1.0) / facts.deadline
        self._urgency = facts.latency_price + multiplier
        self._least_urgency = facts.latency_price + multiplier / _URGENCY_RANGE
        self._most_urgency = facts.latency_price + multiplier * _URGENCY_RANGE
        for links in self._links:
            links.answer(self._urgency, {}, 1.0, _FIRST_PASSES)
        # Until it hears of the others' claims, a cell takes its equal part of what is shared.
        self._share_pools((len(facts.uplink.channels) - 1) * self._own_claims())

    @property
    def choice(self) -> Choice:
        uplink, downlink = self._links
        return Choice(uplink.covariance, downlink.covariance, self._shares)

    def measure(self, uplink_disturbance: Complexes, downlink_disturbance: Complexes) -> dict[int, Message]:
        """Learn how this round went. Returns a message for each other cell."""
        uplink, downlink = self._links
        uplink.measure(uplink_disturbance)
        downlink.measure(downlink_disturbance)
        wired = duration(self._facts.wired_seconds, self._shares)
        latency = wired.sum(0) + uplink.seconds + downlink.seconds
        price, deadline = self._facts.latency_price, self._facts.deadline
        time_left = np.where(self._has_deadline, np.maximum(deadline - latency, 0), 0)
        self._round = Round(
            cost=(uplink.cost + downlink.cost + price * latency).sum(),
            lateness=(latency / deadline).max(),
            spare=((self._urgency - price) * time_left)[latency > 0].sum(),
        )
        self._adjust_urgency(wired, latency)
        claims, (cost, lateness, spare) = self._own_claims(), map(np.asarray, self._round)
        prices = zip(*(to_coordinates(links.prices(self._urgency)) for links in self._links), strict=True)
        return {
            cell: Message(cost, lateness, spare, claims, *pair)
            for cell, pair in enumerate(prices)
            if cell != self._facts.number
        }

    def read(self, inbox: dict[int, Message]) -> None:
        """Agree on the round that has ended, and choose for the next."""
        # An exact sum, so that every cell gets the same number whatever the order.
        costs, latenesses, spares = np.transpose([self._round, *(told[:3] for told in inbox.values())])
        self.agreement.note(Round(math.fsum(costs), float(latenesses.max()), math.fsum(spares)))
        if self.agreement.is_best:
            self.best = self.choice
        self._share_pools(sum(told.claims for told in inbox.values()))
        for links, field in zip(self._links, ("uplink_prices", "downlink_prices"), strict=True):
            prices = {cell: from_coordinates(getattr(told, field)) for cell, told in inbox.items()}
            links.answer(self._urgency, prices, self.agreement.step, _PASSES)
            if self.agreement.starts_afresh:
                links.scramble(self._generator)

    def _claims(self) -> Floats:
        """[pool, user]. Shares in proportion to these give the least sum of urgency x time."""
        return np.sqrt(self._urgency * self._facts.wired_seconds)

    def _own_claims(self) -> Floats:
        return self._claims().sum(1)[self._facts.is_shared]

    def _share_pools(self, foreign_claims: Floats | float) -> None:
        claims = self._claims()
        totals = claims.sum(1)
        totals[self._facts.is_shared] += foreign_claims
        self._shares = duration(claims, totals[:, None])

    def _adjust_urgency(self, wired: Floats, latency: Floats) -> None:
        """A damped Newton step on the logarithms, towards latencies just under the deadlines."""
        aim = (1 - self.agreement.margin) * self._facts.deadline
        # A user who is early at its latency_price alone stays at that price.
        moves = self._has_deadline & ((self._urgency > self._least_urgency) | (latency > aim))
        radio = np.sum([links.seconds_gained(self._urgency) for links in self._links], 0)
        # Raising all urgencies alike changes no share, so without the last term this could be singular.
        gained = np.diag(wired.sum(0) / 2 + radio + aim / 100) - wired.T @ self._shares / 2
        change = np.zeros(len(aim))
        change[moves] = np.clip(np.linalg.solve(gained[np.ix_(moves, moves)], (latency - aim)[moves]), -1, 1)
        self._urgency = np.clip(
            self._urgency * np.exp(self.agreement.step * change),
            self._least_urgency,
            self._most_urgency,
        )
