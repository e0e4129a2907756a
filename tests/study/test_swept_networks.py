"""Studies of a total of users, maps, fading by resource, a total bandwidth and scaled tasks."""

import numpy as np
import pytest
import yaml

from mcc_offload import InputError, load_scenario, make_scenario
from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.plan.figure_spec import design_of
from mcc_offload.study.solve.channels import write_channels
from mcc_offload.study.solve.records import scenarios

RADIO = {"uplink_power": "20 dBm", "output_bits": 0, "resources": 2}
CELLS = {"cells": 2, "users": 2, "antennas": 1, "hexagonal": {}}


@pytest.fixture
def plan(tmp_path):
    def make(scenario, quantity, values, problem="offload", **top):
        figure = {"schemes": [problem], "sweep": {"quantity": quantity, "values": values}}
        study = {"paper": False, "draws": 3, "scenario": RADIO | scenario, "figures": {"mine": figure}} | top
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
        return plan_jobs(arguments={"study": str(tmp_path / "study.yaml"), "paper": False}).plan

    return make


def cached(plan, folder):
    """Each point's third draw, as a job reads it from the stored channels."""
    for entry in plan.entries["mine"]:
        point = plan.points.by_name[entry.point]
        write_channels(plan.points.channels[point["channels"]].source, "0-3", str(folder / "0-3.npz"))
        yield dict(scenarios(point, folder / "0-3.npz"))[2]


def test_a_study_solves_what_make_scenario_builds_from_files_beside_it(plan, tmp_path):
    (tmp_path / "sites.csv").write_text("name,Longitude,LATITUDE\na,144.96,-37.81\nb,144.96,-37.812\n")
    rows = [f"{-37.81 - user / 1e4},{144.961}" for user in range(9)]
    (tmp_path / "users.csv").write_text("\n".join(["latitude,longitude", *rows]))
    channels = {
        "antennas": 1,
        "fading": "by-resource",
        "map": {"stations": "sites.csv", "users": "users.csv"},
    }
    keys = {"total_bandwidth": "20 MHz", "max_clock": [1e9 + user for user in range(9)]}
    made = plan(keys | {"channels": channels, "tasks": {"redraw": True}}, "channels.total_users", [3, 8])
    for users, found in zip((3, 8), cached(made, tmp_path), strict=True):
        one = {"channels": channels | {"total_users": users, "draw": 2}, "tasks": {"draw": 2}}
        (tmp_path / "one.yaml").write_text(yaml.safe_dump(RADIO | keys | one))
        for field, expected in vars(load_scenario(tmp_path / "one.yaml")).items():
            assert np.array_equal(getattr(found, field), expected), field
        assert found.sites_are_real and found.uplink_fading.shape[3] == 2
        assert np.ptp(found.station_positions[:, 1]) == pytest.approx(40_030_000 * 0.002 / 360, rel=1e-3)
    before = made.entries["mine"][0].point
    (tmp_path / "users.csv").write_text("\n".join(["latitude,longitude", *rows[::-1]]))
    again = plan(keys | {"channels": channels, "tasks": {"redraw": True}}, "channels.total_users", [3, 8])
    assert again.entries["mine"][0].point != before


def test_a_sweep_gives_the_resources_that_a_total_needs(plan, tmp_path):
    channels = {"cells": 2, "total_users": 5, "antennas": 1, "hexagonal": {}, "fading": "by-resource"}
    keys = {"channels": channels, "resources": None, "total_bandwidth": "20 MHz"}
    one, four = cached(plan(keys, "resources", [1, 4]), tmp_path)
    assert (one.uplink_bandwidth, four.uplink_bandwidth) == (20e6, 5e6)
    assert np.array_equal(one.uplink_fading, four.uplink_fading[:, :, :, :1])


@pytest.mark.parametrize(
    ("base", "quantity", "value", "read"),
    [
        ({}, "channels.total_users", 3, lambda net: net.is_present.sum()),
        ({"bandwidth": 1e6}, "total_bandwidth", 8e6, lambda net: 2 * net.downlink_bandwidth),
        ({"total_bandwidth": 1e6}, "bandwidth", 8e6, lambda net: net.downlink_bandwidth),
        ({"tasks": {"min_cycles": 1e8, "max_cycles": 2e8}}, "cycles", 5e8, lambda net: net.cycles.min()),
    ],
)
def test_a_sweep_wins_over_another_way_of_saying_the_same(plan, tmp_path, base, quantity, value, read):
    (found,) = cached(plan({"channels": CELLS} | base, quantity, [value]), tmp_path)
    assert read(found) == value


@pytest.mark.parametrize(
    "tasks", [{"tasks": {"min_bits": 1e6, "max_bits": 3e6}}, {"input_bits": [1e6, 1e6, 4e6, 9e9]}]
)
def test_a_sweep_of_scale_is_drawn_against_the_mean_input_size(plan, tasks):
    made = plan({"channels": {"total_users": 3, "antennas": 1}} | tasks, "tasks.scale", [0.5, 1.1, 2])
    assert [entry.x for entry in made.entries["mine"]] == [1e6, 2.2e6, 4e6]
    axis = design_of("mine", made.figures["mine"], made.entries["mine"], [])["axes"]["(sweep)"]
    assert (axis["name"], axis["unit"], axis["size"]) == ("Mean input size", "Mbit", 1e6)


def test_a_problem_that_would_use_more_than_the_total_bandwidth_is_refused(plan):
    with pytest.raises(InputError, match="total_bandwidth: is divided among 1 resources, but joint"):
        plan({"channels": CELLS, "total_bandwidth": "20 MHz"}, "resources", [1], "joint")


def test_a_batch_of_too_much_fading_is_refused(plan):
    keys = {"channels": {"cells": 20, "total_users": 200, "antennas": 1, "fading": "by-resource"}}
    assert make_scenario(**RADIO | keys).uplink_fading.nbytes == 128_000
    with pytest.raises(InputError, match=r"batch_size: .* 1.28 GB"):
        plan(keys, "resources", [2], draws=5000, batch_size=5000)
    plan(keys, "resources", [2], draws=5000, batch_size=1000)
