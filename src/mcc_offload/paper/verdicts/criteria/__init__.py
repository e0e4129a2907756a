"""The tests that a claim can name. Each measures the claim and gives a verdict."""

from mcc_offload.paper.verdicts.criteria import placement, savings, selection, setup

BY_NAME = {
    name: function
    for module in (placement, savings, selection, setup)
    for name, function in vars(module).items()
    if getattr(function, "__module__", None) == module.__name__
}
