"""The tests that a claim can name. Each measures the claim and gives a verdict."""

from mcc_offload.paper.verdicts.criteria.placement import (
    cloud_compensates,
    cloud_fractions,
    cloud_trend,
    first_cell_at_edge,
    hybrid_gain,
)
from mcc_offload.paper.verdicts.criteria.savings import (
    opposite_signs,
    saving,
    saving_above,
    saving_order,
    saving_trend,
    savings_together,
)
from mcc_offload.paper.verdicts.criteria.selection import (
    all_offload,
    none_offload,
    selection_count,
    selection_energy,
    selection_trend,
)
from mcc_offload.paper.verdicts.criteria.setup import iterations, path_loss, snr
