"""The links that an optimal choice may use. All that the proof takes from `Tables` is taken here."""

import numpy as np
from scipy import sparse

from mcc_offload.arrays import Flags, Floats, Integers
from mcc_offload.search.offload import links as rows
from mcc_offload.search.offload.options import LOCAL, option_of, place_of, seat_at, seat_of
from mcc_offload.search.offload.proof.kernel import NONE, Radio
from mcc_offload.search.offload.tables import Tables


class Candidates:
    """The links of a network, and what each takes of the things that have a price.

    Those things are the users, then the pools' sums of roots, and then the pools' loads. All costs are in
    units of `unit`, the price of a known choice, since the tolerances of HiGHS are absolute.
    """

    def __init__(self, tables: Tables, unit: float) -> None:
        self.users, self.stations, self.unit = len(tables.local), tables.stations, unit
        # A lower cost keeps a bound valid, and this one still rules the user's local computing out.
        self.local = np.minimum(tables.local / unit, 2.0)
        is_useful = tables.by_itself / unit < self.local[:, None, None]
        user, site, place = at = np.nonzero(is_useful)
        self.user, self.station, self._place = user, site % self.stations, place
        self._number = np.full(is_useful.shape, NONE)
        self._number[at] = np.arange(len(user))
        # Without a deadline the place changes no link, so a set need only have the better of two such twins.
        is_same = (tables.codes[user, site, 1 - place] == tables.codes[at]).all(1)
        self.twin = np.where(is_same, self._number[user, site, 1 - place], NONE)

        self.radio, self.alone = _radio(tables, user, site, place, unit), tables.both_alone[at] / unit
        self.interfere = bool((tables.interferes & (tables.gain > 0).any((1, 2))).any())
        self.roots = _by_pool(tables.root[at] / np.sqrt(unit), tables.pool[site])
        loads, seats = _by_pool(tables.load[at], tables.pool[site]), sparse.eye_array(self.users).tocsr()
        self.takes = sparse.hstack([seats[user], -self.roots, -loads], format="csr")  # [link, priced thing]
        self.of_roots = slice(self.users, self.users + self.roots.shape[1])
        self.of_loads = slice(self.of_roots.stop, self.takes.shape[1])

        self._sites, self._held = tables.sites, tables.held_resource[user]
        every = list(range(tables.resources))
        are_alike = tables.sites == self.stations and (self._held < 0).all()
        self.kinds = [every] if are_alike else [[one] for one in every]  # of resources that are alike

    def on(self, resource: int) -> Integers:
        """The links that may use a resource."""
        is_there = self.radio.site == seat_at(self.station, resource, self.stations) % self._sites
        return np.flatnonzero(is_there & ((self._held < 0) | (self._held == resource)))

    def is_best_place(self, links: Integers, worth: Floats) -> Flags:
        """Whether each link is worth more than its twin, if it has one. The first of two wins a tie."""
        twins = self.twin[links]
        is_ahead = (worth[links] > worth[twins]) | ((worth[links] == worth[twins]) & (links < twins))
        return (twins == NONE) | is_ahead

    def seated(self, choice: Integers) -> Integers:
        """[resource, station] the links of a choice, without those that no optimal choice has."""
        users = np.flatnonzero(choice != LOCAL)
        seat, place = seat_of(choice[users]), place_of(choice[users])
        resources = 1 + max(self.kinds[-1][-1], seat.max(initial=0) // self.stations)
        links = np.full((resources, self.stations), NONE)
        links.flat[seat] = self._number[users, seat % self._sites, place]
        return links

    def choice_of(self, links: Integers, resources: Integers) -> Integers:
        """The choice that has these links on these resources."""
        choice = np.full(self.users, LOCAL)
        options = option_of(self.station[links], resources, self._place[links], self.stations)
        choice[self.user[links]] = options
        return choice

    def members(self, sets: Integers) -> sparse.csr_array:
        """[set, link] 1 where the set has the link."""
        has_link = sets != NONE
        starts = np.append(0, has_link.sum(1).cumsum())
        return sparse.csr_array((np.ones(starts[-1]), sets[has_link], starts), (len(sets), len(self.user)))

    def coupling(self, choice: Integers) -> Floats:
        """[station, station] about what their links in this choice would cost each other on one resource."""
        links, radio = self.seated(choice).ravel(), self.radio
        links = links[links != NONE]
        coupling, station = np.zeros((self.stations, self.stations)), self.station[links]
        for way in np.flatnonzero(radio.interferes):
            power = np.exp(radio.given[links, way, rows.X])
            leak = radio.leak[way][np.ix_(radio.user[links], radio.site[links])]
            noise = 1 + (leak if way else leak.T) * power  # [hearer, sender]
            signal = (radio.given[links, way, rows.GAIN] * power).clip(1e-100)[:, None]
            slower = np.minimum(np.log1p(signal) / np.log1p(signal / noise), 2) - 1
            np.add.at(coupling, np.ix_(station, station), radio.alone[links, way, None] * slower)
        np.fill_diagonal(coupling, 0)
        return coupling + coupling.T


def _radio(tables: Tables, user: Integers, site: Integers, place: Integers, unit: float) -> Radio:
    given = np.empty((len(user), 2, rows.X + 1))
    given[..., rows.ENERGY] = tables.energy[:, user, site].T / unit
    given[..., rows.TIME] = tables.time[:, user, site].T / unit
    given[..., rows.LEAST_RATE] = tables.least_rate[:, user, site, place].T
    given[..., rows.PENALTY] = tables.penalty[user, None] / unit
    given[..., rows.GAIN] = tables.gain[:, user, site].T
    given[..., rows.X] = np.log(tables.power_alone[:, user, site, place].T.clip(1e-300))
    return Radio(
        user=np.ascontiguousarray(user),
        site=np.ascontiguousarray(site),
        codes=tables.codes[user, site, place],
        alone=np.ascontiguousarray(tables.alone[:, user, site, place].T / unit),
        given=given,
        leak=tables.leak,
        interferes=tables.interferes,
        full_power=bool(tables.full_power),
    )


def _by_pool(values: Floats, pools: Integers) -> sparse.csr_array:
    """[link, pool] from [link, stage], for the pools in which some link has a value."""
    link, stage = np.nonzero(values)
    used, pool = np.unique(pools[link, stage], return_inverse=True)
    return sparse.csr_array((values[link, stage], (link, pool)), (len(values), len(used)))
