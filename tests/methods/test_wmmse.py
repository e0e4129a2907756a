"""`wmmse` ends at a stationary point of its utility, or says that it did not."""

import numpy as np
import pytest
from scipy.optimize import minimize

from mcc_offload import make_scenario
from mcc_offload.baselines import wmmse
from mcc_offload.errors import InputWarning
from mcc_offload.model.rates import downlink_paths, rates


def drop(draw, cells=7, users=3):
    """By default, the network of the `macro` study."""
    channels = {"cells": cells, "users": users, "hexagonal": {"spacing": "500 m"}, "draw": draw}
    return make_scenario(
        channels=channels, noise_psd="-174 dBm/Hz", noise_figure="7 dB", downlink_power="46 dBm"
    )


def gain_of_slsqp(scenario, covariance):
    """As a share of the utility. It uses the model's rates and differences, not the baseline's gradient."""
    paths, budget = downlink_paths(scenario), scenario.station_budget[:, None, None, None]
    values, vectors = np.linalg.eigh(covariance / budget)
    start = np.ascontiguousarray(vectors * np.sqrt(np.maximum(values, 0))[..., None, :])

    def precoders(point):
        return point.view(complex).reshape(start.shape)

    def spare(point):
        return 1 - (np.abs(precoders(point)) ** 2).sum((1, 2, 3))

    def utility(point):
        factor = precoders(point)
        rate = rates(paths, budget * factor @ factor.conj().swapaxes(-1, -2))
        return np.average(np.log(np.maximum(rate, 1e-30)), weights=scenario.output_bits)

    first = start.ravel().view(float)
    assert spare(first).min() > -1e-9
    found = minimize(
        lambda point: -utility(point),
        first,
        method="SLSQP",
        constraints={"type": "ineq", "fun": spare},
        options={"maxiter": 20, "ftol": 1e-15},
    )
    within = precoders(found.x) / np.sqrt(np.maximum(1 - spare(found.x), 1))[:, None, None, None]
    return (utility(within.ravel().view(float)) - utility(first)) / abs(utility(first))


@pytest.mark.filterwarnings("error:wmmse")
@pytest.mark.parametrize("draw", range(2))
def test_slsqp_gains_nothing_from_the_output_of_wmmse(draw):
    scenario = drop(draw)
    assert gain_of_slsqp(scenario, wmmse.wmmse_covariances(scenario)) < 5e-4


def test_wmmse_warns_when_it_is_cut_short_and_slsqp_then_gains(monkeypatch):
    monkeypatch.setattr(wmmse, "_MOST_SEARCHES", 1)
    monkeypatch.setattr(wmmse, "_STEPS", 2)
    scenario = drop(0, cells=3, users=2)
    with pytest.warns(InputWarning, match="wmmse was still improving at its limit of 2 "):
        found = wmmse.wmmse_covariances(scenario)
    assert gain_of_slsqp(scenario, found) > 5e-4


def test_wmmse_gives_no_power_to_absent_users():
    scenario = drop(0, cells=3, users=[2, 1, 2])
    power = np.einsum("nijj->ni", wmmse.wmmse_covariances(scenario)).real
    assert ((power > 0) == scenario.present).all()
