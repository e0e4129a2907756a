"""Claims about the channel model and the speed of Algorithm 1."""

import numpy as np
import pandas as pd

from mcc_offload.estimates import Estimate, estimate
from mcc_offload.io.channels.areas import WalfischIkegami
from mcc_offload.paper.verdicts.case import Case
from mcc_offload.paper.verdicts.judgement import (
    Finding,
    Measured,
    Verdict,
    harshest,
    joined,
    judge,
    listed,
    placed,
    stated,
)


def each_near(case: Case, measured: list[Measured]) -> Verdict:
    """Of a claim of several numbers."""
    if len(measured) != len(case.claim.value):
        return "not evaluated"
    pairs = zip(measured, case.claim.value, strict=True)
    return harshest(judge(found, case.near(value), value) for found, value in pairs)


def snr(case: Case) -> Finding:
    gains = np.array(
        [
            (np.abs(net.uplink) ** 2).mean((1, 3, 4)) * net.user_budget.mean() / net.noise_psd
            for net in case.networks().values()
        ]
    )
    own = np.eye(gains.shape[1], dtype=bool)
    measured: list[Measured] = [
        estimate(lambda gain, axis: 10 * np.log10(gain.mean(axis)), pd.Series(gains[:, links].mean(1)))
        for links in (own, ~own)
        if links.any()
    ]
    reason = (
        "We take the printed SNRs as dB, and the printed losses less 30 as dB, so this checks only our "
        "channel generator. Losses of 170 and 180 dB would give 10 and 0 dB, the printed SNRs less 30."
    )
    return Finding(each_near(case, measured), measured, "dB", reason)


def path_loss(case: Case) -> Finding:
    losses = list(WalfischIkegami().losses())
    measured: list[Measured] = [Estimate(loss, loss, loss, 0) for loss in losses]
    reason = f"With the parameters of Table II, the model gives {listed(losses, 4)} dB."
    return Finding(each_near(case, measured), measured, "dB", reason)


def iterations(case: Case) -> Finding:
    """A run that hits the limit on iterations counts with that limit."""
    found, (least, most) = case.measure(np.median, case.feasible_rows()["iterations"]), case.claim.limit
    published = case.claim.value[0]
    reason = joined(stated("the number of iterations", found), placed(found, published))
    criterion = least, most
    return Finding(judge(found, criterion, published), [found], "iterations", reason, criterion=criterion)
