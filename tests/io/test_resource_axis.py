"""Channels that differ from one resource to another, from files and arrays."""

import numpy as np
import pytest
from scipy.io import savemat

from mcc_offload import InputError, make_scenario

pytestmark = pytest.mark.filterwarnings("error")
RADIO = {"uplink_power": "20 dBm", "noise_psd": "-100 dBm", "output_bits": 0}
GAINS = 10 ** np.random.default_rng(0).uniform(-12, -9, (5, 3, 4))  # [user, station, resource]
GAINS[0, 1], GAINS[1, 0, 0] = 0, 0
AXES = ["all_users", "station", "resource"]


def on_resources(net, link):
    return getattr(net, link)[:, :, :, None] * getattr(net, f"{link}_fading")


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (1, 2, 0)])
@pytest.mark.parametrize("resources", [None, 4, 2])
def test_gains_on_each_resource(tmp_path, order, resources):
    savemat(tmp_path / "g.mat", {"G": GAINS.transpose(order)})
    channels = {"file": tmp_path / "g.mat", "gain": "G", "axes": [AXES[at] for at in order]}
    net = make_scenario(channels=channels, resources=resources, **RADIO)
    assert net.resource_count == (resources or 4)
    for link in ("uplink", "downlink"):
        read = np.abs(on_resources(net, link)[net.present][..., 0, 0]) ** 2
        np.testing.assert_allclose(read, GAINS[..., :resources], rtol=1e-12)
    np.testing.assert_allclose(np.abs(net.uplink[net.present][..., 0, 0]) ** 2, GAINS.mean(-1), rtol=1e-12)


def test_complex_channels_on_each_resource():
    real, imaginary = 1e-6 * np.random.default_rng(1).standard_normal((2, 2, 3, 2, 5, 4, 2))
    uplink, axes = real + 1j * imaginary, ["cell", "user", "station", "resource", "rx", "tx"]
    net = make_scenario(channels={"uplink": uplink, "downlink": "reciprocal", "axes": axes}, **RADIO)
    np.testing.assert_allclose(on_resources(net, "uplink"), uplink, rtol=1e-12)
    np.testing.assert_allclose(on_resources(net, "downlink"), uplink.swapaxes(-1, -2), rtol=1e-12)


def test_resources_that_the_file_lacks_are_refused(tmp_path):
    with pytest.raises(InputError, match="resources: 5 are asked for, but the channels have only 4"):
        make_scenario(channels={"gain": GAINS, "axes": AXES}, resources=5, **RADIO)
    np.savetxt(tmp_path / "g.csv", GAINS.reshape(5, -1))
    with pytest.raises(InputError, match="a table has two axes"):
        make_scenario(channels={"file": tmp_path / "g.csv", "gain": "G", "axes": AXES}, **RADIO)
