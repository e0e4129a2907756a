"""For schemes that learn: the paper's two proposals, which need scikit-learn, and tools to train your own."""

from mcc_offload.errors import require_extra

# By their names in a study and in the benchmark.
LEARNERS = {"lookup": "mcc_offload.learning.lookup:Lookup", "learned": "mcc_offload.learning.learned:Learned"}
TRAINING_DRAWS = 2000  # unless a study says otherwise


def require_learning_extra(scheme: str) -> None:
    require_extra("learning", scheme, {"sklearn": "scikit-learn"})
