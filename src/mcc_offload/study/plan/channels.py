"""The sets of channels that a study draws or reads, each named by a hash of its content."""

from typing import Any, NamedTuple

import numpy as np

from mcc_offload.errors import InputError, naming
from mcc_offload.fingerprint import code_fingerprint, file_fingerprint, fingerprint
from mcc_offload.io.channels.doubts import warn_if_doubtful
from mcc_offload.io.channels.file import read_channels
from mcc_offload.io.channels.keys import DrawnChannels
from mcc_offload.model.channels import Channels, draw_channels
from mcc_offload.model.scenario import checked_presence
from mcc_offload.study.config.overrides import PointKeys
from mcc_offload.study.solve import channels


class Source(NamedTuple):
    source: dict[str, Any]  # {"file": path}, or the arguments of `draw_channels`
    first_draw: Channels
    draws: float  # how many there are


class ChannelSources(dict[str, Source]):
    def __init__(self) -> None:
        self._code = code_fingerprint(channels.__file__)
        self._file_hashes: dict[str, str] = {}

    def name_of(self, keys: PointKeys) -> str:
        if not isinstance(keys.channels, DrawnChannels):
            if getattr(keys.channels, "draw", None) is not None:
                raise InputError("channels.draw: a study takes a file's draws in order; leave this key out")
            path, layout = keys.channel_file()
            if (asked := repr((path, layout, keys.present))) not in self._file_hashes:
                draws = read_channels(path, layout)
                present = checked_presence(keys.present, draws.uplink.shape[1:3])
                with naming(path):
                    warn_if_doubtful(draws, layout, present)
                name = fingerprint([file_fingerprint(path), layout, self._code])
                source = {"file": str(path.resolve()), "layout": layout._asdict()}
                first = Channels(draws.uplink[0].copy(), draws.downlink[0].copy())
                self._file_hashes[asked], self[name] = name, Source(source, first, len(draws.uplink))
            return self._file_hashes[asked]
        arguments = keys.channels.arguments()
        name = fingerprint([arguments, self._code])
        if name not in self:
            self[name] = Source(arguments, draw_channels(**arguments), np.inf)
        return name
