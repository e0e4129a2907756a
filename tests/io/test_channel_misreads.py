"""Ordinary channel files that are easily read as something else: each is read rightly, or its cause named."""

import subprocess
import sys
import warnings
from contextlib import suppress

import h5py
import numpy as np
import pytest
import yaml
from scipy.io import savemat
from support import small
from writers import as_cells, save_hdf5

from mcc_offload import InputError, load_scenario, make_scenario

H = small().uplink
AXES = ["cell", "user", "station", "rx", "tx"]
POWERS = {"uplink_power": "23 dBm", "downlink_power": "46 dBm", "receive_energy": "0.1 W"}


def read(path, uplink="H", **keys):
    """The uplink, and the warnings about the channels."""
    channels = {"file": path.name, "uplink": uplink, "downlink": "reciprocal", "axes": AXES} | keys
    path.with_suffix(".yaml").write_text(yaml.safe_dump({"channels": channels}))
    with warnings.catch_warnings(record=True, action="always") as caught:
        scenario = load_scenario(path.with_suffix(".yaml"))
    return scenario.uplink, " ".join(str(warning.message) for warning in caught)


def save_mat(path, variables):
    savemat(path, variables, appendmat=False)


@pytest.mark.parametrize("save", [save_hdf5, save_mat])
@pytest.mark.parametrize("names", ["real imag", "Re Im", "r i", "I Q", "real_part imaginary_part"])
def test_a_group_of_two_parts_is_joined(tmp_path, save, names):
    real, imag = names.split()
    save(tmp_path / "c.dat", {"H": {imag: H.imag, real: H.real}})
    uplink, said = read(tmp_path / "c.dat")
    assert np.array_equal(uplink, H) and not said


def test_parts_in_cell_arrays_are_joined(tmp_path):
    structs = np.empty(H.shape[:3], object)
    for at in np.ndindex(structs.shape):
        structs[at] = {"re": H[at].real, "im": H[at].imag}
    savemat(tmp_path / "c.mat", {"G": structs, "H": {"re": as_cells(H.real, 3), "im": as_cells(H.imag, 3)}})
    for name in "GH":
        assert np.array_equal(read(tmp_path / "c.mat", name)[0], H)


@pytest.mark.parametrize(
    "names", ["H/real H/imag", "real/H imag/H", "H_re H_im", "Hr Hi", "realH imagH", "H_I H_Q", "H H_imag"]
)
def test_one_part_alone_is_questioned_and_the_advice_works(tmp_path, names):
    real, imag = names.split()
    save_hdf5(tmp_path / "c.h5", {real: H.real, imag: H.imag})
    assert f"`uplink: {{real: {real}, imag: {imag}}}`" in read(tmp_path / "c.h5", real)[1]
    uplink, said = read(tmp_path / "c.h5", {"real": real, "imag": imag})
    assert np.array_equal(uplink, H) and not said


def test_only_a_real_array_with_a_partner_of_its_shape_is_questioned(tmp_path):
    save_hdf5(
        tmp_path / "c.h5", {"Hr": H, "Hi": H, "Gr": H.real, "Gi": H.imag[0], "re": H.real, "im": H.imag}
    )
    assert not read(tmp_path / "c.h5", "Hr")[1] and not read(tmp_path / "c.h5", "Gr")[1]
    assert "{real: re, imag: im}" in read(tmp_path / "c.h5", "im")[1]


@pytest.mark.parametrize(
    ("uplink", "words"),
    [
        ({"real": "A", "imag": "short"}, "but the imaginary part has shape"),
        ({"real": "A", "imag": "whole"}, "whole is complex already"),
        ({"real": "A", "imag": "B"}, "B: no such array"),
        ({"real": "A", "imag": "A"}, "the same array"),
        ({"real": "A"}, "uplink.imag: this key is required"),
        ("more", "{real: A, imag: B}"),
    ],
)
def test_parts_that_do_not_fit_are_refused(tmp_path, uplink, words):
    more = {"real": H.real, "imag": H.imag, "frequency": 2e9}
    save_hdf5(tmp_path / "c.h5", {"A": H.real, "short": H.imag[0], "whole": H, "more": more})
    with pytest.raises(InputError, match=words):
        read(tmp_path / "c.h5", uplink)


@pytest.mark.parametrize("offset", [0, 1e-7])
def test_packed_integers_are_unpacked(tmp_path, offset):
    packed = np.round((np.stack([H.real, H.imag], -1) - offset) / 2e-11).astype("i2")
    with h5py.File(tmp_path / "c.nc", "w") as file:
        for name, fill in (("H", -32768), ("gaps", packed.flat[0])):
            file[name] = packed
            file[name].attrs.update(scale_factor=[2e-11], add_offset=offset, _FillValue=fill)
    uplink, said = read(tmp_path / "c.nc", axes=[*AXES, "re_im"])
    assert np.abs(uplink - H).max() < 2e-11 and not said
    with pytest.raises(InputError, match="_FillValue"):
        read(tmp_path / "c.nc", "gaps", axes=[*AXES, "re_im"])


