"""From a config to a plan, without running it."""

import numpy as np
import pytest
from support import ROOT, small

from mcc_offload import InputError
from mcc_offload.pipeline import plan_jobs
from mcc_offload.study.config.overrides import sweepable
from mcc_offload.study.rules.jobs import Jobs

STUDY = """build: [mine]
figures:
  mine:
    schemes: [joint, equal]
    sweep: {quantity: deadline, values: [0.2, 0.3]}
"""


@pytest.fixture
def plan(tmp_path):
    def make(text="{}", encoding="utf-8", **arguments):
        (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
        return plan_jobs([tmp_path / "study.yaml"], arguments).plan

    return make


def points(plan, figure="mine"):
    return [entry.point for entry in plan.entries[figure]]


@pytest.mark.parametrize("name", ["quick", "as-printed", "example"])
def test_shipped_configs_are_valid_and_keep_out_of_the_default_folders(plan, name):
    jobs = Jobs(plan((ROOT / "config" / f"{name}.yaml").read_text()))
    assert (jobs.results, jobs.figures) == (f"results/{name}", f"results/{name}/figures")


def test_figures_share_their_points(plan):
    default = plan()
    assert {name for name in points(default, "fig7") if not name.startswith("local")} < set(
        points(default, "fig6")
    )


def test_spelling_does_not_change_a_point(plan):
    clean = points(plan(STUDY + "scenario: {uplink_backhaul: 200000000.0, downlink_backhaul: 2.0e+8}"))
    spelled = STUDY.replace("0.2", "200 ms").replace("\n", "\r\n") + "scenario: {backhaul: 200 Mbps}"
    assert points(plan(spelled, "utf-16")) == clean
    assert points(plan(STUDY, scenario={"backhaul": "2E+8"}, draws="7")) == clean


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"backend": "cvxpy"},
        {"effort": "paper"},
        {"energy": "uplink"},
        {"solver": {"start_snr": "3"}},
        {"scenario": {"receive_energy": "2e-5"}},
        {"scenario": {"channels": {"cross_loss": "151"}}},
        {"scenario": {"tasks": {"redraw": "true"}}},
    ],
    ids=str,
)
def test_whatever_changes_a_result_changes_its_name(plan, change):
    assert not set(points(plan(STUDY, **change))) & set(points(plan(STUDY)))


@pytest.mark.parametrize("quantity", sweepable())
def test_every_quantity_can_be_swept(plan, quantity):
    values = {
        "min_bits": [1e4, 2e4],
        "_bits": [2e6, 3e6],
        "_cycles": [2e8, 3e8],
        "roof_height": [6, 7],
        "loss": [140, 141],
        "frequency": [1e9, 2e9],
        "distance": [100, 200],
        "spacing": [500, 600],
        "radius": [500, 600],
        "1km": [130, 140],
    }
    needs = {
        "channels.map": "channels: {map: {stations: [[0, 0]], radius: 300}}",
        "total_users": "resources: 2, channels: {cells: 1}",
        "_cycles": "tasks: {min_cycles: 1e8, max_cycles: 1e9}",
        "_output_bits": "tasks: {min_output_bits: 1e5, max_output_bits: 1e7}",
        "_deadline": "tasks: {min_deadline: 1, max_deadline: 2}",
    }
    grid = next((grid for word, grid in values.items() if quantity.endswith(word)), [1, 2])
    keys = ", ".join(["weight: 1", *(keys for word, keys in needs.items() if word in quantity)])
    text = (
        STUDY.replace("deadline", quantity)
        .replace("[0.2, 0.3]", str(grid))
        .replace("joint, equal", "offload" if quantity in ("latency_price", "idle_power") else "weighted")
    )
    expected = [5.5e5, 1.1e6] if quantity == "tasks.scale" else grid
    assert [entry.x for entry in plan(text + f"scenario: {{{keys}}}").entries["mine"]] == expected


def test_a_later_layer_wins_over_a_shorthand(plan):
    made = plan(
        STUDY.replace("[joint, equal]", "[{problem: joint, scenario: {uplink_backhaul: 5}}]")
        + "scenario: {backhaul: 7}"
    )
    recipe = made.points.by_name[points(made)[0]]["recipe"]
    assert (recipe["uplink_backhaul"], recipe["downlink_backhaul"]) == (5, 7)


