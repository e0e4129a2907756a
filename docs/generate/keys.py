"""Reference tables of keys, from the models that validate them."""

from collections.abc import Collection
from typing import Any

import pandas as pd
from pydantic import BaseModel

from mcc_offload.io.channels.areas import Hexagonal, Map, WalfischIkegami
from mcc_offload.io.channels.keys import DrawnChannels, FileChannels
from mcc_offload.io.scenario_keys import DrawnTasks, HopKeys, ScenarioKeys
from mcc_offload.paper.plan import keys as paper_keys
from mcc_offload.study.config import keys
from mcc_offload.study.config.overrides import PointKeys


def _default(value: Any) -> str:
    if isinstance(value, list):
        value = ", ".join(map(_default, value))
    if value is None or value == "" or isinstance(value, dict | BaseModel):
        return ""
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _table(title: str, model: type[BaseModel], without: Collection[str] = ()) -> str:
    schema, rows = model.model_json_schema()["properties"], []
    for name, field in model.model_fields.items():
        kind = schema[name].get("anyOf", [schema[name]])[0]
        shape = ("", " Per cell.", " Per user.")[kind.get("shape", "").count("[")]
        default = "required" if field.is_required() else _default(field.default)
        if name not in without:
            meaning = " ".join(f"{field.description}{shape}".split())  # a line break would split the row
            rows.append((f"`{name}`", kind.get("unit", ""), default, meaning))
    table = pd.DataFrame(rows, columns=["Key", "Unit", "Default", "Meaning"])
    return f"### {title}\n\n" + table.loc[:, (table != "").any()].to_markdown(
        index=False, disable_numparse=True
    )


def scenario_reference() -> str:
    sections: dict[str, type[BaseModel]] = {
        "Top level": ScenarioKeys,
        "`channels`, from a file": FileChannels,
        "`channels`, drawn": DrawnChannels,
        "`channels.walfisch_ikegami`": WalfischIkegami,
        "`channels.hexagonal`": Hexagonal,
        "`channels.map`, besides the keys of `hexagonal` for the loss": Map,
        "Each of `backhaul_hops`": HopKeys,
        "`tasks`": DrawnTasks,
    }
    return "\n\n".join(
        _table(title, model, Hexagonal.model_fields if model is Map else ())
        for title, model in sections.items()
    )


def config_reference() -> str:
    sections: dict[str, type[BaseModel]] = {
        "Top level": keys.Study,
        "A figure": keys.Figure,
        "A figure's `sweep`": keys.Sweep,
        "A figure's `x` and `y`": keys.AxisKeys,
        "A panel": keys.Panel,
        "A scheme": keys.SchemeKeys,
    }
    of_the_paper: dict[str, type[BaseModel]] = {
        "`task_draws`, in a figure of the paper": paper_keys.TaskDraws,
        "A claim": paper_keys.Claim,
        "A reading": paper_keys.Reading,
        "`unstated`": paper_keys.Unstated,
        "`sensitivity`": paper_keys.Sensitivity,
        "A variation": paper_keys.Variation,
    }
    return "\n\n".join(
        (
            _table("At the top level, and in a figure, panel, variation or scheme", keys.Setup),
            _table("Shorthands within `scenario`", PointKeys, ScenarioKeys.model_fields),
            *(_table(title, model, keys.Setup.model_fields) for title, model in sections.items()),
            _table("Top level, in a run of the paper", paper_keys.PaperStudy, keys.Study.model_fields),
            *(_table(title, model, keys.Setup.model_fields) for title, model in of_the_paper.items()),
        )
    )
