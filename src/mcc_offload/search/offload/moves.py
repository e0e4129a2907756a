"""Searching for a good choice by moving users: one at a time, in exchanges, or at random."""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from mcc_offload.arrays import Integers
from mcc_offload.search.offload.options import LOCAL, on_seat, parts_of, seat_of
from mcc_offload.search.offload.pricing import Pricer
from mcc_offload.search.offload.relaxation import Relaxation

_GAIN = 1 - 1e-7  # a smaller one may be the solver's error
_RUNS, _STAGES, _MOVES_FOR_A_USER = 4, 25, 2000  # the moves are in all, over the runs and their temperatures
# Where more links may share a resource, one run keeps their powers, and tries more moves for each user.
_MOST_LINKS_SOLVED_ANEW, _HELD_MOVES_FOR_A_USER = 10, 10_000
_FOR_UNLIKE_RESOURCES = 3  # times the moves, since each resource then gives other choices
_HOTTEST, _COLDEST = 0.3, 0.01  # of what a user saves
_REHEATED = 0.065, 0.015  # the same for a choice that is good already
_NEAR_STATIONS = 3  # to which a displaced user may move in a chain: its cheapest
_MOST_EXCHANGED = 60  # users; with more, the default leaves its last moves to the coldest annealing
_PATIENCE = 40  # exact solves in a row without a gain, after which the default search stops


def options(pricer: Pricer, choice: Integers, user: int) -> Integers:
    """What a user may do, taken seats included. Of alike resources that nobody has, one stands for all."""
    tables = pricer.tables
    resources = [0 if tables.sites > tables.stations else int(tables.held_resource[user])]
    if resources[0] < 0:
        used = set(parts_of(choice, tables.stations)[1].tolist())
        unused = next((one for one in range(tables.resources) if one not in used), -1)
        resources = sorted((used | {unused}) - {-1})
    return pricer.options_on(user, tuple(resources))


def with_each(choice: Integers, user: int, its_options: Integers) -> Integers:
    """One copy of the choice for each of a user's options."""
    choices = np.repeat(choice[None], len(its_options), 0)
    choices[:, user] = its_options
    return choices


def additions(pricer: Pricer, choice: Integers) -> Iterator[Integers]:
    """The choices in which one more user offloads."""
    for user in np.flatnonzero(choice == LOCAL).tolist():
        yield with_each(choice, user, options(pricer, choice, user)[:-1])


def exchanges(pricer: Pricer, choice: Integers) -> Iterator[Integers]:
    """The choices in which one user moves. Whoever held its new seat goes home, or takes the old one."""
    for user, old in enumerate(choice.tolist()):
        new = options(pricer, choice, user)
        moved = with_each(choice, user, new := new[new != old])
        displaced = (seat_of(moved) == seat_of(new[:, None])) & (moved >= 0)
        displaced[:, user] = False
        yield np.where(displaced, LOCAL, moved)
        for place in range(2 * (old >= 0)):
            yield np.where(displaced, on_seat(seat_of(old), place), moved)[displaced.any(1)]


