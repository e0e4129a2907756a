"""The seeded sequence of networks that a scenario's keys describe."""

from mcc_offload.io.channels.file import Origin
from mcc_offload.io.channels.keys import DrawnChannels
from mcc_offload.io.plausible import warn_if_implausible
from mcc_offload.io.scenario_keys import ScenarioKeys
from mcc_offload.model.channels import Channels, draw_channels, draw_unpaired
from mcc_offload.model.recipe import build_scenario, with_screened_tasks
from mcc_offload.model.scenario import Scenario


class Networks:
    """Draws the networks that a study of these keys would. The user's `own` channels serve every draw.

    Only the suites of 0.4.0 are not `paired`: they drew their users in an order that depends on the total.
    """

    def __init__(
        self,
        keys: ScenarioKeys,
        own: Channels | None = None,
        origin: Origin | None = None,
        paired: bool = True,
    ) -> None:
        self._own, self._paired = own, paired
        self._arguments = keys.channel_arguments() if isinstance(keys.channels, DrawnChannels) else {}
        warn_if_implausible(keys, channels := self._channels(0), origin)
        self._recipe = with_screened_tasks(keys.recipe(channels) | {"paired": paired}, channels)
        self.first = build_scenario(self._recipe, channels)

    def draw(self, number: int) -> Scenario:
        return build_scenario(self._recipe, self._channels(number), number)

    def _channels(self, number: int) -> Channels:
        draw = draw_channels if self._paired else draw_unpaired
        return self._own or draw(**self._arguments | {"draw": self._arguments["draw"] + number})
