"""Every format of channel file, in every order of axes."""

import struct
import warnings
from contextlib import suppress
from itertools import permutations

import h5py
import numpy as np
import pytest
from scipy import io
from support import DATA, assert_same, loaded, small
from writers import WITH_CELLS, WITH_STRUCTS, WRITERS, as_cells, matlab_element, save_hdf5, save_matlab_73

from mcc_offload import InputError, make_scenario
from mcc_offload.io.channels.file import Layout, read_channels

AXES = ["draw", "cell", "user", "station", "rx", "tx"]
OCTAVE = DATA / "octave"
_COUNTED = np.arange(1, 73).reshape((2, 3, 2, 3, 2), order="F")
OCTAVES_UPLINK = 1e-9 * (_COUNTED + 1j * (100 - _COUNTED))  # as in write_files.m


def random_layout(rng, array):
    """The array with its axes shuffled, joined, split or left out, and their names."""
    names = list(AXES)
    if rng.random() < 0.3:
        array, names[1:3] = array.reshape(len(array), -1, *array.shape[3:]), ["all_users"]
    if rng.random() < 0.3:
        array, names = np.stack([array.real, array.imag]), ["re_im", *names]
    if array.shape[names.index("draw")] == 1 and rng.random() < 0.7:
        array = array.squeeze(names.index("draw"))
        names.remove("draw")
    order = rng.permutation(len(names))
    return array.transpose(order), [names[at] for at in order]


@pytest.mark.parametrize("name", WRITERS)
def test_a_random_network_comes_back_from_any_layout(tmp_path, name):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        draws, cells, users, at_station, at_user = rng.integers(1, 4, 5)
        shape = (draws, cells, users, cells)
        uplink = rng.normal(size=(*shape, at_station, at_user, 2)) @ [1, 1j]
        downlink = rng.normal(size=(*shape, at_user, at_station, 2)) @ [1, 1j]
        (h, axes), (g, downlink_axes) = random_layout(rng, uplink), random_layout(rng, downlink)
        variables, layout = {"H": h, "G": g}, Layout("H", "G", axes, downlink_axes)
        if name == "one.npy" or rng.random() < 0.2:
            variables, layout, downlink = {"H": h}, Layout("H", "reciprocal", axes), uplink.swapaxes(-1, -2)
        if name in WITH_CELLS and rng.random() < 0.4:
            others = [axis for axis in axes if axis not in ("rx", "tx")]
            inner = [axis for axis in axes if axis not in others]
            variables["H"] = as_cells(h.transpose([axes.index(axis) for axis in others + inner]), len(others))
            layout = layout._replace(axes=others + inner)
        if name in WITH_STRUCTS and rng.random() < 0.4:
            variables["net"], layout = {"up": variables.pop("H")}, layout._replace(uplink="net.up")
        WRITERS[name](tmp_path / name, variables)
        read = read_channels(tmp_path / name, layout)
        assert np.array_equal(read.uplink, uplink), (seed, layout)
        assert np.array_equal(read.downlink, downlink), (seed, layout)


@pytest.mark.parametrize("name", WRITERS)
def test_every_order_of_the_five_axes_when_all_sizes_coincide(tmp_path, name):
    uplink = small().uplink
    for order in permutations(range(5)):
        WRITERS[name](tmp_path / name, {"H": uplink.transpose(order)})
        read = read_channels(tmp_path / name, Layout("H", "reciprocal", [AXES[1 + at] for at in order]))
        assert np.array_equal(read.uplink[0], uplink), order


@pytest.mark.parametrize("name", WITH_CELLS)
@pytest.mark.parametrize("sizes", [(2, 3, (2, 3)), (1, 2, (1, 2)), (2, 1, (2, 1)), (1, 1, (1, 1))], ids=str)
def test_arrays_and_cell_arrays_in_the_usual_order_need_no_keys(tmp_path, name, sizes):
    expected = small(cells=sizes[0], users=sizes[1], antennas=sizes[2])
    WRITERS[name](tmp_path / name, {"uplink": expected.uplink, "downlink": as_cells(expected.downlink, 3)})
    assert_same(loaded(tmp_path, f"channels: {name}"), expected)


@pytest.mark.parametrize("file", ["text.mat", "hdf5.mat", "v6.mat", "v7.mat"])
def test_files_that_octave_wrote(file):
    def read(name, axes=None):
        return read_channels(OCTAVE / file, Layout(name, "reciprocal", axes)).uplink[0]

    for name in ("uplink", "H", "links.H", "net.radio.H", "net.radio.cells"):
        assert np.array_equal(read(name), OCTAVES_UPLINK), name
    assert np.array_equal(read("stations.user.channel", ["station", "all_users", "rx", "tx"]), OCTAVES_UPLINK)
    assert np.array_equal(read("siso"), OCTAVES_UPLINK[..., :1, :1])
    assert np.array_equal(read("gaps"), OCTAVES_UPLINK * (np.arange(6) < 5).reshape(2, 3, 1, 1, 1))
    assert np.array_equal(
        read_channels(OCTAVE / file, Layout()).downlink[0], 2 * OCTAVES_UPLINK.swapaxes(3, 4)
    )
    if file != "hdf5.mat":  # Octave cannot write it there
        assert np.allclose(read("low"), OCTAVES_UPLINK, rtol=1e-6, atol=0)
    for name, cause in (("a_note", "not text"), ("a_sparse", "full"), ("net", "fields: name, radio")):
        with pytest.raises(InputError, match=cause):
            read(name)


