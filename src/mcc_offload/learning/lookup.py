"""The paper's look-up table: each link copies the mean of the most similar links that were solved before."""

from collections.abc import Sequence

from mcc_offload.learning.links import DIRECTIONS, Links, samples
from mcc_offload.learning.repair import repaired
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint",)
TRAITS = Traits("Look-up table", "sky D :")


class Lookup:
    def __init__(self, neighbours: int = 8) -> None:
        self._neighbours = neighbours

    def fit(self, examples: Sequence[tuple[Scenario, Solution]]) -> None:
        from sklearn.neighbors import KNeighborsRegressor
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler

        self._models = {}
        for direction in DIRECTIONS:
            features, labels = samples(examples, direction)
            model = make_pipeline(StandardScaler(), KNeighborsRegressor(min(self._neighbours, len(labels))))
            self._models[direction] = model.fit(features, labels)

    def __call__(self, scenario: Scenario) -> Allocation:
        covariances = []
        for direction, model in self._models.items():
            links = Links(scenario, direction)
            covariances.append(links.sharpened(model.predict(links.features)))
        return repaired(scenario, *covariances)
