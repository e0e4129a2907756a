"""`offload` through the command, its files, and a study."""

import csv
import sys
from pathlib import Path

import in_process
import pytest
import yaml
from scipy.io import loadmat
from support import ROOT, run

import mcc_offload
from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.tables.curves import sweep_curves


@pytest.fixture(autouse=True)
def _with_the_templates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(sys, "dont_write_bytecode", sys.dont_write_bytecode)
    assert run("init", "--offload").exit_code == 0


def test_the_scenario_solves_as_it_is_and_every_export_has_the_stations():
    files = ["--save", "a.csv", "--save", "a.mat", "--save", "a.json", "--plot", "a.png"]
    done = run("solve", "scenario.yaml", "--problem", "offload", "--effort", "best", *files)
    assert (done.exit_code, done.stderr) == (0, "")
    assert "The optimum is proved." in done.stdout
    station = mcc_offload.load_solution("a.json").allocation.station
    assert station.min() == -1 < station.max()
    assert [
        int(row["station"]) for row in csv.DictReader(Path("a.csv").read_text().splitlines())
    ] == station.ravel().tolist()
    assert loadmat("a.mat", simplify_cells=True)["allocation"]["station"].tolist() == station.tolist()
    assert "deadline: none" in run("check", "scenario.yaml").stdout


def test_the_picture_puts_each_user_on_its_seat():
    scenario = mcc_offload.load_scenario("scenario.yaml")
    found = mcc_offload.solve(scenario, "offload")
    (chart,) = (
        axes for axes in mcc_offload.plot_solution(scenario, found).axes if axes.get_xlabel() == "Resource"
    )
    seats = zip(found.allocation.uplink_resource.flat, found.allocation.station.flat, strict=True)
    assert {text.get_text(): text.get_position() for text in chart.texts} == {
        str(user): seat for user, seat in enumerate(seats) if seat[1] >= 0
    }


def test_make_offload_builds_the_same_five_figures_from_more_draws():
    ours, theirs = (
        yaml.safe_load(Path(file).read_text()) for file in ("study.yaml", ROOT / "config/offload.yaml")
    )
    assert len(ours["figures"]) == 5 and ours["figures"].items() <= theirs["figures"].items()
    assert ours["scenario"] == theirs["scenario"] and ours["draws"] < theirs["draws"]


def test_init_overwrites_nothing():
    Path("scenario.yaml").unlink()
    assert run("init", "--offload").exit_code == 2
    assert not Path("scenario.yaml").exists()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("latency_price", -1),
        ("latency_price", "3 Hz"),
        ("latency_price", 0),
        ("min_clock", "2 GHz"),
        ("resources", 0),
        ("resources", 1.5),
        ("resources", 10**9),
        ("deadline", "never"),
        ("cloud_capacity", -1),
    ],
)
def test_a_bad_value_exits_with_2_and_names_its_key(key, value):
    Path("bad.yaml").write_text(yaml.dump(yaml.safe_load(Path("scenario.yaml").read_text()) | {key: value}))
    done = run("solve", "bad.yaml", "--problem", "offload")
    assert done.exit_code == 2
    assert key in done.stderr


@pytest.mark.parametrize(("users", "problem", "most"), [(300, "offload", 1000), (100, "exchange", 300)])
def test_too_many_users_are_refused(users, problem, most):
    Path("big.yaml").write_text(f"channels: {{cells: 4, users: {users}, antennas: 1}}")
    done = run("solve", "big.yaml", "--problem", problem)
    assert done.exit_code == 2
    assert f"at most {most} users" in done.stderr


def test_the_study_runs_with_the_scheme_in_its_comment():
    text = Path("study.yaml").read_text()
    code = [line.partition("#")[2][3:] for line in text.splitlines() if line.lstrip().startswith("#   ")]
    Path("mine.py").write_text("\n".join(code))
    Path("study.yaml").write_text(
        text.replace("# - {function", "- {function").replace("[4, 8, 12, 16, 20]", "[8]")
    )
    jobs = plan_jobs([Path("study.yaml")], {"paper": False, "draws": 2})
    assert all(figure.schemes[-1].function for figure in jobs.plan.figures.values())
    table = in_process.table(jobs, "users")
    objective = table.pivot(index="draw", columns="scheme", values="objective")
    assert table["feasible"].all()
    assert table.loc[table["scheme"] == "optimum", "proved"].all()
    assert table.loc[table["scheme"] == "local_search", "proved"].isna().all()  # its solve proved less
    assert set(table.loc[table["scheme"] == "local_search", "trace"].map(len)) == {30}
    assert objective.ge(objective["optimum"] * (1 - 1e-6), axis=0).all(axis=None)
    assert table["mean_user_latency"].tolist() == pytest.approx(
        [sum(row) / 8 for row in table["user_latency"]]
    )
    assert table["objective"].tolist() == pytest.approx(
        table["energy"] + 1.25 * 8 * table["mean_user_latency"]
    )
    curves = sweep_curves(table, ["excess_objective"], [("local_search", "optimum")])
    excess = curves.loc[curves["measure"] == "excess_objective", "mean"].item()
    assert excess == pytest.approx(100 * (objective["local_search"].mean() / objective["optimum"].mean() - 1))
    arrays = mcc_offload.Results().arrays("users", "optimum")
    assert arrays["station"].shape == (2, 4, 2)
    assert arrays["resources"].tolist() == [3, 3]
