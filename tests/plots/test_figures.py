"""The main figure and the LaTeX table, from made-up tables."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from made_up import FADING, rows
from matplotlib.text import Text

from mcc_offload import InputError
from mcc_offload.pipeline import plan_jobs
from mcc_offload.plots import publication
from mcc_offload.plots.design import Design
from mcc_offload.plots.diagnostics import diagnose_sweep
from mcc_offload.plots.latex import curves_table
from mcc_offload.plots.style import looks, print_theme, save_figure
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
    mine, *others = looks(dict.fromkeys(("mine", "joint", "equal", "equal-cloud"))).values()
    assert not {mine.linestyle, mine.marker} & {
        part for look in others for part in (look.linestyle, look.marker)
    }


def test_counts_are_drawn_as_steps():
    (axes,) = plot_sweep(curves(measure="offloading"), design(show=["offloading"])).axes
    assert axes.lines[0].get_drawstyle() == "steps-mid"


def test_a_large_loss_is_shown_as_a_ratio():
    axes = diagnose_sweep(curves(), design(show=["energy", "saving"], saving_over="joint")).axes[1]
    assert (axes.get_yscale(), axes.lines[1].get_ydata().tolist()) == ("log", pytest.approx([450, 3]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"width": 2}, "width: expected column"),
        ({"main": ["latency"]}, "main:"),
        ({"omit": ["eqal"]}, "omit:"),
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
