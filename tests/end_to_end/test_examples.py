"""The Python examples run, with only a few steps of training. `make test-release` installs what they need."""

import math
import re
import subprocess
import sys

import pytest
from support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize(("name", "steps", "most"), [("graph_network", 5, 30), ("masked_ppo", 1, math.inf)])
def test_an_example_ends_with_its_score(name, steps, most, tmp_path):
    command = [sys.executable, ROOT / "examples" / f"{name}.py", "--steps", str(steps)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    score = re.fullmatch(r"\S+: (\S+)% above the best known, with 0% outage", done.stdout.splitlines()[-1])
    assert 0 < float(score[1]) < most