@pytest.mark.parametrize("kind", ["string", "table", "datetime"])
def test_a_matlab_object_beside_the_channels_does_no_harm(tmp_path, kind):
    expected = small()
    arrays = {"uplink": expected.uplink, "downlink": expected.downlink}
    io.savemat(tmp_path / "h.mat", arrays | {"ids": np.uint32([[1], [2]])})
    saved = (tmp_path / "h.mat").read_bytes()
    # An object has the class 17 and no sizes, then three names and an array.
    names = b"".join(matlab_element(1, name.encode()) for name in ("note", "MCOS", kind))
    body = matlab_element(6, struct.pack("<II", 17, 0)) + names + saved[-64:]
    (tmp_path / "h.mat").write_bytes(saved[:128] + matlab_element(14, body) + saved[128:])
    assert_same(loaded(tmp_path, "channels: h.mat"), expected)
    save_matlab_73(tmp_path / "h73.mat", arrays | {"note": np.ones(6)})
    with h5py.File(tmp_path / "h73.mat", "r+") as file:
        file["note"].attrs["MATLAB_class"] = np.bytes_(kind)
    assert_same(loaded(tmp_path, "channels: h73.mat"), expected)
    for name in ("h.mat", "h73.mat"):
        with pytest.raises(InputError, match="note: must be an array of numbers, not a MATLAB object"):
            loaded(tmp_path, f"channels: {{file: {name}, uplink: note}}")


def test_hdf5_with_only_some_of_matlabs_marks_is_questioned(tmp_path):
    uplink = small().uplink
    save_hdf5(tmp_path / "h.mat", {"H": uplink.T.copy().view([("real", float), ("imag", float)])})
    keys = {"file": tmp_path / "h.mat", "uplink": "H", "downlink": "reciprocal"}
    with pytest.warns(UserWarning, match="axes reversed"):
        assert np.array_equal(make_scenario(channels=keys).uplink, uplink)
    with warnings.catch_warnings(action="error"):
        assert np.array_equal(make_scenario(channels=keys | {"axes": AXES[:0:-1]}).uplink, uplink)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((OCTAVE / "binary.mat").read_bytes(), "Octave's binary format.*save -v7"),
        ((OCTAVE / "zip.mat").read_bytes(), "gzip.*save -v7"),
        ((OCTAVE / "ascii.mat").read_bytes(), "save -ascii"),
        (b"<!DOCTYPE html>", "web page"),
        (b"", "is empty"),
    ],
    ids=["binary", "zip", "ascii", "html", "empty"],
)
def test_what_is_not_read_is_named(tmp_path, content, cause):
    (tmp_path / "h.mat").write_bytes(content)
    with pytest.raises(InputError, match=rf"h\.mat: .*{cause}"):
        loaded(tmp_path, "channels: h.mat")


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_that_is_cut_off_is_never_misread(tmp_path, name):
    uplink, path, refused = small().uplink, tmp_path / name, 0
    WRITERS[name](path, {"H": as_cells(uplink, 3) if name in WITH_CELLS else uplink})
    whole = path.read_bytes()
    for length in np.linspace(0, len(whole) - 1, 100, dtype=int):
        path.write_bytes(whole[:length])
        refused += 1
        with suppress(InputError):
            assert np.array_equal(read_channels(path, Layout("H", "reciprocal")).uplink[0], uplink), length
            refused -= 1
    assert refused >= 98


@pytest.mark.parametrize(
    ("variables", "keys", "words"),
    [
        ({"H": np.ones((2, 3))}, "", "uplink: no such array; the file holds: H"),
        ({"uplink": np.ones((2, 4, 3, 2, 2))}, "", r"shape \(2, 4, 3, 2, 2\) is not .* `axes"),
        ({"uplink": np.ones((2, 4, 3))}, "axes: [cell, user, station]", "cell is 2 and station is 3"),
        ({"uplink": np.ones((2, 5))}, "axes: [station, all_users]", "5 users cannot be split"),
        ({"uplink": np.ones((2, 3))}, "axes: [user, re_im]", "re_im has the length 3"),
        ({"uplink": np.ones((3, 2)) * 1j}, "axes: [user, re_im]", "complex already"),
        ({"uplink": np.ones((2, 2, 2))}, "axes: [user, rx]", r"shape \(2, 2, 2\) does not fit"),
        ({"uplink": np.ones((2, 3))}, "axes: [user, draw]", "3 draws; only a study"),
        ({"uplink": np.array([np.ones((2, 2)), np.ones((3, 2))], object)}, "", r"cell at \{1,2\}"),
    ],
)
def test_errors_quote_the_files_own_shape(tmp_path, variables, keys, words):
    save_matlab_73(tmp_path / "h.mat", variables)
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, f"channels: {{file: h.mat, downlink: reciprocal, {keys}}}")


def test_one_array_needs_a_reciprocal_link(tmp_path):
    np.save(tmp_path / "h.npy", small().downlink)
    with pytest.raises(InputError, match="downlink: reciprocal"):
        loaded(tmp_path, "channels: h.npy")
    read = loaded(tmp_path, "channels: {file: h.npy, uplink: reciprocal}")
    assert np.array_equal(read.uplink, small().downlink.swapaxes(3, 4))


def test_hdf5_never_leads_into_another_file(tmp_path):
    save_hdf5(tmp_path / "other.h5", {"H": small().uplink})
    with h5py.File(tmp_path / "h.h5", "w") as file:
        file["far"], file["uplink"] = h5py.ExternalLink("other.h5", "H"), h5py.SoftLink("/far")
    with pytest.raises(InputError, match="another file"):
        loaded(tmp_path, "channels: h.h5")
