"""Axes, bars and distributions, from a study's keys to the drawn figure."""

import csv
import shutil
import subprocess
from pathlib import Path

import in_process
import numpy as np
import pytest
from matplotlib.collections import PolyCollection

from mcc_offload import InputError, Results
from mcc_offload.errors import InputWarning
from mcc_offload.io import fonts
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots.design import Design
from mcc_offload.plots.drawing import Drawing
from mcc_offload.plots.render import render

PHONES = {"uplink_power": "23 dBm", "downlink_power": "30 dBm", "receive_energy": "0.1 W"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("shared by the tests")


@pytest.fixture(autouse=True)
def _in_it(folder, monkeypatch):
    monkeypatch.chdir(folder)


def planned(quantity="deadline", values=("60 ms", "100 ms"), **keys):
    figure = {
        "schemes": ["joint", "equal"],
        "sweep": values and {"quantity": quantity, "values": list(values)},
    }
    scenario = {"channels": {"cells": 2, "users": 2, "direct_loss": 110, "cross_loss": 120}} | PHONES
    return plan_jobs(
        arguments={"paper": False, "draws": 3, "scenario": scenario, "figures": {"f": figure | keys}}
    )


def drawn(*arguments, **keys):
    jobs = planned(*arguments, **keys)
    table, look = in_process.table(jobs, "f"), jobs.render("f").arguments["look"]
    return table, Drawing(table, Design.from_dict(look["design"]), look["kind"], look["pairs"]).main().axes[0]


@pytest.mark.parametrize(
    ("quantity", "values", "keys", "label", "shown"),
    [
        ("deadline", ["60 ms", "100 ms"], {}, "Deadline (ms)", [60, 100]),
        ("deadline", ["60 ms", "100 ms"], {"x": {"label": "T", "unit": "s"}}, "T (s)", [0.06, 0.1]),
        ("arrival_rate", [1, 2], {"x": {"unit": "1/s"}}, "Arrival rate (1/s)", [1, 2]),
        ("uplink_power", ["20 dBm", "30 dBm"], {}, "Uplink power (dBm)", [20, 30]),
        ("uplink_power", ["20 dBm", "30 dBm"], {"x": {"unit": "mW"}}, "Uplink power (mW)", [100, 1000]),
    ],
)
def test_the_x_axis_has_the_unit_of_the_values(quantity, values, keys, label, shown):
    _, axes = drawn(quantity, values, **keys)
    assert (axes.get_xlabel(), list(axes.lines[0].get_xdata())) == (label, pytest.approx(shown))


def test_small_energies_get_a_prefix_and_limits_may_have_units():
    table, axes = drawn()
    means = table[table["scheme"] == "joint"].groupby("x")["energy"].mean()
    assert axes.get_ylabel() == "Total energy (mJ)"
    assert list(axes.lines[0].get_ydata()) == pytest.approx(1e3 * means)
    axes = drawn(y={"unit": "uJ", "scale": "log", "limits": ["1 mJ", 5000]})[1]
    assert (axes.get_yscale(), axes.get_ylim()) == ("log", pytest.approx((1000, 5000)))


def test_ticks_are_whole_counts_or_the_one_value():
    axes = drawn("channels.users", [1, 2])[1]
    assert axes.get_xlabel() == "Users in each cell"
    assert all(tick == round(tick) for tick in axes.get_xticks())
    assert list(drawn(values=["100 ms"])[1].get_xticks()) == [100]


def test_bands_that_would_merge_become_error_bars_and_can_be_left_out():
    def intervals(**keys):
        axes = drawn(**keys)[1]
        return sum(isinstance(one, PolyCollection) for one in axes.collections), len(axes.containers)

    assert [intervals(schemes=["joint"]), intervals(), intervals(bands=False)] == [(1, 0), (0, 2), (0, 0)]


def test_a_bar_is_a_mean():
    table, axes = drawn(values=None, kind="bars")
    means = table.groupby("scheme", sort=False)["energy"].mean()
    assert [bar.get_height() for bar in axes.patches] == pytest.approx(1e3 * means)


def test_a_distribution_steps_through_every_user():
    table, axes = drawn(values=None, kind="cdf", show=["user_energy"], x={"unit": "J"})
    users = np.sort(np.concatenate(table.loc[table["scheme"] == "joint", "user_energy"].tolist()))
    values, shares = axes.lines[0].get_data()
    assert (list(values[1:-1]), list(shares[1:-1])) == (
        pytest.approx(users),
        pytest.approx(np.arange(1, 13) / 12),
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"x": {"unit": "dBm"}}, r"figures\.f: x\.unit"),
        ({"y": {"unit": "ms"}}, r"figures\.f: y\.unit"),
        ({"y": {"limits": [2, 1]}}, r"y\.limits: the first must be under"),
        ({"show": ["user_energy"]}, "needs `kind: cdf`"),
    ],
)
def test_a_bad_axis_is_refused_before_any_work(keys, message):
    with pytest.raises(InputError, match=message):
        planned(**keys)


def test_arrays_stack_a_schemes_rows():
    table, _ = drawn(values=["1 ms", "100 ms"])
    arrays, rows = Results().arrays("f", "joint"), table[table["scheme"] == "joint"]
    scenario, solution = Results().draw(rows.iloc[-1])
    assert arrays["feasible"].tolist() == [False] * 3 + [True] * 3
    assert np.array_equal(arrays["uplink"][-1], scenario.uplink)
    assert np.array_equal(arrays["cloud_share"][-1], solution.allocation.cloud_share)
    assert np.isnan(arrays["uplink_covariance"][:3]).all()


def test_any_label_stays_text_in_every_file():
    labels = ["=1+1", "_ε-greedy & <b>"]
    jobs = planned(
        panels={labels[0]: {}}, schemes=[{"problem": "joint", "label": labels[1]}], title="</script> 5%"
    )
    in_process.table(jobs, "f")
    render(Path(jobs.table("f")), jobs.render("f").arguments["look"], jobs.figure_files("f")._asdict())
    assert {row["panel"] for row in csv.DictReader(Path("figures/f.csv").read_text().splitlines())} == {
        "'=1+1"
    }
    assert [text.get_text() for text in Results().plot("f").legends[0].get_texts()] == labels[1:]
    if shutil.which("pdflatex"):
        Path("page.tex").write_text(r"\documentclass{article}\begin{document}\input{figures/f}\end{document}")
        subprocess.run(["pdflatex", "-halt-on-error", "page"], check=True, capture_output=True)


def test_letters_that_cannot_be_printed_draw_warnings(monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    fonts.fallback_for.cache_clear()
    with pytest.warns(InputWarning) as caught:
        planned(schemes=[{"problem": "joint", "label": "联合"}])
    fonts.fallback_for.cache_clear()
    said = " ".join(str(one.message) for one in caught)
    assert "no installed font has 联合" in said
    assert "needs XeLaTeX" in said
