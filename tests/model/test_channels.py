"""Drops, Rician fading and the Walfisch-Ikegami model."""

import warnings

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist, pdist

from mcc_offload import make_scenario
from mcc_offload.model.path_loss import walfisch_ikegami_loss


def drop(cells, users, **keys):
    """The scenario, and each link's distance and loss in dB. A strong line of sight removes the fading."""
    channels = {"cells": cells, "users": users, "antennas": 1, "hexagonal": {}, "rician_factor": 1e12}
    net = make_scenario(channels=channels | keys, uplink_power="23 dBm", downlink_power="46 dBm")
    distance = cdist(net.user_positions.reshape(-1, 2), net.station_positions).reshape(cells, users, cells)
    return net, distance, -20 * np.log10(np.abs(net.uplink[..., 0, 0]))


@pytest.mark.parametrize(("cells", "touching"), [(2, 1), (3, 3), (7, 12), (19, 42)])
def test_stations_lie_on_the_grid_and_users_hear_their_own_best(cells, touching):
    net, distance, loss = drop(cells, 20, hexagonal={"spacing": "0.4 km"})
    gaps = pdist(net.station_positions)
    assert (np.isclose(gaps, 400).sum(), gaps.min()) == (touching, pytest.approx(400))
    assert (loss.argmin(-1) == np.arange(cells)[:, None]).all()
    assert 35 <= distance.min() <= distance.min(-1).max() <= 400 / np.sqrt(3)
    assert np.abs(net.downlink) == pytest.approx(np.abs(net.uplink), rel=1e-4, abs=0)


def test_one_cell_has_uniform_users_and_normal_shadowing():
    _, distance, loss = drop(1, 2000)
    assert (
        stats.kstest((loss - 128.1 - 37.6 * np.log10(distance / 1e3)).ravel(), "norm", (0, 8)).pvalue > 0.01
    )
    inner = distance[distance < 250]
    assert len(inner) / 2000 == pytest.approx(
        np.pi * (250**2 - 35**2) / (np.sqrt(3) / 2 * 500**2 - np.pi * 35**2), abs=0.02
    )
    assert stats.kstest(inner**2, "uniform", (35**2, 250**2 - 35**2)).pvalue > 0.01


def test_the_loss_law_can_be_changed():
    _, distance, loss = drop(3, 5, hexagonal={"loss_at_1km": 140.7, "loss_per_decade": 36.7, "shadowing": 0})
    assert loss == pytest.approx(140.7 + 36.7 * np.log10(distance / 1e3), abs=1e-4)
    _, distance, loss = drop(3, 5, hexagonal={"shadowing": 0}, walfisch_ikegami={"station_height": 30})
    assert np.ptp(loss - 38 * np.log10(distance)) < 1e-3


def test_a_seed_gives_the_numbers_that_it_gave_under_numpy_2_0():
    """NumPy may change its streams. Cached draws would then not match new ones."""
    net = make_scenario()
    assert 1e9 * net.uplink[0, 0, 0, 0, 0] == pytest.approx(8.890469193522 - 14.461923845255j, rel=1e-12)
    assert 1e9 * net.downlink[2, 4, 1, 1, 0] == pytest.approx(-38.836782495148 + 39.011323390306j, rel=1e-12)
    assert net.input_bits[0, 0] == pytest.approx(172741.6352558687, rel=1e-12)
    assert drop(3, 5)[0].user_positions[2, 4] == pytest.approx(
        [147.665764813964, 290.971108349687], rel=1e-12
    )


def test_each_draw_is_a_new_drop():
    first, again, second = (drop(3, 2, draw=draw)[0].user_positions for draw in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.isin(first, second).any()


def test_rician_fading_keeps_the_mean_power_and_has_its_distribution():
    channels = {"cells": 1, "users": 2000, "antennas": 2, "rician_factor": "6 dB"}
    amplitude, k = np.abs(make_scenario(channels=channels).uplink[0, :, 0, 1, 1]) * 1e7, 10**0.6
    assert stats.kstest(amplitude, "rice", (np.sqrt(2 * k), 0, np.sqrt(0.5 / (k + 1)))).pvalue > 0.01


CITY = {"frequency": 1.8e9, "street_angle": 45, "user_height": 1, "building_separation": 8, "street_width": 5}


@pytest.mark.parametrize(
    ("height", "distance", "k_a", "k_d"), [(30, 100, 54, 18), (10, 1000, 58, 23), (10, 250, 56, 23)]
)
def test_walfisch_ikegami_derives_its_two_constants(height, distance, k_a, k_d):
    city = CITY | {"station_height": height, "roof_height": 15}
    assert walfisch_ikegami_loss(distance, **city) == pytest.approx(
        walfisch_ikegami_loss(distance, k_a=k_a, k_d=k_d, **city)
    )


def direct_loss(**city):
    net = make_scenario(channels={"cells": 1, "users": 1, "walfisch_ikegami": city})
    return 140 - 20 * np.log10(
        abs(net.uplink / make_scenario(channels={"cells": 1, "users": 1}).uplink).mean()
    )


def test_table_ii_keeps_its_constants_and_only_doubtful_cities_are_questioned():
    with warnings.catch_warnings(action="error"):
        table_ii = direct_loss()
        city = {"station_height": 30, "roof_height": 15, "direct_distance": 100}
        assert direct_loss(**city, k_d=5) - direct_loss(**city) == pytest.approx(
            18 - 5
        )  # a decade under 1 km
    with pytest.warns(UserWarning, match="station_height of 3 m is outside the model's range, 4 to 50 m"):
        assert direct_loss(k_a=54, k_d=5) == table_ii
    with pytest.warns(UserWarning, match="frequency"):
        direct_loss(station_height=30, frequency="3.5 GHz")
