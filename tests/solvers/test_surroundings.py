"""Solving among faults of the machine. A tiny function stands in for the kernel, which is slow to compile."""

import importlib
import io
import itertools
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import numba
import pytest

from mcc_offload import progress
from mcc_offload.solvers.native import compilation

TINY = """
from mcc_offload.solvers import jit
from mcc_offload.solvers.native.compilation import entry_point

@entry_point(jit, one_signature={one_signature})
def triple(x):
    return 3 * x

def report():
    return triple(14), "loaded" if triple.__wrapped__.stats.cache_hits else "compiled"
"""
COMPILED, LOADED = (42, "compiled"), (42, "loaded")


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    compilation._say_once.cache_clear()
    (tmp_path / "tiny.py").write_text(TINY.format(one_signature=True))
    yield tmp_path / "tiny.py"
    sys.modules.pop("tiny", None)


def imported():
    sys.modules.pop("tiny", None)
    return importlib.import_module("tiny")


def started(tiny, before="", **environment):
    command = [sys.executable, "-B", "-c", f"{before}\nimport tiny; print(*tiny.report())"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=tiny.parent, env=os.environ | environment, text=True, **pipes)


def cached(tiny, pattern):
    return sorted(tiny.parent.glob(f"__pycache__/{pattern}"))


def remedies(text):
    return [line for line in text.splitlines() if "Set NUMBA_CACHE_DIR" in line]


def with_a_hole(data):
    """In the data file this hits the machine code, and leaves the pickle around it readable."""
    at = max(data.find(b"\x7fELF"), 0) + 64
    return data[:at] + bytes(256) + data[at + 256 :]


DAMAGES = {
    "cut": lambda data: data[: len(data) // 2],
    "empty": lambda data: b"",
    "garbage": lambda data: data[::-1],
    "hole": with_a_hole,
}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_and_mended(tiny, pattern, damage):
    assert imported().report() == COMPILED
    (file,) = cached(tiny, pattern)
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert [imported().report(), imported().report()] == [COMPILED, LOADED]


def test_compiling_says_how_far_it_is_and_what_to_expect_at_this_machines_pace(tiny, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0.001)
    clock = itertools.count(step=10)  # so the first part takes twice its 5 s
    monkeypatch.setattr(compilation, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    tiny.write_text(tiny.read_text() + "@entry_point(jit, seconds=40)\ndef halve(x):\n    return x / 2")
    module = imported()
    assert (module.triple(1), module.halve(1)) == (3, 0.5)
    first, *later = capsys.readouterr().err.splitlines()
    assert "about 45 s" in first
    assert later[0].startswith("Compiling part 1 of 2: about 5 s expected")
    assert later[-1].startswith("Compiling part 2 of 2: about 80 s expected")
    assert imported().halve(1) == 0.5
    assert capsys.readouterr().err == ""


def test_on_a_terminal_compiling_takes_the_place_of_the_solves_line(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(progress, "_REFRESH_SECONDS", 0.01)
    with (
        progress.showing_progress("Solving", lambda: "0 descents"),
        progress.showing_progress("Compiling", lambda: "a part", urgent=True),
    ):
        before = screen.getvalue().count("\r")
        while screen.getvalue().count("\r") < before + 2:
            time.sleep(0.001)
        assert screen.getvalue().split("\r")[-2].startswith("Compiling: a part")


def test_each_signature_is_cached(tiny):
    tiny.write_text(TINY.format(one_signature=False))
    for misses in (2, 0):
        triple = imported().triple
        assert (triple(1), triple(0.5), len(triple.__wrapped__.stats.cache_misses)) == (3, 1.5, misses)


def test_with_no_folder_to_write_to_one_line_gives_a_remedy_that_works(tiny, monkeypatch, capsys):
    blocked = tiny.with_name("__pycache__")
    blocked.touch()  # unlike a missing permission, a file in the way stops root too
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked))
    assert [imported().report(), imported().report()] == [COMPILED, COMPILED]
    assert len(remedies(capsys.readouterr().err)) == 1
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tiny.with_name("elsewhere")))
    assert [imported().report(), imported().report()] == [COMPILED, LOADED]


def test_a_file_that_can_be_neither_read_nor_removed_is_left_out(tiny, capsys):
    imported().report()
    (index,) = cached(tiny, "*.nbi")
    index.unlink()
    index.mkdir()
    assert imported().report() == COMPILED
    assert str(index.parent) in remedies(capsys.readouterr().err)[0]


@pytest.mark.parametrize(("room", "indexes"), [(0, 0), (4000, 1)])
def test_a_full_disk_stops_nothing_and_leaves_no_harm(tiny, room, indexes):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    out, err = started(tiny, limit).communicate()
    assert out == "42 compiled\n", err
    assert len(remedies(err)) == 1
    assert (len(cached(tiny, "*.nbi")), cached(tiny, "*.nbc")) == (indexes, [])
    assert [imported().report(), imported().report()] == [COMPILED, LOADED]


def test_unlike_processors_write_at_once_and_share_no_file(tiny):
    other = started(tiny, NUMBA_CPU_NAME="generic")
    assert imported().report() == COMPILED
    assert other.communicate()[0] == "42 compiled\n"
    assert (len(cached(tiny, "*.nbi")), len(cached(tiny, "*.1.nbc"))) == (2, 2)
    assert imported().report() == LOADED
    assert started(tiny, NUMBA_CPU_NAME="generic").communicate()[0] == "42 loaded\n"


# The standard library's own modules choose by the platform, and so may go on importing these.
WITHOUT_POSIX = """
import builtins, os, signal, sys
def guarded(name, scope=None, *rest, real=builtins.__import__, **options):
    importer = (scope or {}).get("__name__", "").partition(".")[0]
    posix = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}
    if name in posix and importer not in sys.stdlib_module_names:
        raise ModuleNotFoundError(name)
    return real(name, scope, *rest, **options)
builtins.__import__ = guarded
del os.fork, os.killpg, os.setsid, os.sched_getaffinity, signal.SIGKILL, signal.SIGHUP, signal.SIGALRM
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it takes away what Linux has")
def test_the_library_and_the_command_solve_without_posix_modules(tmp_path):
    (tmp_path / "scenario.yaml").write_text("channels: {cells: 2, users: 1}")
    program = WITHOUT_POSIX + (
        "import mcc_offload as m; print(m.solve(m.load_scenario('scenario.yaml')).status)\n"
        "from mcc_offload.cli import app; app(['solve', 'scenario.yaml', '--save', 'solution.json'])"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("converged")
    assert (tmp_path / "solution.json").exists()
