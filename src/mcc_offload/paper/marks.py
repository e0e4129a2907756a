"""Where a claim's published values lie on its figure."""

from mcc_offload.paper.plan.keys import Claim
from mcc_offload.study.marks import Mark


def published_marks(claim: Claim, panels: list[str]) -> list[Mark]:
    panel, scheme = claim.panel or "", claim.scheme or ""
    if claim.test == "iterations":
        return [Mark(panel, "stopped", scheme, "", claim.value[0], 50.0)]  # as the median
    if claim.at is None:
        return []
    if claim.test == "saving":
        return [Mark(panel, "saving", scheme, claim.reference or "", claim.at, claim.value[0])]
    if claim.test == "cloud_fractions":
        return [
            Mark(panel, f"cloud_fraction_{user}", scheme, "", claim.at, value)
            for user, value in enumerate(claim.value)
        ]
    if claim.test in ("none_offload", "all_offload"):
        return [
            Mark(name, "offloading", scheme, "", claim.at, claim.value[0])
            for name in ([panel] if panel else panels)
        ]
    return []