def test_channel_files_are_named_by_content_and_lie_beside_their_config(plan, tmp_path):
    names = []
    for draw in (0, 1, 0):
        np.savez(tmp_path / "h.npz", uplink=small(draw).uplink, downlink=small(draw).downlink)
        names.append(points(plan(STUDY + "scenario: {channels: h.npz}", draws=1)))
    assert names[0] == names[2] != names[1]
    with pytest.raises(InputError, match=r"draws: 100 are asked for, but .*h\.npz holds 1"):
        plan(STUDY + "scenario: {channels: h.npz}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("build", "biuld", "biuld: unknown key; did you mean 'build'"),
        ("[mine]", "[mien]", "build.0: 'mien' is unknown; did you mean 'mine'"),
        ("build: [mine]", "draws: 1\ndraws: 2", "draws: given twice"),
        ("build: [mine]", "draws: -3", "draws: .* 1"),
        ("build: [mine]", "draws: 100000\nbatch_size: 1", "batch_size: .* limit"),
        ("build: [mine]", "scenario: {backhaul: 3 s}", "scenario.backhaul: .* bit/s"),
        ("build: [mine]", "solver: {first_step: 2}", "solver.first_step: "),
        ("joint,", "jiont,", "figures.mine.schemes.0.problem: .* did you mean 'joint'"),
        ("joint,", "equal,", "figures.mine: schemes: two have the same name"),
        ("joint,", "weighted,", "figures.mine: weight: weighted needs one"),
        ("joint,", "exhaustive,", "figures.mine: .* use schedule"),
        ("joint,", "{problem: joint, label: ' a'},", "figures.mine.schemes.0.label: .* visible character"),
        ("joint,", "{problem: joint, scenario: {cycles: [1, 2]}},", "figures.mine: cycles: expected"),
        ("deadline", "dedline", "figures.mine.sweep.quantity: .* did you mean 'deadline'"),
        ("0.3]", "'0,3']", "figures.mine.sweep.values.1.deadline: the comma"),
        ("0.3]", "200 ms]", "figures.mine.sweep.values.1: 0.2 is given twice"),
        ("0.3]", ".nan]", "figures.mine.sweep.values.1.deadline: .* finite"),
        ("mine", "claims", "figures.claims: the name 'claims' is taken"),
        ("  mine", "  a;b", "figures.a;b: "),
    ],
)
def test_bad_configs_name_file_key_and_cause(plan, old, new, message):
    with pytest.raises(InputError, match=rf"study\.yaml: {message}"):
        plan(STUDY.replace(old, new))


def test_the_effort_paper_is_refused_where_our_solver_would_run_under_offload(plan, tmp_path):
    with pytest.raises(InputError, match=r"study\.yaml: figures.mine: effort: the paper has no algorithm"):
        plan(STUDY.replace("joint", "greedy") + "effort: paper\n")
    (tmp_path / "mine.py").write_text("def idle(scenario):\n    return None\n")
    own = STUDY.replace("joint, equal", "{function: 'mine.py:idle', solves: offload}")
    assert len(points(plan(own + "effort: paper\n"))) == 2


def test_a_bad_argument_is_blamed_on_the_command_line(plan):
    with pytest.raises(InputError, match=r"^--config: draws: "):
        plan(draws="many")


def test_a_title_may_hold_any_text_on_one_line(plan):
    title = "Débit à 10\N{NO-BREAK SPACE}MHz"
    assert plan(f"{STUDY}    title: {title}\n").figures["mine"].title == title
    with pytest.raises(InputError, match="one line"):
        plan(STUDY + '    title: "two\\nlines"\n')


def test_every_table_of_the_paper_has_a_job_also_where_no_figure_draws_it():
    jobs = plan_jobs()
    assert jobs.plan.entries.keys() - jobs.plan.figures.keys()
    assert all(jobs.aggregate(name).outputs == [jobs.table(name)] for name in jobs.plan.entries)
