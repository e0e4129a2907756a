import numpy as np

from mcc_offload import price_choices


def own_cell(scenario):
    cell, user = np.indices(scenario.shape)
    return {"station": cell, "uplink_resource": user}


class Remembering:
    """Keeps its examples whole, so that the stored model names the package's classes."""

    def fit(self, examples):
        self.examples = examples

    def __call__(self, scenario, solve):
        known = [solution.allocation for _, solution in self.examples]
        stations = [np.where(one.offloads, one.station, -1) for one in known]
        best = np.argmin(price_choices(scenario, stations, [one.uplink_resource for one in known]))
        fixed = {"station": stations[best], "uplink_resource": known[best].uplink_resource}
        return solve(scenario, "offload", fixed=fixed)
