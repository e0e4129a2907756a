"""A variant as a program, with what is needed to read its points."""

from collections import OrderedDict
from threading import Lock

from mcc_offload.formulation.radios import radios
from mcc_offload.formulation.template import Outline
from mcc_offload.formulation.variant import Variant
from mcc_offload.solvers.program import Radio

_MOST_OUTLINES, _MOST_TERMS = 128, 5000
_outlines: OrderedDict[tuple[object, ...], Outline] = OrderedDict()
_lock = Lock()


def has_outline(variant: Variant) -> bool:
    """Whether a variant that differs only in its channels was described lately."""
    return not variant.fixed and variant.key_without_channels in _outlines


def _shapes(radios: tuple[Radio, Radio]) -> list[tuple[int, ...]]:
    return [radio.channel.shape for radio in radios]


class Description:
    """The draws of a study differ only in their channels, so they share one outline."""

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.radios, self.senders = radios(variant)
        with _lock:
            outline = None if variant.fixed else _outlines.pop(variant.key_without_channels, None)
        # The span of an array's channels can differ from draw to draw.
        if not (outline and _shapes(outline.radios) == _shapes(self.radios)):
            outline = Outline(variant, self.radios, self.senders)
        if not variant.fixed and len(outline.program.terms.row) <= _MOST_TERMS:
            with _lock:
                _outlines[variant.key_without_channels] = outline
                if len(_outlines) > _MOST_OUTLINES:
                    _outlines.popitem(last=False)
        self.outline, self.program = outline, outline.program.with_radios(self.radios)

    @property
    def has_closed_form(self) -> bool:
        """Whether the shares are all that is free, and nothing waits."""
        return not (self.program.link_count or self.outline.fraction_columns or self.outline.queues)
