"""Where a claim's published values lie on its figure."""

from mcc_offload.study.keys import Claim

MarkData = tuple[str, str, str, str, float, float]  # panel, measure, scheme, reference, x, value


def published_marks(claim: Claim, panels: list[str]) -> list[MarkData]:
    panel, scheme = claim.panel or "", claim.scheme or ""
    if claim.test == "iterations":
        return [(panel, "stopped", scheme, "", claim.value[0], 50.0)]  # as the median
    if claim.at is None:
        return []
    if claim.test == "saving":
        return [(panel, "saving", scheme, claim.reference or "", claim.at, claim.value[0])]
    if claim.test == "cloud_fractions":
        return [
            (panel, f"cloud_fraction_{user}", scheme, "", claim.at, value)
            for user, value in enumerate(claim.value)
        ]
    if claim.test in ("none_offload", "all_offload"):
        return [
            (name, "offloading", scheme, "", claim.at, claim.value[0])
            for name in ([panel] if panel else panels)
        ]
    return []
