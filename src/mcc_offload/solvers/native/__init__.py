"""The compiled backend: a block-structured interior-point method, derived in docs/internals/algorithms.md."""