def test_integers_without_their_factor_are_questioned():
    with warnings.catch_warnings(record=True, action="always") as caught, suppress(InputError):
        make_scenario(channels={"uplink": np.round(H / 1e-11), "downlink": "reciprocal"})
    assert any("scale_factor" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(("code", "name"), [(32001, "Blosc"), (32004, "LZ4"), (32015, "Zstd"), (400, "400")])
def test_a_missing_filter_is_named(tmp_path, code, name):
    if h5py.h5z.filter_avail(code):
        pytest.skip("the filter is installed")
    with h5py.File(tmp_path / "c.h5", "w") as file:
        dataset = file.create_dataset(
            "H", H.shape, complex, chunks=H.shape, compression=code, allow_unknown_filter=True
        )
        dataset.id.write_direct_chunk((0,) * H.ndim, b"compressed")
    with pytest.raises(InputError, match=f"filter {name}, which is not installed"):
        read(tmp_path / "c.h5")


def test_a_file_that_is_being_written_is_not_called_damaged(tmp_path):
    save_hdf5(tmp_path / "c.h5", {"H": H})
    code = "import h5py, sys; file = h5py.File(sys.argv[1], 'a'); print(flush=True); sys.stdin.read()"
    command = [sys.executable, "-c", code, tmp_path / "c.h5"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(InputError, match="held open for writing by another program"):
            read(tmp_path / "c.h5")
    assert np.array_equal(read(tmp_path / "c.h5")[0], H)


def doubts_the_order(uplink, downlink, **keys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        make_scenario(channels={"uplink": uplink, "downlink": downlink} | keys, **POWERS)
    return any("another order than the uplink" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("channels", "order", "least"),
    [
        ({"cells": 2, "users": 2}, (2, 0, 1, 3, 4), 40),
        ({"cells": 2, "users": 2}, (3, 4, 0, 1, 2), 20),
        ({"cells": 3, "users": 3}, (1, 0, 2, 3, 4), 50),
        ({"cells": 3, "users": 3, "hexagonal": {}}, (2, 1, 0, 3, 4), 50),
    ],
    ids=str,
)
def test_a_downlink_in_another_order_is_questioned_until_it_is_declared(channels, order, least):
    networks = [make_scenario(channels=channels | {"draw": draw}, **POWERS) for draw in range(50)]
    links = [(net.uplink, net.downlink.transpose(order)) for net in networks]
    for keys in ({}, {"axes": AXES}):
        assert sum(doubts_the_order(*pair, **keys) for pair in links) >= least
    assert not any(doubts_the_order(*pair, downlink_axes=[AXES[at] for at in order]) for pair in links)


def test_links_that_differ_in_gain_or_shadowing_are_not_questioned():
    random = np.random.default_rng(0)
    for draw in range(50):
        net = small(draw, cells=3, users=3)
        shadowing = 10 ** (random.normal(0, 4, (3, 3, 3, 1, 1)) / 20)
        assert not doubts_the_order(net.uplink, 10 * shadowing * net.downlink)


def test_a_scale_factor_on_floats_is_questioned_and_not_applied(tmp_path):
    with h5py.File(tmp_path / "c.h5", "w") as file:
        file.create_dataset("H", data=H).attrs["scale_factor"] = 1e-3
    uplink, said = read(tmp_path / "c.h5")
    assert np.array_equal(uplink, H) and "scale_factor" in said


def test_the_order_that_is_named_leaves_the_antennas_alone_if_it_can():
    with warnings.catch_warnings(record=True, action="always") as caught:
        for net in map(small, range(50)):
            make_scenario(channels=(net.uplink, net.downlink.transpose(2, 0, 1, 3, 4)), **POWERS)
    named = [text for warning in caught if "now read as" in (text := str(warning.message))]
    assert len(named) >= 40 and sum("rx" in text or "tx" in text for text in named) <= 2


def test_one_draw_of_a_file_is_chosen(tmp_path):
    networks, path = [small(draw) for draw in range(3)], tmp_path / "many.npz"
    np.savez(
        path,
        **{link: np.stack([getattr(one, link) for one in networks], -1) for link in ("uplink", "downlink")},
    )
    for draw, network in enumerate(networks):
        chosen = make_scenario(channels={"file": str(path), "draw": draw})
        assert np.array_equal(chosen.uplink, network.uplink)
        assert np.array_equal(chosen.downlink, network.downlink)
    with pytest.raises(InputError, match="draw: must be under 3"):
        make_scenario(channels={"file": str(path), "draw": 3})
    with pytest.raises(InputError, match="Choose one with"):
        make_scenario(channels=str(path))
