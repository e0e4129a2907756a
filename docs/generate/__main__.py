"""Rewrite each block between `<!-- generated: NAME -->` and `<!-- end -->`, and the JSON schemas."""

import json
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import typer

from benchmarks import offload, proofs, starts
from benchmarks.scores import printed_rule_note, scores_table
from benchmarks.summary import summarise
from docs.generate import api, keys, published, rules, verdicts
from mcc_offload.io.scenario_keys import NetworkKeys
from mcc_offload.paper.plan.keys import PaperStudy
from mcc_offload.plots.style import save_figure

ROOT = Path(__file__).parents[2]
_BLOCK = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _text_table(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "figures" / f"{name}.csv", dtype=str, keep_default_na=False)


BLOCKS: dict[str, Callable[[], str]] = {
    "counts": lambda: verdicts.counts(_text_table("claims")),
    "unstated": lambda: verdicts.unstated(pd.read_csv(ROOT / "figures" / "unstated.csv")),
    "published": published.beside_ours,
    "api": api.reference,
    "scores": lambda: scores_table("joint"),
    "printed-rule": printed_rule_note,
    "offload-scores": lambda: scores_table("offload"),
    "readings": verdicts.readings_in_words,
    "tally": lambda: verdicts.tally_table(_text_table("readings")),
    "groups": lambda: verdicts.groups_table(_text_table("claims")),
    "task-draws": lambda: verdicts.task_draws(_text_table("readings")),
    "causes": lambda: verdicts.causes(_text_table("readings")),
    "benchmark": lambda: summarise(pd.read_csv(ROOT / "benchmarks" / "results.csv")),
    "offload-benchmark": lambda: offload.summarise(pd.read_csv(offload.FILE)),
    "proofs-benchmark": lambda: proofs.summarise(pd.read_csv(proofs.FILE)),
    "starts": lambda: starts.summarise(pd.read_csv(starts.FILE)),
    "scenario-keys": keys.scenario_reference,
    "config-keys": keys.config_reference,
}


def main(check: bool = False) -> None:
    """With --check, change nothing, and fail if a file is out of date."""
    pages = [ROOT / "README.md", ROOT / "config" / "README.md", *(ROOT / "docs").rglob("*.md")]
    wanted = {
        page: _BLOCK.sub(lambda block: f"{block[1]}{BLOCKS[block[2]]()}\n{block[3]}", page.read_text("utf-8"))
        for page in pages
    }
    for name, model in (("config", PaperStudy), ("scenario", NetworkKeys)):
        wanted[ROOT / "workflow" / "schemas" / f"{name}.schema.json"] = (
            json.dumps(model.model_json_schema(), indent=1) + "\n"
        )
    stale = [path for path, text in wanted.items() if not path.exists() or path.read_text("utf-8") != text]
    for path in stale:
        print(f"{path.relative_to(ROOT)}: {'out of date; run make docs' if check else 'rewritten'}")
        if not check:
            path.parent.mkdir(exist_ok=True)
            path.write_text(wanted[path], "utf-8")
    if not check:  # the bytes of a picture differ between machines
        save_figure(rules.plot_rules(), ROOT / "docs" / "rules.png", for_print=True)
    raise typer.Exit(int(check and bool(stale)))


typer.run(main)
