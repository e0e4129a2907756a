"""`max-sinr` and `eigen-power-control`: one beam on each link, with optimised powers."""

from dataclasses import replace

import numpy as np
import pytest
from checker import faults
from support import small

from mcc_offload import InputError, solve
from mcc_offload.baselines.beams import strongest_beams
from mcc_offload.baselines.max_sinr import max_sinr_beams
from mcc_offload.model.rates import uplink_paths

BOTH = pytest.mark.parametrize("name", ["max-sinr", "eigen-power-control"])


@BOTH
def test_one_link_has_its_closed_form(name):
    net = small(cells=1, users=1, input_bits=1e6, output_bits=5e5, cycles=1e9, deadline=0.06)
    up, down = (np.linalg.norm(channel[0, 0, 0], 2) ** 2 / 1e-20 for channel in (net.uplink, net.downlink))
    receiving = 5e5 / np.log2(1 + 0.01 * down)  # symbols
    wired = 1e6 / net.uplink_backhaul[0] + 1e9 / net.cloud_capacity + 5e5 / net.downlink_backhaul[0]
    sending = (0.06 - wired - receiving / net.downlink_bandwidth) * net.uplink_bandwidth
    energy = (2 ** (1e6 / sending) - 1) / up * sending + net.receive_energy * receiving
    assert solve(net, name).objective == pytest.approx(energy, rel=1e-4)


@BOTH
@pytest.mark.parametrize("keys", [{"deadline": 0.3}, {"deadline": np.inf, "latency_price": 2.0}])
def test_with_single_antennas_nothing_is_lost(name, keys):
    net = small(antennas=(1, 1), input_bits=1e5, output_bits=1e5, **keys)
    assert solve(net, name).objective == pytest.approx(solve(net).objective, rel=1e-4)


@BOTH
@pytest.mark.parametrize(
    "keys",
    [
        {"cells": 4, "users": [2, 1, 1, 2], "antennas": (1, [1, 4, 2, 2])},
        {"output_bits": 0, "backhaul_hops": [{"cells": [0, 1], "uplink": 4e7, "downlink": 4e7}]},
        {"arrival_rate": 2, "priority": [[1, 5], [2, 1]], "input_bits": [[0, 1e5], [2e5, 3e5]]},
    ],
)
def test_each_link_sends_one_stream_within_all_limits(name, keys):
    found = solve(net := small(deadline=0.3, **keys), name)
    assert faults(net, found) == []
    for covariance in (found.allocation.uplink_covariance, found.allocation.downlink_covariance):
        assert np.linalg.matrix_rank(covariance, hermitian=True, rtol=1e-9).max() <= 1


def test_towards_single_antennas_the_beam_is_regularised_zero_forcing():
    paths = uplink_paths(small(users=1, antennas=(3, 1)))
    beams = max_sinr_beams(paths, np.full((2, 1), 1e-3), strongest_beams(paths))
    own, other = paths[:, 0, 0]
    expected = np.linalg.solve(np.eye(3) + 1e-3 * other.conj().T @ other, own.conj().T)
    assert abs(np.vdot(expected, beams[0, 0])) == pytest.approx(np.linalg.norm(expected))


def test_max_sinr_gains_over_eigen_beams_where_links_outnumber_antennas():
    net = small(cells=3, deadline=0.2)
    assert solve(net, "max-sinr").objective < 0.9 * solve(net, "eigen-power-control").objective


@BOTH
def test_a_failure_is_blamed_on_the_beams_and_what_cannot_be_held_is_refused(name):
    net = small()
    assert solve(replace(net, deadline=1e-3), name).message.startswith("With this scheme's beams: ")
    for key, value in (("uplink_covariance", np.eye(2)), ("downlink_resource", [[1, 0], [0, 1]])):
        with pytest.raises(InputError, match=f"fixed: {key}: {name} "):
            solve(net, name, fixed={key: value})
    with pytest.raises(InputError, match=f"start: {name} takes none"):
        solve(net, name, start=solve(net))
    assert solve(net, name, fixed={"cloud_share": 0.25}).allocation.cloud_share == pytest.approx(0.25)
