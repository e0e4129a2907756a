"""Warnings of channels that can be solved, but look misread."""

from itertools import permutations

import numpy as np

from mcc_offload.arrays import Complexes, Flags, Floats
from mcc_offload.errors import warn
from mcc_offload.io.channels.axes import DECLARE_AXES, DEFAULT_AXES
from mcc_offload.io.channels.file import Draws
from mcc_offload.model.antennas import antennas_of

_SAMPLE_ENTRIES = 500_000  # further draws add time, but no certainty
_FADING_DB = 5.57  # the standard deviation of a Rayleigh entry's power
_CHANCE = 1e-3  # that fading alone gives one user, or one pair with an antenna axis, the look of a mistake
_LINK_CHANCE = 1e-2  # the same for the two other pairs of link axes, which rest on few links
_FAR_BETTER_DB, _CLEAR_LEAD_DB, _SUSPECT_SHARE = 6.0, 3.0, 0.25
_FAR_FROM_LOSSLESS = 1e-3  # a gain; gains that are scaled to 1 have others nearer to it
_LEAST_PACKED = 100  # smaller whole numbers may be a channel made up by hand
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def warn_if_doubtful(draws: Draws, present: Flags | None, for_offload: bool) -> None:
    """Declared axes are believed. The channels of absent users do not count.

    In a scenario `for_offload`, a user's own station need not be its strongest.
    """
    layout = draws.origin.layout
    if layout.gain is not None:
        if not layout.axes and draws.filed is not None and draws.filed.sum() < len(draws.filed):
            warn(
                f"{draws.origin.first} and is read as {draws.filed.sum()} users and {len(draws.filed)} "
                "stations. To confirm or correct this, write `axes: [all_users, station]` or the reverse"
            )
        if doubt := _of_lossless_links(draws):
            warn(doubt)
        return
    count = max(_SAMPLE_ENTRIES // draws.uplink[0].size, 1)
    arrays = {direction: getattr(draws, direction)[:count] for direction in layout.names()}
    present = np.ones(draws.uplink.shape[1:3], bool) if present is None else present
    doubts = [
        f"{layout.names()[direction]}: {doubt}"
        for direction, array in arrays.items()
        if (
            doubt := _of_silence(array, present, for_offload)
            or _of_values(array, present, len(draws.uplink), bool(layout.axes_of(direction)))
        )
    ]
    if not (layout.axes or layout.downlink_axes):
        if len(arrays) == 2 and (doubt := _of_antennas(arrays["uplink"], arrays["downlink"], present)):
            doubts.append(doubt)
        powers = [_powers(array, present, direction) for direction, array in arrays.items()]
        has_own_stations = len(present) > 1 and not for_offload
        if has_own_stations and (doubt := _of_stations(powers, present) or _of_other_axes(powers, present)):
            doubts.append(
                f"{draws.origin.first} and is read as [cell, user, station, rx, tx], but {doubt}. "
                f"To confirm or correct this, {DECLARE_AXES}"
            )
    # Even `axes` may have been written with only the uplink in mind.
    if len(arrays) == 2 and not layout.downlink_axes:
        doubts += filter(None, [_of_path_losses(arrays["uplink"], arrays["downlink"], present)])
    for doubt in doubts:
        warn(doubt)


def _of_lossless_links(draws: Draws) -> str:
    """Whether 0 dB, which is a perfect link, seems to stand for none."""
    fading = 1 if draws.uplink_fading is None else draws.uplink_fading[0]
    gains = np.abs(draws.uplink[0, :, :, :, None] * fading) ** 2
    is_one = np.isclose(gains, 1, rtol=1e-9)
    if not (is_one.any() and 0 < gains[~is_one].max(initial=0) < _FAR_FROM_LOSSLESS):
        return ""
    cell, user, station, *_ = np.argwhere(is_one)[0]
    no_link = "-inf, or inf in a table of losses" if draws.origin.in_decibels else "a gain of 0"
    return (
        f"user {cell * gains.shape[1] + user} and station {station}, counted from 0, have a link of 0 dB, "
        f"which loses nothing, while the others lose {-10 * np.log10(gains[~is_one].max()):.0f} dB or more. "
        f"A link that does not exist takes {no_link}"
    )


def _powers(array: Complexes, present: Flags, direction: str) -> Floats:
    """The padding of a small array takes its link's mean, so that it does not pass for a weak link."""
    users, stations = antennas_of(np.abs(array).sum(0), present, direction)
    exists = users[:, :, None, :, None] & stations[:, None]
    exists, power = exists.swapaxes(-1, -2) if direction == "uplink" else exists, np.abs(array) ** 2
    mean = power.sum((-1, -2), keepdims=True) / np.maximum(exists.sum((-1, -2), keepdims=True), 1)
    return np.where(exists, power, mean)


def _of_silence(array: Complexes, present: Flags, for_offload: bool) -> str:
    is_heard = np.einsum("dcusrt->cu" if for_offload else "dcucrt->cu", array != 0)
    if silent := np.argwhere(present & ~is_heard).tolist():
        return (
            f"user {silent[0][1]} of cell {silent[0][0]} has only zeros for its own station. "
            "If it does not exist, say so with `present`; or else check the axes"
        )
    return ""


def _of_values(array: Complexes, present: Flags, draws: int, declared: bool) -> str:
    entries = array[:, present]
    if (
        np.array_equal(entries, entries.round())
        and max(entries.real.max(), entries.imag.max()) > _LEAST_PACKED
    ):
        return (
            "every entry is a whole number, as packed or sampled values are. Channels must be amplitudes "
            "with their path loss: multiply them by their scale_factor"
        )
    if entries.imag.any() or entries.real.min() >= 0:  # `warn_if_implausible` looks for power gains
        return ""
    if entries.real.max() < -1:
        return "every entry is real and negative, as gains in dB are. Channels must be amplitudes, 10^(dB/20)"
    if not declared and (draws if draws > 1 else array.shape[-1]) == 2:
        return (
            "is real, and its last axis has the length 2. If that holds the real and imaginary parts, "
            "declare `axes` with re_im last"
        )
    return ""


def _of_antennas(uplink: Complexes, downlink: Complexes, present: Flags) -> str:
    (rx, tx), back = uplink.shape[-2:], downlink.shape[-2:]
    remedy = "Each is [rx, tx]: transpose the downlink, write `downlink: reciprocal`, or declare `axes`"
    if back != (tx, rx):
        return (
            f"the downlink's antenna axes are {back[0]} x {back[1]}, not the uplink's {rx} x {tx} "
            f"reversed. {remedy}"
        )
    uplink, downlink = uplink[:, present], downlink[:, present]
    if np.array_equal(uplink, downlink) and not np.array_equal(uplink, downlink.swapaxes(-1, -2)):
        return f"the downlink is a copy of the uplink, with its antenna axes not reversed. {remedy}"
    return ""


def _of_path_losses(uplink: Complexes, downlink: Complexes, present: Flags) -> str:
    """Whether the links' strengths differ by more than fading, and agree in another order of the downlink."""
    from scipy.special import chdtri

    up, power = np.mean(np.abs(uplink) ** 2, (-1, -2)), np.abs(downlink) ** 2
    entries = min(uplink[0, 0, 0, 0].size, downlink[0, 0, 0, 0].size)

    def gaps(order: tuple[int, ...]) -> Floats:
        """Logarithms of each link's ratio of powers, less the gain that all links share."""
        down = np.moveaxis(power, [axis + 1 for axis in order], (1, 2, 3)).mean((-1, -2))
        both = present[..., None] & (up > 0) & (down > 0)
        ratios = np.log(down[both]) - np.log(up[both])
        return np.asarray(ratios - ratios.sum() / max(ratios.size, 1))

    def misfit(gap: Floats) -> float:
        """Bartlett's statistic for equal variances: chi-squared under Rayleigh fading, a degree a link."""
        log_cosh = np.logaddexp(gap / 2, -gap / 2) - np.log(2)
        return float(4 * entries * log_cosh.sum() / (1 + 1 / (4 * entries)))

    as_read = gaps((0, 1, 2))
    if as_read.size < 2 or misfit(as_read) < chdtri(as_read.size, _CHANCE):
        return ""
    # The links may truly differ, so only a far better order counts.
    others = {
        order: misfit(gap)
        for order in permutations(range(5), 3)
        if tuple(power.shape[axis + 1] for axis in order) == up.shape[1:]
        and (gap := gaps(order)).size >= as_read.size
    }
    best = min(others, key=others.__getitem__)
    if others[best] > misfit(as_read) / 2:
        return ""
    # Among so many orders one fits best by chance, so name one that leaves the antennas alone if it will do.
    enough = min(chdtri(as_read.size, _LINK_CHANCE), misfit(as_read) / 2)
    plain = [order for order in others if max(order) < 3 and others[order] < enough]
    best = min(plain, key=others.__getitem__, default=best)
    before, after = (10 / np.log(10) * gap.std() for gap in (as_read, gaps(best)))
    return (
        f"the downlink's axes seem to be in another order than the uplink's: the path losses differ by "
        f"{before:.0f} dB, but by {after:.0f} dB if its cell, user and station are the axes now read as "
        f"{', '.join(DEFAULT_AXES[axis] for axis in best)}. To confirm or correct this, "
        "declare `downlink_axes`"
    )


def _of_stations(powers: list[Floats], present: Flags) -> str:
    """Whether many users hear another station better than fading can explain."""
    from scipy.special import fdtri

    links = np.sum([power.sum((-1, -2)) for power in powers], 0)[:, present]  # [draw, user, station]
    is_own = np.nonzero(present)[0][:, None] == np.arange(len(present))
    own, best_other = links[:, is_own], np.where(is_own, 0, links).max(-1)
    # The ratio of two equally strong Rayleigh links has the F distribution.
    freedom = 2 * sum(power[0, 0, 0, 0].size for power in powers)
    margin = max(10 ** (_FAR_BETTER_DB / 10), fdtri(freedom, freedom, 1 - _CHANCE / (len(present) - 1)))
    share = np.mean(best_other > margin * own)
    if share < _SUSPECT_SHARE:
        return ""
    return (
        f"{share:.0%} of the users then hear another station over {10 * np.log10(margin):.0f} dB better "
        "than their own"
    )


def _of_other_axes(powers: list[Floats], present: Flags) -> str:
    """Whether the strong links lie on the diagonal of two other axes, and not on that of cell and station.

    With the antennas first, every supposed link mixes strong and weak entries, so no user stands out.
    """
    from scipy.special import ndtri, stdtrit

    alike = np.stack([power for power in powers if power.shape == powers[0].shape], -1)
    if not alike[:, present].any():
        return ""
    floor = alike[:, present][alike[:, present] > 0].min()
    levels = np.moveaxis(10 * np.log10(np.maximum(alike, floor)), 0, 5)  # the file's order, then direction
    index = np.indices(levels.shape, sparse=True)
    counted = np.broadcast_to(present[index[0], index[1]], levels.shape)

    def split(station: int, cell: int) -> tuple[Floats, Floats]:
        """The second axis may hold all users, cell by cell."""
        diagonal = index[station] == index[cell] // (levels.shape[cell] // levels.shape[station])
        return levels[counted & diagonal], levels[counted & ~diagonal]

    own_lead = np.subtract(*(part.mean() for part in split(2, 0)))
    if own_lead > _FAR_BETTER_DB:
        return ""
    leads = {}
    for pair in permutations(range(6), 2):
        stations, cells = (levels.shape[axis] for axis in pair)
        if stations == 1 or cells % stations:
            continue
        parts = split(*pair)
        if not (parts[0].size and parts[1].size):
            continue
        lead, spread, sigmas = parts[0].mean() - parts[1].mean(), _FADING_DB, ndtri(1 - _CHANCE)
        if max(pair) < 3:  # whole links differ by their path loss too, so the data must give the spread
            links = [part.reshape(-1, levels[0, 0, 0].size).mean(1) for part in parts]
            parts, freedom = (links[0], links[1]), max(links[0].size + links[1].size - 2, 1)
            spread = np.sqrt(sum(part.var() * part.size for part in parts) / freedom)
            sigmas = stdtrit(freedom, 1 - _LINK_CHANCE)
        by_chance = sigmas * spread * np.sqrt(sum(1 / part.size for part in parts))
        if lead > max(_FAR_BETTER_DB, own_lead + _CLEAR_LEAD_DB, by_chance):
            leads[pair] = lead
    if not leads:
        return ""
    best = max(leads, key=leads.__getitem__)
    return (
        f"users then hear their own station at {own_lead:+.0f} dB against the others, while the "
        f"entries are {leads[best]:.0f} dB stronger where the {_ORDINALS[min(best)]} and "
        f"{_ORDINALS[max(best)]} axes agree"
    )
