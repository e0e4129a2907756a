"""Uses what release 0.3.0 added to the public API. That release printed program.json."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import mcc_offload as mcc

here = Path(sys.argv[0]).parent
net = mcc.load_scenario(here / "scenario.yaml")
stored = mcc.load_solution(here / "solution.json")
copy = mcc.Solution(*list(vars(stored).values())[:26])
numbers = [*mcc.evaluate(net, stored.allocation).energy, copy.objective, len(copy.objective_unit)]
numbers += stored.allocation.uplink_resource.ravel().tolist()
numbers += [mcc.solve(net, problem).objective for problem in ("assign", "fastest", "distributed")]
numbers += [mcc.solve(net, "hybrid", method="water-filling").objective]
numbers += [mcc.solve(replace(net, arrival_rate=1.0)).latency["waiting"].sum()]
results = mcc.Results(here / "results")
arrays = results.arrays("mine", "nearest")
numbers += [arrays["objective"].sum(), arrays["cloud_share"].max(), len(results.plot("mine").axes)]
numbers += [results.table("mine")["distance"].count().item()]
print(json.dumps(numbers))