def chains(pricer: Pricer, choice: Integers) -> Iterator[Integers]:
    """The choices in which one user takes another's seat, and that other moves to a free one."""
    tables = pricer.tables
    for holder in np.flatnonzero(choice != LOCAL).tolist():
        free = options(pricer, choice, holder)[:-1]
        near = tables.ranked[holder, : _NEAR_STATIONS * tables.sites // tables.stations]
        is_open = np.isin(seat_of(free) % tables.sites, near) & ~np.isin(seat_of(free), seat_of(choice))
        moved = with_each(choice, holder, free[is_open])
        seat, newcomers = seat_of(choice[holder]), np.arange(len(choice)) != holder
        takers = np.argwhere(np.isfinite(tables.both_alone[:, seat % tables.sites]) & newcomers[:, None])
        taken = np.repeat(moved[None], len(takers), 0)
        taken[np.arange(len(takers)), :, takers[:, 0]] = on_seat(seat, takers[:, 1:])
        yield taken.reshape(-1, len(choice))


def promising(pricer: Pricer, groups: Iterable[Integers], to_beat: float) -> Integers:
    """Those of the choices that the relaxation does not rule out, the likeliest first."""
    kept, estimates = [np.empty((0, len(pricer.tables.local)), np.int16)], [np.empty(0)]
    for group in groups:
        group = group[pricer.relaxation.costs(group, to_beat * _GAIN) < to_beat * _GAIN]
        kept.append(group.astype(np.int16))  # there can be many, and an option is under 4000
        estimates.append(np.sum([guide.costs(group) for guide in pricer.guides], 0))
    return np.concatenate(kept)[np.argsort(np.concatenate(estimates), kind="stable")]


def best_of(pricer: Pricer, choices: Integers, best: Integers, patience: float = math.inf) -> Integers:
    """The cheapest of these choices and `best`, unless `patience` solves in a row bring no gain."""
    least, gained_at = pricer.price(best), pricer.solves
    for choice, bound in zip(choices, pricer.relaxation.costs(choices).tolist(), strict=True):
        if pricer.solves - gained_at >= patience:
            break
        if bound < least * _GAIN and (price := pricer.price(choice)) < least * _GAIN:
            best, least, gained_at = choice.astype(int), price, pricer.solves
    return best


def added_greedily(pricer: Pricer, start: Integers | None = None) -> Integers:
    """From local computing or a start, keep adding the user, seat and place that lower the objective most."""
    choice = pricer.everybody_local() if start is None else start
    while True:
        pricer.end_round(choice)
        candidates = promising(pricer, additions(pricer, choice), pricer.price(choice))
        if (better := best_of(pricer, candidates, choice)) is choice:
            return choice
        choice = better


def exchanged(pricer: Pricer, choice: Integers, patience: float = math.inf) -> Integers:
    """Keep making the likeliest exchange that lowers the objective, or else such a chain."""
    while (better := _first_better(pricer, choice, patience)) is not None:
        pricer.end_round(choice := better)
    return choice


def _first_better(pricer: Pricer, choice: Integers, patience: float) -> Integers | None:
    least, began = pricer.price(choice), pricer.solves
    for moves in (exchanges, chains):
        for candidate in promising(pricer, moves(pricer, choice), least):
            if pricer.solves - began >= patience:
                return None
            if pricer.price(candidate) < least * _GAIN:
                return candidate.astype(int)
    return None


def searched(pricer: Pricer) -> Integers:
    """The default search: anneal on the guides, price what that finds, and finish with exchanges."""
    random, start = np.random.default_rng(pricer.solver.settings.seed), pricer.variant.start
    held, is_open = pricer.held_choice(), np.isfinite(pricer.tables.both_alone).sum((1, 2))
    if (is_open <= (held != LOCAL)).all():
        return held
    first = held if math.isfinite(pricer.price(held)) else pricer.everybody_local()
    best, found = first, []
    pricer.end_round(best)
    runs, moves, holds_powers = _work_for(pricer)
    for guide, _ in product(pricer.guides, range(runs)):
        ends, bests = _annealed(guide, first, moves // runs, holds_powers, random)
        found.append(np.vstack([ends, bests[-1]]))
        best = best_of(pricer, bests[-1:], best)  # at once, so that Ctrl-C does not lose the run
        # A temperature is a round if its best choice is priced without a solve, and otherwise a run is.
        pricer.end_round(bests if pricer.is_separable else best)
    if start:
        best = best_of(pricer, pricer.choice_of(start)[None], best)
    best = best_of(pricer, promising(pricer, found, pricer.price(best)), best, _PATIENCE)
    if len(best) <= _MOST_EXCHANGED:
        if not pricer.is_separable:  # the guides were only estimates
            best = best_of(pricer, added_greedily(pricer)[None], best)
        best = exchanged(pricer, best, _PATIENCE)
    return best if pricer.is_complete(best) else first


def reheated(pricer: Pricer, choice: Integers, moves: int, random: np.random.Generator) -> Integers:
    """Anneal a good choice again, from a temperature that keeps most of it. The result may be worse."""
    guide = pricer.guides[random.integers(len(pricer.guides))]
    found = _annealed(guide, choice, moves, True, random, _REHEATED)[1, -1]
    return exchanged(pricer, found, _PATIENCE) if len(found) <= _MOST_EXCHANGED else found


def _work_for(pricer: Pricer) -> tuple[int, int, bool]:
    """The runs of annealing on each guide, their moves in all, and whether a move keeps other powers."""
    users, are_unlike = len(pricer.tables.local), pricer.variant.scenario.fades_by_resource
    factor = _FOR_UNLIKE_RESOURCES if are_unlike else 1
    # Tight deadlines leave held powers less room, so there the slower annealing pays for longer.
    if min(pricer.stations, users) > _MOST_LINKS_SOLVED_ANEW * (1 if pricer.is_separable else 1.5):
        return 1, factor * users * _HELD_MOVES_FOR_A_USER, True
    return _RUNS // 2 if are_unlike else _RUNS, factor * users * _MOVES_FOR_A_USER, False


def _annealed(
    guide: Relaxation,
    start: Integers,
    moves: int,
    held: bool,
    random: np.random.Generator,
    cooling: tuple[float, float] = (_HOTTEST, _COLDEST),
) -> Integers:
    """Run a simulated annealing. It returns the last choices and the best ones, after each temperature."""
    heats = [*np.geomspace(*cooling, _STAGES - 1).tolist(), 0.0]
    return np.stack([*guide.annealed(start, heats, moves // _STAGES, random, held=held)], 1)
