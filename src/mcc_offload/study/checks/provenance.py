"""A record of what produced a run's tables."""

import json
import platform
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from mcc_offload.io.atomic import write_text
from mcc_offload.study.tables.tables import read_table

FORMAT_VERSION = 1


def write_provenance(
    tables: dict[str, str], commit: str | None, config: dict[str, Any], output: Path
) -> None:
    counts = {}
    for name, path in tables.items():
        table = read_table(path)
        counts[name] = {
            "statuses": table["status"].value_counts().to_dict(),
            "solves": int(table["solves"].sum()),
            "fallbacks": int(table["fallbacks"].sum()),
            "worst_residual": float(table["residual"].fillna(0).max()),
        }
    record = {
        "format_version": FORMAT_VERSION,
        "commit": commit,
        "seed": config["seed"],
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "figures": counts,
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
        "config": config,
    }
    write_text(output, json.dumps(record, indent=2) + "\n")
    print(json.dumps(counts, indent=2))
