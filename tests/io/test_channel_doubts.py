"""Warnings of channels that look misread, and their absence for good ones."""

import warnings

import numpy as np
import pytest
from support import DATA, small

from mcc_offload import load_scenario, make_scenario

POWERS = {"uplink_power": "23 dBm", "downlink_power": "46 dBm", "receive_energy": "0.1 W"}


def doubts(uplink, downlink, present=None, **keys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        make_scenario(channels={"uplink": uplink, "downlink": downlink} | keys, present=present, **POWERS)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "path", [*sorted(DATA.glob("*.yaml")), *sorted(DATA.glob("networks/*.yaml"))], ids=lambda path: path.stem
)
def test_reference_scenarios_get_no_warning(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        load_scenario(path)
    assert not caught


@pytest.mark.parametrize(
    "channels",
    [{}, {"cells": 2, "users": 2}, {"hexagonal": {}}, {"hexagonal": {}, "users": [3, 2, 1, 3, 2, 2, 3]}],
    ids=str,
)
def test_a_hundred_saved_draws_get_no_warning(tmp_path, channels):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for draw in range(100):
            drawn = make_scenario(channels=channels | {"draw": draw}, **POWERS)
            np.savez(tmp_path / "h.npz", uplink=drawn.uplink, downlink=drawn.downlink)
            make_scenario(channels=tmp_path / "h.npz", present=drawn.present, **POWERS)
    assert not caught


@pytest.mark.parametrize(
    ("axes", "change"),
    [
        ("rx tx cell user station", lambda h: h.transpose(3, 4, 0, 1, 2)),
        ("station cell user rx tx", lambda h: h.transpose(2, 0, 1, 3, 4)),
        ("user cell station rx tx", lambda h: h.swapaxes(0, 1)),
        ("tx rx station user cell", lambda h: h.T),
        ("station all_users rx tx draw", lambda h: h.transpose(2, 0, 1, 3, 4).reshape(2, 4, 2, 2, 1)),
    ],
)
def test_other_orders_of_equal_sizes_are_questioned_until_they_are_declared(axes, change):
    networks = [small(draw) for draw in range(100)]
    assert sum("`axes" in doubts(change(net.uplink), change(net.downlink)) for net in networks) >= 97
    assert not doubts(change(networks[0].uplink), change(networks[0].downlink), axes=axes)


def test_users_in_the_wrong_cell_are_questioned():
    net = small(cells=3, users=4)
    assert "hear another station" in doubts(np.roll(net.uplink, 1, 2), np.roll(net.downlink, 1, 2))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda h: np.abs(h) ** 2, "amplitudes"),
        (lambda h: np.stack([h.real, h.imag], -1)[..., 0, :], "re_im"),
        (lambda h: h * (np.arange(2) == 0)[:, None, None, None], "`present`"),
    ],
)
def test_doubtful_values(change, words):
    assert words in doubts(change(small().uplink), "reciprocal")


def test_a_downlink_that_is_not_transposed_is_questioned():
    for antennas in ((2, 2), (1, 2)):
        uplink = small(antennas=antennas).uplink
        assert "antenna axes" in doubts(uplink, uplink)
        assert not doubts(uplink, uplink.swapaxes(3, 4))


def test_absent_users_may_have_zeros():
    net, present = small(users=3), np.array([[True, True, False], [True, False, False]])
    assert not doubts(net.uplink * present[..., None, None, None], "reciprocal", present)
