"""Storing an objective by its name."""

import pytest

from mcc_offload import InputError
from mcc_offload.formulation.objectives import EnergyAndLongestLatency, objective_from_dict


class Child(EnergyAndLongestLatency):
    name = "child"


class Grandchild(Child):
    name = "grandchild"


class Nameless(Child):
    pass


@pytest.mark.parametrize("kind", [EnergyAndLongestLatency, Child, Grandchild])
def test_an_objective_is_found_however_deeply_it_is_derived(kind):
    assert objective_from_dict(kind("uplink", 2.0).to_dict()) == kind("uplink", 2.0)


def test_an_unknown_objective_is_named():
    with pytest.raises(InputError, match="'orphan' is unknown"):
        objective_from_dict({"name": "orphan"})
