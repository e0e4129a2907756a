"""The paper's neural network, from the channels around a link to its covariance."""

from collections.abc import Sequence

from mcc_offload.learning.links import DIRECTIONS, Links, samples
from mcc_offload.learning.repair import repaired
from mcc_offload.model.allocation import Allocation
from mcc_offload.model.scenario import Scenario
from mcc_offload.solution import Solution
from mcc_offload.traits import Traits

SOLVES = ("joint",)
TRAITS = Traits("Neural network", "red P -.")


class Learned:
    def __init__(self, layers: Sequence[int] = (128, 128), epochs: int = 60, seed: int = 0) -> None:
        self._keys = {"hidden_layer_sizes": tuple(layers), "max_iter": epochs, "random_state": seed}

    def fit(self, examples: Sequence[tuple[Scenario, Solution]]) -> None:
        from sklearn.neural_network import MLPRegressor
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler

        self._models = {}
        for direction in DIRECTIONS:
            features, labels = samples(examples, direction)
            model = make_pipeline(StandardScaler(), MLPRegressor(**self._keys))
            self._models[direction] = model.fit(features, labels)

    def __call__(self, scenario: Scenario) -> Allocation:
        covariances = []
        for direction, model in self._models.items():
            links = Links(scenario, direction)
            covariances.append(links.sharpened(model.predict(links.features)))
        return repaired(scenario, *covariances)
