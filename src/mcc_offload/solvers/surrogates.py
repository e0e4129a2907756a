"""The paper's convex approximations around one point, in NumPy: the definition that both backends follow."""

import numpy as np

from mcc_offload.arrays import Floats, log2_det, sum_by, trace
from mcc_offload.solvers.functions import Exact
from mcc_offload.solvers.program import LEAST_NUMERATOR_SCALE, Kind, Program, Terms


def numerators(ratios: Terms, x: Floats) -> Floats:
    return np.where(ratios.kind == Kind.RATIO, x[ratios.other], 1 - x[ratios.other])


def ratio_bound(top: Floats, bottom: Floats, top_anchor: Floats, bottom_anchor: Floats) -> Floats:
    """Eq. (37): a convex upper bound on top / bottom that is tight at the anchors.

    It is applied to both quantities divided by their anchors. That frees it of units, and keeps its
    curvature in proportion as a fraction and its share go to zero together.
    """
    unit = np.maximum(top_anchor, LEAST_NUMERATOR_SCALE)
    x, x_anchor, y = top / unit, top_anchor / unit, bottom / bottom_anchor
    bound = (x + 1 / y) ** 2 / 2 - (x_anchor**2 + 1) / 2 - x_anchor * (x - x_anchor) + (y - 1)
    return bound * unit / bottom_anchor


class Surrogate:
    """The convex subproblem (P.3, P.5 or P.7) of a program around `anchor`.

    Constants are chosen so that each row equals the exact one at the anchor. The proximal term is
    proximal/2 x |objective| x the squared distance in units of `Exact.scale`.
    """

    def __init__(self, program: Program, anchor: Floats, proximal: float) -> None:
        self.program, self.proximal = program, proximal
        self.anchor = at = Exact(program, anchor)
        self.scale, self.objective = at.scale(), abs(at.values()[0])
        energies = program.terms.of_kind(Kind.POWER_PER_RATE)
        per_rate = sum_by(energies.target, energies.coefficient, program.link_count) / at.rate
        # The linear part of Eq. (16): the user's own power, and the price (17) of its interference.
        self.energy_slope = at.power_gradient(per_rate) - at.rate_gradient(
            per_rate * at.power / at.rate, own=False
        )

    def rate_bounds(self, point: Exact) -> Floats:
        """Eq. (19): each rate with its interference term linearised, a concave lower bound."""
        bounds = []
        for now, then in zip(point.receptions, self.anchor.receptions, strict=True):
            growth = trace(np.linalg.solve(then.interference, now.interference - then.interference))
            bounds.append(log2_det(now.total) - log2_det(then.interference) - growth / np.log(2))
        return np.concatenate(bounds)

    def own_rates(self, point: Exact) -> Floats:
        """Each rate with the other users held at the anchor, as in Eq. (16)."""
        return np.concatenate(
            [
                log2_det(now.signal + then.interference) - log2_det(then.interference)
                for now, then in zip(point.receptions, self.anchor.receptions, strict=True)
            ]
        )

    def values(self, x: Floats) -> Floats:
        """Eqs. (15), (21), (23), (30), (32) and (37), summed into rows."""
        terms, anchor, point = self.program.terms, self.anchor, Exact(self.program, x)
        values = point.term_values(self.rate_bounds(point))

        chosen = terms.kind == Kind.POWER_PER_RATE
        values[chosen] = (anchor.power / self.own_rates(point))[terms.target[chosen]]

        chosen = terms.kind == Kind.SMOOTH_NORM
        growth = anchor.norm_weight() * (x**2 - anchor.x**2)
        values[chosen] = anchor.term_values()[chosen] + growth[terms.target[chosen]]

        chosen = np.isin(terms.kind, (Kind.RATIO, Kind.COMPLEMENT_RATIO))
        ratios = terms.select(chosen)
        values[chosen] = ratio_bound(
            numerators(ratios, x), x[ratios.target], numerators(ratios, anchor.x), anchor.x[ratios.target]
        )

        rows, move = point.sum_rows(values), x - anchor.x
        rows[0] += self.energy_slope @ move + self.proximal / 2 * self.objective * np.sum(
            (move / self.scale) ** 2
        )
        return rows
