"""From the results to the files of the verdicts."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from mcc_offload.io.atomic import write_csv, write_text
from mcc_offload.paper.figures.claims import plot_claims
from mcc_offload.paper.figures.documents import claims_latex, findings_rst
from mcc_offload.paper.figures.sensitivity import plot_sensitivity
from mcc_offload.paper.figures.summary import plot_summary
from mcc_offload.paper.figures.task_draws import plot_task_draws
from mcc_offload.paper.figures.unstated import plot_unstated
from mcc_offload.paper.plan.keys import Claim, Setting
from mcc_offload.paper.verdicts import tables
from mcc_offload.paper.verdicts.unstated import CRITERION, answer, unstated_table, with_conditions
from mcc_offload.plots.render import save_all
from mcc_offload.plots.sheet import marked
from mcc_offload.study.tables.tables import read_table


def render_claims(
    stated: dict[str, dict[str, Any]],
    changes: dict[str, str],
    sources: dict[str, dict[str, str]],
    unstated: dict[str, Any] | None,
    results: Path,
    files: Mapping[str, str],
    watermark: str | None,
) -> None:
    """Judge every claim, and write the tables and pictures of the verdicts.

    `changes` says what each reading changes, and `sources` names the table by claim and reading.
    """
    claims = {name: Claim(**keys) for name, keys in stated.items()}
    findings = tables.find_all(claims, list(changes), sources, cache(read_table), results)
    if unstated:
        mapped = _mapped(unstated, Path(unstated["table"]))[0]
        for (name, reading), finding in findings.items():
            if sources[name].get(reading) in unstated["tables"]:
                findings[name, reading] = with_conditions(name, finding, mapped)
    readings, draws = tables.readings_table(claims, findings), tables.task_draws_table(findings)
    overall = tables.claims_table(readings)
    write_csv(Path(files["claims_csv"]), overall)
    write_csv(Path(files["tasks_csv"]), draws)
    write_csv(Path(files["readings_csv"]), readings)
    for name, figure in (
        ("claims", plot_claims(readings, claims)),
        ("tasks", plot_task_draws(draws, claims)),
        ("summary", plot_summary(readings, claims)),
    ):
        save_all(marked(figure, watermark), (files[f"{name}_pdf"], files[f"{name}_png"]), for_print=True)
    write_text(Path(files["claims_tex"]), claims_latex(overall))
    short = {name: f"{claim.where}, {claim.short or name}" for name, claim in claims.items()}
    write_text(Path(files["findings"]), findings_rst(overall, changes, short))
    print(readings[["id", "reading", "published", "measured", "verdict"]].to_string())


def _mapped(unstated: dict[str, Any], source: Path) -> tuple[pd.DataFrame, dict[str, Claim]]:
    claims = {name: Claim(**keys) for name, keys in unstated["claims"].items()}
    return unstated_table(
        claims, [Setting(*pair) for pair in unstated["settings"]], read_table(source)
    ), claims


def render_unstated(
    unstated: dict[str, Any], source: Path, files: Mapping[str, str], watermark: str | None
) -> None:
    mapped, claims = _mapped(unstated, source)
    write_csv(Path(files["csv"]), mapped.drop(columns=CRITERION))
    save_all(marked(plot_unstated(mapped, claims), watermark), (files["pdf"], files["png"]), for_print=True)
    print(answer(mapped))


def render_sensitivity(
    varied: dict[str, Any], source: Path, files: Mapping[str, str], watermark: str | None
) -> None:
    claims = {name: Claim(**keys) for name, keys in varied["claims"].items()}
    table = tables.sensitivity_table(claims, read_table(source), varied["with_random_tasks"])
    write_csv(Path(files["csv"]), table)
    save_all(marked(plot_sensitivity(table, claims), watermark), (files["pdf"], files["png"]))
    print(table[["id", "reading", "measured", "verdict"]].to_string())
