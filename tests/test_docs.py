import doctest
import pkgutil
import re
import subprocess
import sys
from dataclasses import dataclass

import pandas as pd
import pytest
import yaml
from checker import faults
from support import ROOT, paper_plan, small

import mcc_offload
from docs.generate import api, rules
from mcc_offload.paper.verdicts import groups
from mcc_offload.pipeline import plan_jobs

PAPER_MAP = (ROOT / "docs" / "replication" / "paper-map.md").read_text()


def test_the_paper_map_names_things_that_exist():
    figures = paper_plan().figures
    for name in set(re.findall(r"`([\w.]+)`", PAPER_MAP)) - {"mcc_offload"}:
        assert name in figures or pkgutil.resolve_name(f"mcc_offload.{name}")


def test_the_paper_map_is_complete():
    firsts = " ".join(re.findall(r"^\| (.*?) \|", PAPER_MAP, re.MULTILINE))
    for pattern, count in ((r"\((\d+)\)", 40), (r"P\.(\d)", 8), (r"Algorithm (\d)", 3), (r"Fig\. (\d+)", 10)):
        assert set(map(int, re.findall(pattern, firsts))) == set(range(1, count + 1))


def test_the_api_page_lists_the_public_names_and_its_example_runs(capsys):
    listed = re.findall(r"^### `(\w+)", (ROOT / "docs" / "reference" / "api.md").read_text(), re.MULTILINE)
    assert set(listed) >= {*mcc_offload.__all__, "Evaluation"}
    exec(
        "".join(
            re.findall(
                r"```python\n(.*?)```", (ROOT / "docs" / "reference" / "api.md").read_text(), re.DOTALL
            )
        ),
        {},
    )
    assert capsys.readouterr().out.startswith("converged")


def follow_example(thing):
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {}, thing.__name__, None, None)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


@pytest.mark.parametrize(
    "thing", [one for one in api.documented() if ">>>" in one.__doc__ and one is not mcc_offload.run_study]
)
def test_the_example_in_a_docstring_gives_what_it_shows(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow_example(thing)


def test_the_example_of_a_study_runs_from_end_to_end(tmp_path, monkeypatch):
    """This is not marked slow, so that `make test` runs Snakemake once."""
    monkeypatch.chdir(tmp_path)
    follow_example(mcc_offload.run_study)
    assert {path.suffix for path in tmp_path.glob("figures/deadlines.*")} == {".csv", ".pdf", ".png", ".tex"}
    results = mcc_offload.Results()
    energy = results.table("deadlines").pivot(index=["x", "draw"], columns="scheme", values="energy")
    assert (energy["joint"] < energy["equal"]).all()
    for _, row in results.table("deadlines").iterrows():
        assert faults(*results.draw(row)) == []


def test_a_field_that_its_docstring_leaves_out_stops_the_api_page():
    @dataclass
    class Link:
        """A link.

        Attributes:
            rate: In bit/s.
        """

        rate: float
        delay: float

    with pytest.raises(ValueError, match="Link does not explain delay"):
        api.meanings(Link)


def test_the_objective_in_the_developers_page_is_minimised(tmp_path):
    page = (ROOT / "docs" / "internals" / "development.md").read_text()
    (tmp_path / "impatient.py").write_text(re.search(r"# impatient.py\n(.*?)```", page, re.DOTALL)[1])
    program = (
        "import mcc_offload as m, mcc_offload.problems; m.problems.__path__.append('.'); "
        "scenario = m.make_scenario(channels={'cells': 2, 'users': 2}); "
        "m.save_solution(m.solve(scenario, 'impatient', weight=50), 'found.json')"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    found, joint = mcc_offload.load_solution(tmp_path / "found.json"), mcc_offload.solve(small())
    assert found.trace[-1] == pytest.approx(found.objective, rel=1e-5)
    assert found.lower_bound < found.objective < joint.objective + 50 * joint.latency["total"].mean()
    assert sum(found.energy.values()) > joint.objective


def test_the_example_study_is_valid():
    assert len(plan_jobs([ROOT / "config" / "example.yaml"]).plan.entries["antennas"]) == 4 * 3


def in_readme(pattern):
    found = re.search(pattern, " ".join((ROOT / "README.md").read_text().split()))
    assert found, f"The README no longer says {pattern!r}; check its new words here."
    return found[1]


def test_the_readme_names_the_figures_that_are_infeasible_as_printed():
    named = re.findall(r"\d+", in_readme(r"Figs\. ([\d, and]+) cannot meet their deadlines as printed"))
    table = pd.read_csv(ROOT / "figures" / "readings.csv")
    infeasible = table.query("reading == 'as-printed' and verdict == 'infeasible as stated'")
    assert {f"Fig. {number}" for number in named} == set(infeasible["where"])


def test_the_readmes_numbers_that_do_not_hold_are_those_of_the_verdicts():
    table = groups.counted(pd.read_csv(ROOT / "figures" / "claims.csv"))
    table = table.assign(fails=table["group"] == groups.FAILS)
    is_number = table["published"].str.contains(r"\d")
    numbers, trends = table[is_number], table[~is_number]
    examples = in_readme(r"Most trends hold.*? Many numbers do not,\W+such as (.*?)\. - ")
    assert trends["group"].isin([groups.HOLDS, groups.CHANGED]).mean() > 0.5
    assert numbers["fails"].mean() > 0.4
    named = re.findall(r"(all of )?(Fig\. \d+)'s( \d+%)?", examples)
    assert len(named) == examples.count("Fig.") > 0
    for all_of, figure, value in named:
        meant = numbers[(numbers["where"] == figure) & numbers["published"].str.endswith(value.strip())]
        assert len(meant) and (all if all_of or value else any)(meant["fails"])


def test_the_readmes_57_percent_appears_only_in_unlike_energies():
    assert in_readme(r"Fig\. 10's (\d+)% does appear as printed") == "57"
    row = pd.read_csv(ROOT / "figures" / "readings.csv", index_col=["id", "reading"]).loc[
        ("cooperation-10G", "as-printed")
    ]
    assert float(row["low"]) < 57 < float(row["high"])
    assert "compares unlike things" in row["reason"] and "same kind of energy" in row["criterion"]


def test_the_picture_of_the_rules_names_rules_of_the_workflow():
    text = "".join(path.read_text() for path in (ROOT / "workflow" / "rules").glob("*.smk"))
    named = re.findall(r'^rule (\w+):|^use rule \w+ as (\w+)|name:\s+f"(\w+)\.', text, re.MULTILINE)
    assert set(rules.RULES) <= set(map("".join, named))


def test_the_citation_and_the_changelog_have_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == mcc_offload.__version__
    assert f"\n## {mcc_offload.__version__}\n" in (ROOT / "CHANGELOG.md").read_text()


@pytest.mark.parametrize(
    ("figure", "claim", "reading"),
    [("fig4-two-cell", "saving-equal", "two-cell"), ("fig5", "saving-narrow-uplink", "per-byte")],
)
def test_a_plotted_task_draw_is_the_median_one(figure, claim, reading):
    draws = pd.read_csv(ROOT / "figures" / "task_draws.csv")
    draws = draws[(draws["id"] == claim) & (draws["reading"] == reading)].sort_values("value")
    median = draws["task"].iloc[(len(draws) - 1) // 2]
    assert paper_plan().figures[figure].scenario["tasks"]["draw"] == median
