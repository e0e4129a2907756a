"""Batches of channel draws. This file and its imports are part of the hash that names them."""

from pathlib import Path
from typing import Any

import numpy as np

from mcc_offload.io.atomic import replacing
from mcc_offload.io.channels.file import Layout, read_channels
from mcc_offload.model.channels import Channels, draw_channels


def write_channels(source: dict[str, Any], draws: str, output: str) -> None:
    """Store draws, such as "0-100", on a sixth axis, as in a user's own channel file.

    `source` is {"file": path, "layout": its fields}, or the arguments of `draw_channels`.
    """
    start, stop = map(int, draws.split("-"))
    if "file" in source:
        stored = read_channels(Path(source["file"]), Layout(**source["layout"]))
        drawn = [stored.one(draw) for draw in range(len(stored.uplink))[start:stop]]
    else:
        drawn = [draw_channels(**source | {"draw": source["draw"] + draw}) for draw in range(start, stop)]
    arrays: dict[str, Any] = {
        name: np.stack(draws, -1)
        for name, draws in zip(Channels._fields, zip(*drawn, strict=True), strict=True)
        if draws[0] is not None
    }
    with replacing(Path(output)) as partial:
        np.savez(partial, **arrays)
