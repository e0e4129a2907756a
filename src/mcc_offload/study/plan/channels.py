"""The sets of channels that a study draws or reads, each named by a hash of its content."""

from typing import Any, NamedTuple

import numpy as np

from mcc_offload.errors import InputError, naming
from mcc_offload.fingerprint import code_fingerprint, file_fingerprint, fingerprint
from mcc_offload.io.channels.doubts import warn_if_doubtful
from mcc_offload.io.channels.file import Origin, read_channels
from mcc_offload.io.channels.keys import DrawnChannels
from mcc_offload.model.channels import Channels, draw_channels
from mcc_offload.model.recipe import presence
from mcc_offload.study.config.overrides import PointKeys
from mcc_offload.study.solve import channels

_MAX_FADING_BYTES = 1e9


class Source(NamedTuple):
    """Where a set of channels comes from."""

    source: dict[str, Any]  # {"file": path}, or the arguments of `draw_channels`
    first_draw: Channels
    draws: float  # how many there are
    origin: Origin | None = None  # of a user's own

    def check_batch(self, draws: int) -> None:
        """Refuse a batch whose fading by resource is too large for a job, which holds all of it."""
        first = self.first_draw
        size = draws * sum(
            one.nbytes for one in (first.uplink_fading, first.downlink_fading) if one is not None
        )
        if size > _MAX_FADING_BYTES:
            raise InputError(
                f"batch_size: the fading of {draws} draws takes {size / 1e9:.3g} GB, over the limit of "
                f"{_MAX_FADING_BYTES / 1e9:g} GB for one job; lower it"
            )


class ChannelSources(dict[str, Source]):
    """The sources by name. Each is read or drawn when some keys first ask for it."""

    def __init__(self) -> None:
        self._code = code_fingerprint(channels.__file__)
        self._file_hashes: dict[str, str] = {}

    def of(self, keys: PointKeys) -> Source:
        return self[self.name_of(keys)]

    def name_of(self, keys: PointKeys) -> str:
        if not isinstance(keys.channels, DrawnChannels):
            if getattr(keys.channels, "draw", None) is not None:
                raise InputError("channels.draw: a study takes a file's draws in order; leave this key out")
            path, layout = keys.channel_file()
            if (asked := repr((path, layout, keys.present))) not in self._file_hashes:
                draws = read_channels(path, layout)
                present = presence(keys.present, first := draws.one(0))
                with naming(path):
                    warn_if_doubtful(draws, present, keys.is_for_offload)
                name = fingerprint([file_fingerprint(path), layout, self._code])
                source = {"file": str(path.resolve()), "layout": layout._asdict()}
                self._file_hashes[asked], self[name] = (
                    name,
                    Source(source, first, len(draws.uplink), draws.origin),
                )
            return self._file_hashes[asked]
        arguments = keys.channel_arguments()
        name = fingerprint([arguments, self._code])
        if name not in self:
            self[name] = Source(arguments, draw_channels(**arguments), np.inf)
        return name
