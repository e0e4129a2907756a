"""The package's layers, and the hashes of its code."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numba
from support import ROOT

from mcc_offload.fingerprint import code_fingerprint


def test_imports_run_one_way():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_code_is_hashed_by_its_meaning(tmp_path):
    def hashed(text):
        (tmp_path / "code.py").write_text(text)
        return code_fingerprint(tmp_path / "code.py", tmp_path, None)

    plain = hashed("def f(x):\n    return [x, 1]\n")
    assert hashed('"""About."""\ndef f(\n  x,\n):  # why\n  "How."\n  return [(x), 0x1]') == plain
    others = ("[x, 1.0]", "[x, True]", "[x, '1']", "(x, 1)", "[[x], 1]", "[x, None]", "[x]", "[1, x]")
    assert len({plain, *(hashed(f"def f(x):\n    return {other}\n") for other in others)}) == len(others) + 1


def test_an_index_of_numba_that_names_a_moved_module_is_never_read(tmp_path):
    program = (
        "from mcc_offload.solvers.native.entry import run; "
        "cache = run.__wrapped__._cache._cache_file; "
        "print(cache._index_path); cache._load_index()"
    )

    def index_path(extra=""):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return Path(
            subprocess.check_output(
                [sys.executable, "-c", extra + program], env=environment, text=True
            ).strip()
        )

    earlier = index_path("import mcc_offload.fingerprint as f; f.code_fingerprint = lambda file: 'earlier'; ")
    earlier.write_bytes(pickle.dumps(numba.__version__) + b"cmoved_module\nLayout\n.")
    assert index_path() != earlier
