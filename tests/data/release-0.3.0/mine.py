import numpy as np


class Nearest:
    """Keeps its examples whole, so that the stored model names the package's classes."""

    def fit(self, examples):
        self.examples = examples

    def __call__(self, scenario, solve):
        distances = [np.linalg.norm(known.uplink - scenario.uplink) for known, _ in self.examples]
        nearest = self.examples[np.argmin(distances)].solution
        return solve(scenario, fixed={"cloud_share": nearest.allocation.cloud_share}), {
            "distance": min(distances)
        }
