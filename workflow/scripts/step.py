"""Usage: step.py MODULE.FUNCTION OUTPUT... < ARGUMENTS.json

Snakemake's `script:` would add a second to each job, and would rerun jobs when this file is touched.
"""

import gc
import json
import os
import sys
from importlib import import_module
from pathlib import Path

# The package beside this workflow, whose source the plan has hashed, even if another one is installed.
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "src"))

gc.set_threshold(50_000)  # the default spends a tenth of a short job collecting during imports
name, *outputs = sys.argv[1:]
module, _, function = name.rpartition(".")
getattr(import_module(f"mcc_offload.{module}"), function)(
    outputs[0] if len(outputs) == 1 else outputs, **json.load(sys.stdin)
)
sys.stdout.flush()
os._exit(0)  # tearing down Numba's modules would take longer than many a job
