"""Networks as offloading papers pose them: a total of users, maps, fading by resource, and task ranges."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist, pdist

from mcc_offload import InputError, make_scenario
from mcc_offload.errors import InputWarning
from mcc_offload.io.scenario_file import networks_of

SITES = [[0, 0], [300, 0], [100, 450]]
PEOPLE = np.random.default_rng(0).uniform(-100, 500, (30, 2))
AREAS = {
    "hexagonal": {"cells": 4, "hexagonal": {}},
    "discs": {"map": {"stations": SITES, "radius": 250}},
    "people": {"map": {"stations": SITES, "users": PEOPLE}},
    "two losses": {"cells": 3},
}
RANGES = {"min_cycles": 5e8, "max_cycles": 2e9, "min_deadline": 0.5, "max_deadline": 1}
OF_A_USER = ("uplink", "downlink", "user_positions", "input_bits", "output_bits", "cycles", "deadline")


def network(channels, resources=2, **keys):
    powers = {"uplink_power": "20 dBm", "downlink_power": "30 dBm", "receive_energy": 0}
    return make_scenario(channels={"antennas": 1} | channels, resources=resources, **powers | keys)


def listed(scenario, field):
    array = getattr(scenario, field)
    return np.empty(0) if array is None else array[scenario.is_present]


def loss_and_distance(scenario):
    loss = -20 * np.log10(np.abs(listed(scenario, "uplink")[..., 0, 0]))
    return loss, cdist(listed(scenario, "user_positions"), scenario.station_positions)


@pytest.mark.parametrize("area", AREAS)
@pytest.mark.parametrize("fading", ["flat", "by-resource", "none"])
def test_users_and_resources_stay_what_they_were_when_more_are_added(area, fading):
    channels = AREAS[area] | {"fading": fading, "rician_factor": 2 * (fading != "none"), "antennas": 2}
    keys = {"tasks": RANGES, "max_clock": np.linspace(1e9, 2e9, 30)}
    few, many = (
        network(channels | {"total_users": users}, resources, **keys)
        for users, resources in ((7, 2), (30, 3))
    )
    assert (few.is_present.sum(), few.cells_are_nominal) == (7, True)
    assert few.fades_by_resource == (fading == "by-resource")
    for field in (*OF_A_USER, "max_clock"):
        assert np.array_equal(listed(few, field), listed(many, field)[:7]), field
    for field in ("uplink_fading", "downlink_fading") if few.fades_by_resource else ():
        assert np.array_equal(listed(few, field), listed(many, field)[:7, :, :2]), field


def test_a_resource_keeps_its_fading_in_full_cells_too():
    two, default = (network({"users": 3, "fading": "by-resource"}, count) for count in (2, None))
    assert default.resource_count == 3
    assert np.array_equal(two.uplink_fading, default.uplink_fading[:, :, :, :2])


def test_a_total_is_uniform_over_the_hexagons_and_pairs_beyond_one_round():
    area = {"cells": 7, "hexagonal": {}, "fading": "none"}
    net = network(area | {"total_users": 1995})
    loss, distance = loss_and_distance(net)
    loads = np.bincount(distance.argmin(1))
    assert np.ptp(loads) > 0 and stats.chisquare(loads).pvalue > 0.01
    assert 35 <= distance.min() <= distance.min(1).max() <= 500 / np.sqrt(3)
    shadowing = loss - 128.1 - 37.6 * np.log10(distance / 1e3)
    assert stats.kstest(shadowing.ravel(), "norm", (0, 8)).pvalue > 0.01
    assert np.array_equal(listed(network(area | {"total_users": 900}), "uplink"), listed(net, "uplink")[:900])


def test_users_are_uniform_where_discs_overlap():
    area = {"stations": [[0, 0], [200, 0]], "radius": 200, "min_distance": 1}
    _, distance = loss_and_distance(network({"map": area, "total_users": 2000}))
    assert 1 <= distance.min() <= distance.min(1).max() <= 200
    lens = 2 * np.pi / 3 - np.sqrt(3) / 2
    assert (distance.max(1) <= 200).mean() == pytest.approx(lens / (2 * np.pi - lens), abs=0.03)


def test_full_cells_on_a_map_hear_their_own_station_best():
    net = network(AREAS["discs"] | {"users": 4, "fading": "none"})
    assert not net.cells_are_nominal
    assert (np.abs(net.uplink[..., 0, 0]).argmax(-1) == np.arange(3)[:, None]).all()


def test_a_map_takes_all_its_users_in_order_with_the_loss_of_their_distance():
    area = {"stations": [["0.3 km", 0], [0, 0]], "users": [[0, 0], [300, 400], [-5, 0]], "shadowing": 0}
    net = network({"map": area | {"loss_at_1km": 140, "loss_per_decade": 30}, "fading": "none"})
    assert listed(net, "user_positions").tolist() == area["users"]
    distance = np.array([[300, 35], [400, 500], [305, 35]])
    assert loss_and_distance(net)[0] == pytest.approx(140 + 30 * np.log10(distance / 1e3))
    assert np.array_equal(net.uplink, net.downlink) and not net.uplink.imag.any()


def test_a_sampled_user_brings_its_own_values():
    samples = set()
    for draw in range(3):
        net = network(AREAS["people"] | {"total_users": 8, "draw": draw}, input_bits=1e6 + np.arange(30))
        rows = (listed(net, "input_bits") - 1e6).astype(int)
        assert len(set(rows)) == 8 and np.array_equal(listed(net, "user_positions"), PEOPLE[rows])
        samples.add(frozenset(rows))
    assert len(samples) == 3


@pytest.mark.parametrize("rician", [0, 4])
def test_fading_by_resource_has_unit_power_and_is_independent(rician):
    channels = AREAS["hexagonal"] | {"total_users": 400}
    net = network(channels | {"fading": "by-resource", "rician_factor": rician}, 3)
    assert np.array_equal(net.uplink, network(channels | {"fading": "none"}).uplink)
    factors = np.concatenate([net.uplink_fading, net.downlink_fading], 3).reshape(-1, 6)
    power = 2 * (1 + rician) * np.abs(factors.ravel()) ** 2
    assert stats.kstest(power, "ncx2", (2, 2 * rician + 1e-9)).pvalue > 0.01
    shared = rician / (1 + rician)  # the line of sight
    assert factors.conj().T @ factors / 1600 == pytest.approx(shared + (1 - shared) * np.eye(6), abs=0.1)


def test_a_total_bandwidth_is_divided_and_the_watts_stay():
    keys = {"total_bandwidth": "20 MHz", "noise_psd": "-100 dBm"}
    gains = {"gain": np.full((3, 2, 5), 1e-11), "axes": ["all_users", "station", "resource"]}
    for net, count in (
        (network({}, 4, **keys), 4),
        (network({"users": 2}, None, **keys), 2),
        (make_scenario(channels=gains, uplink_power="20 dBm", output_bits=0, **keys), 5),
    ):
        assert net.uplink_bandwidth == net.downlink_bandwidth == 20e6 / count
        assert net.uplink_power * net.uplink_bandwidth == pytest.approx(0.1)
        assert net.noise_psd * net.uplink_bandwidth == pytest.approx(1e-13, rel=1e-9, abs=0)


@pytest.mark.parametrize("channels", [{"cells": 2, "users": 500}, {"cells": 2, "total_users": 1000}])
def test_ranges_of_tasks_are_uniform_and_independent(channels):
    net = network(channels, tasks=RANGES | {"min_output_bits": 1e3, "max_output_bits": 2e3})
    ranges = {
        "input_bits": (1e5, 9e5),
        "output_bits": (1e3, 1e3),
        "cycles": (5e8, 15e8),
        "deadline": (0.5, 0.5),
    }
    for field, start_and_width in ranges.items():
        assert stats.kstest(listed(net, field), "uniform", start_and_width).pvalue > 0.001
    assert np.corrcoef([listed(net, field) for field in ranges]) == pytest.approx(np.eye(4), abs=0.1)


@pytest.mark.parametrize(
    ("tasks", "given"),
    [
        ({}, {}),
        (RANGES, {}),
        ({"output_per_input": 0.1}, {}),
        ({}, {"input_bits": [1e6, 2e6, 3e6], "cycles": 1e9}),
    ],
)
def test_scale_multiplies_bits_and_cycles_once(tasks, given):
    one, three = (
        network({"cells": 2, "total_users": 3}, tasks=tasks | {"scale": x}, **given) for x in (1, 3)
    )
    for field in ("input_bits", "output_bits", "cycles"):
        assert listed(one, field).all() and getattr(three, field) == pytest.approx(3 * getattr(one, field))
    assert np.array_equal(one.deadline, three.deadline)


def test_single_antennas_have_hexagons_of_many_rings():
    gaps = pdist(network({"cells": 61, "hexagonal": {}, "total_users": 5}).station_positions)
    assert (np.isclose(gaps, 500).sum(), gaps.min(), gaps.max()) == pytest.approx((156, 500, 4000))


def test_later_draws_are_those_of_the_key_draw_and_survive_pickling():
    def keys(draw):
        channels = {"total_users": 5, "hexagonal": {}, "draw": draw}
        return {"channels": channels, "resources": 2, "tasks": {"redraw": True, "draw": draw}}

    later, direct = pickle.loads(pickle.dumps(networks_of(keys(1)))).draw(2), make_scenario(**keys(3))
    for field in OF_A_USER:
        assert np.array_equal(getattr(later, field), getattr(direct, field))


def test_the_power_of_a_downlink_counts_only_if_somebody_receives():
    channels = {"map": {"stations": [[0, 0]], "users": [[1, 0], [0, 9]], "min_distance": 1}, "antennas": 1}
    keys = {"channels": channels, "uplink_power": "0 dBm", "receive_energy": 0, "output_bits": 0}
    assert make_scenario(**keys).downlink_power == 0.01
    with pytest.raises(InputError, match="downlink: the SNR"):
        make_scenario(**keys | {"output_bits": 1e3})


def test_a_map_in_degrees_is_doubted():
    with pytest.warns(InputWarning, match="latitude and longitude"):
        network({"map": {"stations": [[-37.81, 144.96]], "users": [[-37.82, 144.97]]}})


@pytest.mark.parametrize(
    ("channels", "keys", "message"),
    [
        ({"total_users": 5}, {"resources": None}, "resources: channels.total_users needs"),
        ({"total_users": 5, "users": 2}, {}, "channels.total_users: cannot go with channels.users"),
        ({"total_users": 0}, {}, "channels.total_users: "),
        ({"total_users": 2.5}, {}, "channels.total_users: expected a whole"),
        ({"total_users": 2000, "cells": 7}, {}, "total_users: 2000 users is over the limit of 1995 at 7"),
        ({"total_users": 10**12}, {}, "total_users: .* over the limit"),
        ({"total_users": 5, "cells": 10**9}, {}, "cells is over the limit of 200"),
        ({"total_users": 6, "user_antennas": [[1, 1]] * 3}, {}, "user_antennas: takes one number"),
        ({"total_users": 5}, {"cycles": [1e9] * 4}, "cycles: .* each of the 5 users, but got 4"),
        ({"total_users": 6}, {"cycles": [[1e9] * 2] * 3}, "cycles: .* flat list"),
        ({"fading": "rayleigh"}, {}, "channels.fading: .*'by-resource'"),
        ({"fading": "none", "rician_factor": 2}, {}, "rician_factor .* cannot go"),
        ({"fading": "by-resource"}, {"resources": 10**9}, "resources: .* over the limit"),
        (
            {"fading": "by-resource", "users": 600, "antennas": 16},
            {"resources": 600},
            "fading: .* over the limit",
        ),
        (AREAS["discs"] | {"hexagonal": {}}, {}, "channels.map: cannot go with channels.hexagonal"),
        (AREAS["discs"] | {"cells": 4}, {}, "map.stations: lists 3 cells, but cells is 4"),
        (AREAS["discs"] | {"direct_loss": 100}, {}, "give either map"),
        (AREAS["people"] | {"users": 2}, {}, "cannot go with map.users"),
        (AREAS["people"] | {"total_users": 31}, {}, "total_users: 31 are asked for, but map.users has 30"),
        (AREAS["people"] | {"total_users": 3}, {"cycles": [1e9] * 3}, "cycles: .* 30 users of the map"),
        ({"map": {"stations": SITES}}, {}, "channels.map: give either users, or the radius"),
        ({"map": {"stations": SITES, "users": SITES, "radius": 99}}, {}, "give either users"),
        ({"map": {"stations": SITES, "radius": 20}}, {}, "radius of 20 m must be over min_distance"),
        ({"map": {"stations": SITES, "users": 50}}, {}, "channels.map.users: expected a CSV file or a list"),
        ({"map": {"stations": "lost.csv", "radius": 99}}, {}, "channels.map: lost.csv: No such file"),
        ({"map": {"stations": [], "radius": 99}}, {}, "channels.map.stations: "),
        (
            {"map": {"stations": [[0, 0, 5]], "radius": 99}},
            {},
            "channels.map.stations.0: expected a position",
        ),
        ({"map": {"stations": [[0, np.nan]], "radius": 99}}, {}, "channels.map.stations.0: nan"),
        ({"map": {"stations": [[0, 1e200]], "radius": 99}}, {}, "channels.map.stations.0: .* over the limit"),
        ({"map": {"stations": SITES * 67, "radius": 99}}, {}, "map.stations: 201 cells is over the limit"),
        ({"map": {"stations": SITES, "users": SITES * 700}}, {}, "map.users: .* sample with total_users"),
        ({}, {"total_bandwidth": 2e7, "bandwidth": 1e7}, "total_bandwidth: cannot go with bandwidth"),
        ({}, {"total_bandwidth": 2e7, "uplink_bandwidth": 1e7}, "total_bandwidth: cannot go with uplink_b"),
        ({}, {"total_bandwidth": 0}, "total_bandwidth: must be above zero"),
        ({}, {"tasks": {"min_cycles": 1e9}}, "min_cycles and max_cycles are a range"),
        ({}, {"tasks": {"min_cycles": 2e9, "max_cycles": 1e9}}, "min_cycles is above max_cycles"),
        ({}, {"tasks": RANGES, "cycles": 1e9}, "tasks.min_cycles: cannot go with cycles"),
        ({}, {"tasks": RANGES, "deadline": 1}, "tasks.min_deadline: cannot go with deadline"),
        ({}, {"tasks": {"scale": 0}}, "tasks.scale: must be above zero"),
    ],
)
def test_bad_keys_are_refused_by_name_before_anything_is_drawn(channels, keys, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            network(channels, **keys)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
