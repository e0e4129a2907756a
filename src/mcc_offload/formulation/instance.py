"""A variant as a program, with what is needed to read its points."""

from collections import OrderedDict
from threading import Lock

import numpy as np

from mcc_offload.formulation.radios import radios
from mcc_offload.formulation.template import ProgramTemplate
from mcc_offload.formulation.variant import Variant
from mcc_offload.solvers.program import Radio

_MOST_TEMPLATES, _MOST_TERMS = 128, 5000
_templates: OrderedDict[tuple[object, ...], ProgramTemplate] = OrderedDict()
_lock = Lock()


def has_template(variant: Variant) -> bool:
    """Whether a variant that differs only in its channels was described lately."""
    return not variant.fixed and variant.key_without_channels in _templates


def _shapes(radios: tuple[Radio, Radio]) -> list[tuple[int, ...]]:
    return [radio.channel.shape for radio in radios]


class ProgramInstance:
    """The draws of a study differ only in their channels, so they share one template."""

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.radios, self.senders = radios(variant)
        with _lock:
            template = None if variant.fixed else _templates.pop(variant.key_without_channels, None)
        # The span of an array's channels can differ from draw to draw.
        if not (template and _shapes(template.radios) == _shapes(self.radios)):
            template = ProgramTemplate(variant, self.radios, self.senders)
        if not variant.fixed and len(template.program.terms.row) <= _MOST_TERMS:
            with _lock:
                _templates[variant.key_without_channels] = template
                if len(_templates) > _MOST_TEMPLATES:
                    _templates.popitem(last=False)
        self.template, self.program = template, template.program.with_radios(self.radios)

    @property
    def has_closed_form(self) -> bool:
        """Whether the shares are all that is free, nothing waits, and latency has no price."""
        template, scenario = self.template, self.variant.scenario
        priced = (scenario.has_prices or np.any(scenario.idle_power)) and template.has_share.any()
        return not (self.program.link_count or template.fraction_columns or template.queues or priced)
