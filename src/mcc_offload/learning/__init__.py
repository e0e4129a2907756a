"""For schemes that learn: the paper's two proposals, which need scikit-learn, and tools to train your own."""

from mcc_offload.errors import require_extra


def require_learning_extra(scheme: str) -> None:
    require_extra("learning", scheme, {"sklearn": "scikit-learn"})
