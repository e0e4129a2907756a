"""The check of submitted records, and the records in benchmarks/records."""

from dataclasses import replace

import checker
import pytest
from seats_checker import seat_faults
from support import ROOT

from mcc_offload import load_solution, load_suite, save_solution, solve
from mcc_offload.bench.scores import RECORD_GAP
from mcc_offload.bench.suite import judged_answers


def faults(path, load=load_suite):
    """Why a file, named SUITE-DRAW-HASH.json, is no record."""
    name, draw, _ = path.stem.rsplit("-", 2)
    suite, allocation = load(name), load_solution(path).allocation
    at = suite.draws.index(int(draw))
    priced = judged_answers(suite, [allocation if one == int(draw) else None for one in suite.draws])[
        at
    ].solution
    if not priced.feasible:
        return [priced.message]
    if (gap := 100 * (priced.objective / suite.best_known[at] - 1)) >= RECORD_GAP:
        return [f"its gap is {gap:.3f}%"]
    check = seat_faults if suite.problem == "offload" else checker.faults
    return check(suite.scenarios[at], replace(priced, problem=suite.problem))


def test_the_submitted_records_hold():
    folder = ROOT / "benchmarks" / "records"
    for path in folder.glob("*.json"):
        assert (path.name, faults(path)) == (path.name, [])
        assert path.name in (folder / "README.md").read_text()


@pytest.mark.parametrize(
    ("frozen_at", "shares", "fault"),
    [(1.1, 1, None), (1, 1, "its gap is"), (1.1, 2, "exceeds cloud_capacity")],
)
def test_only_a_feasible_and_better_allocation_is_a_record(frozen_at, shares, fault, tmp_path):
    suite = load_suite("small")
    suite.best_known[:] *= frozen_at
    best = replace(suite.best[3], cloud_share=shares * suite.best[3].cloud_share)
    claimed = replace(solve(suite.scenarios[3]), allocation=best, objective=0.0)
    save_solution(claimed, path := tmp_path / f"small-v1-{suite.draws[3]}-0.json")
    found = faults(path, lambda _: suite)
    assert fault in found[0] if fault else not found
