"""Compiling the native backend once, so that parallel jobs do not each do it."""

from pathlib import Path

import mcc_offload


def compile_solver(output: str | None = None) -> None:
    print(mcc_offload.solve(mcc_offload.make_scenario(channels={"cells": 1, "users": 1})))
    if output:
        Path(output).touch()
