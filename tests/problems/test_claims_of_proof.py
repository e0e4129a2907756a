"""Nothing feasible is called infeasible, and no bound is above it, from 0 dB to the limit of 130 dB."""

import numpy as np
import pytest
from planted import planted, planted_faults
from support import DATA

import mcc_offload
from mcc_offload import price_choices, solve
from mcc_offload.solvers.backend import Run
from mcc_offload.solvers.solver import Search, Solver


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("false-proof", 0.007715176), ("false-proof-one-user", 9.726084e-5), ("false-infeasible", 0.02272953)],
)
def test_networks_at_a_very_high_snr(name, optimum):
    found = solve(mcc_offload.load_scenario(DATA / "faults" / name / "network.yaml"), "offload", "best")
    assert found.objective == pytest.approx(optimum, rel=2e-6)
    assert found.measures["proved"]


@pytest.mark.parametrize("problem", ["offload", "joint"])
@pytest.mark.parametrize("snr_db", [0, 50, 100, 130])
def test_a_planted_allocation_is_never_ruled_out(problem, snr_db):
    assert {seed: found for seed in range(12) if (found := planted_faults(seed, problem, snr_db))} == {}


def test_a_search_that_stalls_proves_nothing(monkeypatch):
    def stalled(solver, backend, guess, nearby=False):
        rows = backend.program.rows
        stuck = Run(np.append(guess, 2.0), [3.0], "converged", np.ones(rows))
        monkeypatch.setattr(backend, "descend", lambda *_, **__: stuck, raising=False)
        return Search(guess, 3.0, False, (backend, stuck))

    case = next(one for seed in range(99) if (one := planted(seed, "offload", 110)).scenario.output_bits.any()
                and one.scenario.uplink.shape[-1] == 1 and not one.scenario.max_clock)  # fmt: skip
    monkeypatch.setattr(Solver, "find_feasible", stalled)
    found = solve(case.scenario, "offload", "best")
    assert found.status != "infeasible"
    assert (found.lower_bound or 0) <= case.objective
    with pytest.warns(UserWarning, match="the solver failed"):
        assert np.isnan(price_choices(case.scenario, case.station, case.resource, case.in_cloud))
