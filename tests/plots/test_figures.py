"""The main figure and the LaTeX table, from made-up tables."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from made_up import FADING, rows
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

from mcc_offload import InputError
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots import publication
from mcc_offload.plots.design import Design, looks_by_name
from mcc_offload.plots.diagnostics import diagnose_sweep
from mcc_offload.plots.drawing import Drawing
from mcc_offload.plots.latex import curves_table
from mcc_offload.plots.scales import scale_gaps
from mcc_offload.plots.style import print_theme, save_figure
from mcc_offload.study.config.measures import Mark
from mcc_offload.study.tables.curves import sweep_curves

LABEL = r"A 50% $x_1^2$ & \input{a} #1 ~ <b> -- λ ≥ é"
plot_sweep = print_theme()(publication.plot_sweep)


def design(**keys):
    schemes = [{"problem": "joint", "label": LABEL}, "equal"]
    figure = {"schemes": schemes, "sweep": {"quantity": "deadline", "values": [1]}} | keys
    jobs = plan_jobs(arguments={"paper": False, "figures": {"own": figure}})
    return Design.from_dict(jobs.render("own").arguments["look"]["design"])


def curves(lost=0, measure="energy"):
    """At the first point `equal` loses its dearest draws."""
    first = rows("equal", 0.1, 900.0)
    first.loc[np.argsort(-FADING)[:lost], ["feasible", "energy", "status"]] = (
        False,
        np.nan,
        "no_feasible_point",
    )
    parts = [first, rows("equal", 0.2, 3.0), rows("joint", 0.1, 2.0), rows("joint", 0.2)]
    table = pd.concat(parts, ignore_index=True).eval("objective = energy").assign(offloading=2)
    return sweep_curves(table, [measure], [("equal", "joint")])


@pytest.mark.parametrize(("width", "inches"), [("column", 3.5), ("page", 7.16), (5, 5)])
def test_it_has_its_printed_size_and_embeds_its_fonts(tmp_path, width, inches):
    figure = plot_sweep(curves(), design(width=width))
    save_figure(figure, tmp_path / "own.pdf", for_print=True)
    pdf = (tmp_path / "own.pdf").read_bytes()
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(72 * inches)
    assert b"FontFile2" in pdf
    assert b"Type3" not in pdf
    assert {text.get_fontsize() for text in figure.findobj(Text) if text.get_text()} == {8}


def test_only_a_title_is_drawn():
    assert plot_sweep(curves(), design(caption="SnakemakeArguments")).get_suptitle() == ""
    assert plot_sweep(curves(), design(title="SnakemakeArguments")).get_suptitle() == "SnakemakeArguments"


@pytest.mark.parametrize(("lost", "points", "strips"), [(0, 2, 0), (4, 2, 1), (5, 1, 1)])
def test_a_mean_of_the_easy_draws_is_left_out_and_its_outage_shown(lost, points, strips):
    axes, *strip = plot_sweep(curves(lost), design()).axes
    equal = [line for line in axes.lines if line.get_linestyle() == ":"]  # error bars are lines too
    assert (len(equal[0].get_xdata()), len(strip), axes.get_ylim()[1] > 100) == (
        points,
        strips,
        points == 2,
    )
    assert [one.lines[1].get_ydata()[0] for one in strip] == pytest.approx([2.5 * lost] * strips)


def test_an_omitted_scheme_stays_in_the_table():
    assert len(plot_sweep(curves(), design(omit=["equal"])).axes[0].lines) == 1
    assert "Equal cloud and backhaul" in curves_table(curves(), design(omit=["equal"]))


def test_a_new_scheme_differs_from_the_others_in_grey_too():
    mine, *others = looks_by_name(dict.fromkeys(("mine", "joint", "equal", "equal-cloud"))).values()
    assert not {mine.linestyle, mine.marker} & {
        part for look in others for part in (look.linestyle, look.marker)
    }


def test_a_users_scheme_has_the_widest_line_and_the_largest_marker():
    problems = {"joint": "joint", "mine": "flat", "lookup": "Lookup"}
    table = pd.concat(rows(name, 0.1, problem=problem) for name, problem in problems.items())
    figure = Drawing(table, Design.usual_for(table), "sweep", ()).main()
    joint, mine, lookup = [line for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    for built_in in (joint, lookup):
        assert mine.get_linewidth() > 2 * built_in.get_linewidth()
        assert mine.get_markersize() > built_in.get_markersize()
        assert mine.get_zorder() < built_in.get_zorder()  # or it would hide them where they coincide


def test_only_error_bars_that_overlap_step_aside_and_markers_stay():
    energies = {("joint", 0.1): 1.0, ("equal", 0.1): 1.01, ("joint", 0.2): 1.0, ("equal", 0.2): 3.0}
    table = pd.concat(rows(*place, energy) for place, energy in energies.items())
    (axes,) = plot_sweep(sweep_curves(table, ["energy"]), design()).axes
    shifts = {0.1: [], 0.2: []}
    for bars in (container[2][0] for container in axes.containers):
        for low, _ in bars.get_segments():
            right, up = bars.get_transform().transform(low) - axes.transData.transform(low)
            shifts[low[0]].append(right * 72 / axes.figure.dpi)
            assert up == 0
    assert shifts == {0.1: pytest.approx([-1.2, 1.2]), 0.2: [0, 0]}
    markers = [one for one in axes.collections if isinstance(one, PathCollection)]
    assert [one.get_offsets()[:, 0].tolist() for one in markers] == [[0.1, 0.2]] * 2


@pytest.mark.parametrize("status", ["infeasible", "no_feasible_point", "solver_failure"])
def test_the_strip_has_one_name_whatever_the_cause(status):
    table = pd.concat([rows("joint", 0.1), rows("equal", 0.1, status=status)])
    assert plot_sweep(sweep_curves(table, ["energy"]), design()).axes[1].get_ylabel() == "Outage"


def test_means_of_counts_are_joined_at_the_values_that_were_solved():
    (axes,) = plot_sweep(curves(measure="offloading"), design(show=["offloading"])).axes
    assert axes.lines[0].get_path().vertices[:, 0].tolist() == [0.1, 0.2]


def test_the_outage_is_shown_once_and_a_large_loss_is_not_clipped():
    both = {"show": ["energy", "saving"], "main": ["energy", "saving"], "saving_over": "joint"}
    _, strip, saving = plot_sweep(curves(4), design(**both)).axes
    assert (strip.get_ylabel(), saving.get_yscale()) == ("Outage", "symlog")
    assert saving.get_ylim()[0] < saving.lines[0].get_ydata().min() < -1000


@pytest.mark.parametrize(("local", "name"), [(0.0, "uplink energy"), (1.0, "uplink and local energy")])
def test_an_energy_has_one_name_on_every_axis(local, name):
    table = pd.concat(
        rows(one, 0.1, counted_energy="uplink", local_energy=local) for one in ("joint", "equal")
    )
    both = {"show": ["energy", "saving"], "main": ["energy", "saving"], "saving_over": "joint"}
    figure = Drawing(table, design(**both), "sweep", [("equal", "joint")]).main()
    assert [name in " ".join(axes.get_ylabel().lower().split()) for axes in figure.axes] == [True, True]


def test_a_published_value_stands_in_the_row_of_ours():
    table = pd.concat(
        rows(name, x, energy) for name, energy in (("joint", 1), ("equal", 4)) for x in (0.1, 0.2)
    )
    marked = design()._replace(marks=[Mark("", "saving", "joint", "equal", 0.2, 50.0)])
    for pair, expected in ((("joint", "equal"), [50, 75]), (("equal", "joint"), [-100, -300])):
        found = Drawing(table, marked, "sweep", [pair]).numbers.dropna(subset="published")
        assert found[["x", "published", "mean"]].to_numpy().ravel() == pytest.approx([0.2, *expected])


def test_only_the_named_schemes_are_plotted_by_user():
    shares = {"cloud_fraction": [[0.2, 0.9]] * len(FADING), "cloud_cycles": 0.5}
    table = pd.concat(rows(name, 0.1, **shares) for name in ("joint", "equal"))
    measures = ["cloud_fraction", "cloud_cycles"]
    chosen = design(show=measures, main=measures, by_user=["equal"], note="Read this.")
    figure = Drawing(table, chosen, "sweep", ()).main()
    by_user, total = figure.axes
    assert (by_user.get_title(), len(total.lines)) == ("Equal cloud and backhaul", 2)
    assert [text.get_text() for text in by_user.get_legend().texts] == ["User 1", "User 2"]
    assert (len(figure.legends[0].texts), figure.legends[0].get_title().get_text()) == (2, "Read this.")


def test_a_large_loss_is_shown_as_a_ratio():
    axes = diagnose_sweep(curves(), design(show=["energy", "saving"], saving_over="joint")).axes[1]
    assert (axes.get_yscale(), axes.lines[1].get_ydata().tolist()) == ("log", pytest.approx([450, 3]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"width": 2}, "width: expected column"),
        ({"main": ["latency"]}, "main:"),
        ({"omit": ["eqal"]}, "omit:"),
        ({"by_user": ["equal"], "omit": ["equal"]}, "by_user:"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        design(**keys)


def test_the_table_has_the_means_and_counts_missing_draws():
    table = curves_table(curves(5), design())
    assert rf"0.2 & \raggedleft {FADING.mean():.3g} & \raggedleft {3 * FADING.mean():.3g} " in table
    assert "(35)" in table
    assert r"50\% \$x\_1\textasciicircum{}2\$ \& \textbackslash{}input\{a\} \#1" in table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_latex_compiles_the_table(tmp_path):
    table = curves_table(curves(5), design(show=["energy", "saving"], saving_over="joint"))
    (tmp_path / "page.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "page"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_a_scheme_is_drawn_by_what_it_is_and_not_by_its_name(tmp_path):
    (tmp_path / "mine.py").write_text("def mine(scenario): pass")
    schemes = [
        {"problem": "lookup", "name": "table"},
        {"function": f"{tmp_path}/mine.py:mine", "name": "wmmse"},
        {"problem": "joint", "effort": "paper", "name": "published"},
        "joint",
    ]
    jobs = plan_jobs(arguments={"paper": False, "figures": {"f": {"kind": "bars", "schemes": schemes}}})
    drawn = Design.from_dict(jobs.render("f").arguments["look"]["design"]).looks
    usual = looks_by_name(dict.fromkeys(("lookup", "joint")))
    assert drawn["table"][:4] == ("table", *usual["lookup"][1:4])
    assert drawn["joint"][:4] == usual["joint"][:4] and drawn["published"].color != usual["joint"].color
    assert drawn["wmmse"].label == "wmmse"
    assert drawn["wmmse"].width > drawn["table"].width == drawn["joint"].width


@pytest.mark.parametrize(("first", "scale"), [(5, "linear"), (-80, "symlog")])
def test_a_large_early_gap_neither_hides_the_last_one_nor_is_clipped(first, scale):
    axes, gaps = Figure().subplots(), pd.DataFrame({"lowest": [0, 0], "other": [first, 2]})
    axes.plot(gaps)
    scale_gaps(axes, gaps)
    axes.autoscale_view()
    heights = (axes.transScale + axes.transLimits).transform([[0, 0], [0, 2], [0, first]])[:, 1]
    assert axes.get_yscale() == scale
    assert heights[1] - heights[0] > 0.15 and 0 < heights[2] < 1
