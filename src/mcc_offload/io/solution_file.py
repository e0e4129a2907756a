"""Solutions as JSON, MATLAB and CSV files."""

import csv
import json
import os
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mcc_offload.errors import InputError, naming
from mcc_offload.io.atomic import replacing, without_formula
from mcc_offload.io.text import read_text
from mcc_offload.model.allocation import HOP_SHARES
from mcc_offload.solution import FORMAT_VERSION, Solution

SUFFIXES = (".json", ".mat", ".csv")
_MAX_JSON_BYTES = 200_000_000


def save_solution(solution: Solution, path: str | os.PathLike[str]) -> None:
    """Write a solution to a file, in SI units.

    Args:
        solution: What `solve` returned.
        path: The file, which is replaced if it exists. Its suffix chooses the format: .json and .mat (MATLAB)
            hold the whole solution, and .csv has one row for each user, without covariances.

    Raises:
        InputError: The suffix is another, or the file cannot be written.

    Example:
        >>> import mcc_offload
        >>> solution = mcc_offload.solve(mcc_offload.make_scenario(channels={"cells": 2, "users": 2}))
        >>> mcc_offload.save_solution(solution, "joint.json")
        >>> mcc_offload.load_solution("joint.json").objective == solution.objective
        True
    """
    suffix = Path(path).suffix.lower()
    with naming(path):
        if suffix not in SUFFIXES:
            raise InputError(f"the name must end in one of {', '.join(SUFFIXES)}")
        with replacing(Path(path)) as partial:
            {".json": _write_json, ".mat": _write_mat, ".csv": _write_csv}[suffix](solution, partial)


def load_solution(path: str | os.PathLike[str]) -> Solution:
    """Read a solution back from a file.

    Args:
        path: A .json file that `save_solution` wrote, in this release or an earlier one.

    Returns:
        The `Solution`.

    Raises:
        InputError: The file cannot be read, or is not a whole solution.
    """
    with naming(path):
        text = read_text(Path(path), _MAX_JSON_BYTES)
        try:
            return Solution.from_dict(json.loads(text))
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"{error.args[0]}: this key is missing") from None
        except (ValueError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"is truncated or not a solution ({error})") from None


def user_rows(solution: Solution) -> list[dict[str, Any]]:
    """One flat record for each user, in SI units. Under network MIMO a share is the largest over stations."""
    allocation = solution.allocation
    if allocation is None:
        return []
    columns: dict[str, Any] = {"offloads": allocation.offloads, "cloud_fraction": allocation.cloud_fraction}
    for suffix, table in (
        ("energy", solution.user_energy),
        ("latency", solution.latency),
        ("rate", solution.rate),
    ):
        columns |= {f"{name}_{suffix}": values for name, values in (table or {}).items()}
    for name, values in vars(allocation).items():
        if name in HOP_SHARES:
            columns |= {name.replace("_share", f"_{hop}_share"): share for hop, share in enumerate(values)}
        elif name.endswith(("_share", "_resource", "station")):
            columns[name] = values
    return [
        {
            "cell": cell,
            "user": user,
            **{name: values[cell, user].max().item() for name, values in columns.items()},
        }
        for cell, user in np.ndindex(allocation.offloads.shape)
    ]


def _write_json(solution: Solution, path: Path) -> None:
    path.write_text(json.dumps(solution.to_dict(), allow_nan=False) + "\n", encoding="utf-8")


def for_matlab(value: Any) -> Any:
    """Prepare data for `savemat`. Integers become doubles, since MATLAB rounds arithmetic on them."""
    if isinstance(value, dict) or is_dataclass(value):
        fields = value if isinstance(value, dict) else vars(value)
        return {key.replace("-", "_"): for_matlab(item) for key, item in fields.items()}
    if value is None:
        return []
    return np.asarray(value, float) if np.asarray(value).dtype.kind in "iu" else value


def _write_mat(solution: Solution, path: Path) -> None:
    from scipy import io

    io.savemat(path, for_matlab(vars(solution) | {"format_version": FORMAT_VERSION}))


def _write_csv(solution: Solution, path: Path) -> None:
    problem = without_formula(solution.problem)
    about = {"format_version": FORMAT_VERSION, "problem": problem, "status": solution.status}
    rows = [about | row for row in user_rows(solution) or [{}]]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
