"""Channels and arrays that are too large, or that hold a pickle, are refused before they are read."""

import pickle
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib
from dataclasses import replace

import h5py
import numpy as np
import pytest
from support import loaded, small
from writers import as_cells, matlab_element, save_matlab_73, save_octave_hdf5

from mcc_offload import InputError, make_scenario

HUGE = (20, 100, 20, 16, 16, 10)  # 1.6 GB of complex numbers
CAPPED = """
import resource, sys, time
import h5py
from mcc_offload import InputError, make_scenario

make_scenario()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 100_000_000,) * 2)
for file in sys.argv[1:]:
    start = time.process_time()
    try:
        make_scenario(channels={"file": file, "downlink": "reciprocal"})
    except InputError as error:
        print(time.process_time() - start, error)
"""


def write_numpy(folder):
    np.lib.format.open_memmap(folder / "huge.npy", "w+", complex, HUGE)
    np.lib.format.open_memmap(folder / "many-users.npy", "w+", complex, (1, 10**7, 1, 1, 1))
    with zipfile.ZipFile(folder / "huge.npz", "w") as archive, (folder / "huge.npy").open("rb") as file:
        archive.writestr("uplink.npy", file.read(1000))


def write_hdf5(folder):
    with h5py.File(folder / "plain.h5", "w") as file:
        file.create_dataset("uplink", HUGE, complex)
    one, cells = np.ones((1, 1)), as_cells(np.ones((1, 2, 2, 2)), 2)
    for name, save, value, place in (
        ("v73.mat", save_matlab_73, one, "uplink"),
        ("octave.mat", save_octave_hdf5, one, "uplink/value"),
        ("octave-later-cell.mat", save_octave_hdf5, cells, "uplink/value/_1/value"),
    ):
        save(folder / name, {"uplink": value})
        with h5py.File(folder / name, "r+") as file:
            del file[place]
            file.create_dataset(place, HUGE, float)
    save_matlab_73(folder / "v73-many-cells.mat", {})
    with h5py.File(folder / "v73-many-cells.mat", "r+") as file:
        file.create_dataset("uplink", (10**5, 10**4), h5py.ref_dtype)


def write_matlab(folder):
    def matrix(kind, shape, content=b""):
        head = (6, struct.pack("<II", kind, 0)), (5, np.int32(shape).tobytes()), (1, b"uplink")
        return matlab_element(14, b"".join(matlab_element(*part) for part in head) + content)

    first = matrix(6, (1, 1), matlab_element(9, struct.pack("<d", 1)))
    for name, variable in {
        "v7.mat": matrix(6, HUGE),
        "v7-many-cells.mat": matrix(1, (10**5, 10**4), first),
        "v7-large-cells.mat": matrix(1, (20, 100, 20), matrix(6, (256, 16))),
        "v7-later-cell.mat": matrix(1, (1, 2), first + matrix(6, HUGE)),
    }.items():
        packed = zlib.compress(variable)
        header = b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed))
        (folder / name).write_bytes(header + packed)


def write_octave_text(folder):
    for name, kind in (("text.mat", "complex matrix"), ("text-many-cells.mat", "cell")):
        sizes = " ".join(map(str, HUGE))
        (folder / name).write_text(f"# name: uplink\n# type: {kind}\n# ndims: 6\n {sizes}\n")


@pytest.mark.skipif(sys.platform != "linux", reason="measures the process in /proc")
def test_large_arrays_are_refused_at_once_under_a_cap_on_memory(tmp_path):
    for write in (write_numpy, write_hdf5, write_matlab, write_octave_text):
        write(tmp_path)
    files = sorted(tmp_path.iterdir())
    lines = subprocess.check_output([sys.executable, "-c", CAPPED, *files], text=True).splitlines()
    for file, line in zip(files, lines, strict=True):
        assert float(line.split()[0]) < 1, line
        assert ("to one shape" if "later-cell" in file.name else "over the limit") in line


def view(*shape):
    return np.broadcast_to(np.float32(1e-10), shape)


@pytest.mark.parametrize(
    "call",
    [
        lambda net: make_scenario(channels={"gain": view(10**5, 10**4)}),
        lambda net: make_scenario(channels={"gain": [[1e-10] * 10**3] * 10**4}),
        lambda net: make_scenario(channels={"gain": view(6, 3, 10**7), "axes": "all_users station resource"}),
        lambda net: make_scenario(channels=(view(2, 2, 2, 1, 1, 10**7), "reciprocal")),
        lambda net: make_scenario(channels=(net.uplink, view(2, 10**7, 2, 2, 2))),
        lambda net: make_scenario(channels={"map": {"stations": view(10**7, 2)}}),
        lambda net: make_scenario(input_bits=view(10**4, 10**3)),
        lambda net: make_scenario(cycles=range(10**7)),
        lambda net: replace(net, uplink=view(2, 10**7, 2, 2, 2)),
        lambda net: replace(net, uplink_fading=view(2, 2, 2, 10**6, 2, 2)),
        lambda net: replace(net, deadline=view(10**7)),
        lambda net: replace(net, present=view(10**4, 10**3)),
    ],
)
def test_large_arrays_in_memory_are_refused_before_they_are_copied(call):
    net = small()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="over the limit"):
            call(net)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a file was unpickled",)


def save_as_torch(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("h/data.pkl", pickle.dumps(Trap()))


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("h.npy", lambda path: np.save(path, np.array([Trap()]))),
        ("h.npz", lambda path: np.savez(path, uplink=np.array([Trap()]))),
        ("h.npy", lambda path: path.write_bytes(pickle.dumps(Trap()))),
        ("h.pt", save_as_torch),
    ],
)
def test_nothing_is_unpickled(tmp_path, name, write):
    write(tmp_path / name)
    with pytest.raises(InputError, match=r"a pickle|Python pickle|never unpickled"):
        loaded(tmp_path, f"channels: {{file: {name}, downlink: reciprocal}}")
