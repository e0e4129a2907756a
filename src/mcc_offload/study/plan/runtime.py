"""Rough seconds of one core. They size and order the jobs and give the time left, and change no result."""

from mcc_offload.model.channels import Channels
from mcc_offload.schemes import traits_of
from mcc_offload.study.solve.records import Point
from mcc_offload.traits import Traits

START = 2.0  # of a job that loads the solver or pandas
RENDER = 5.0
FIT = 20.0  # a guess
LONGER_SEARCH = 15  # times the usual one

_OF_A_FUNCTION = Traits(cost=(20, 1.1))  # a guess


def seconds_per_draw(point: Point, channels: Channels) -> float:
    cells, users, *_, rows, columns = channels.uplink.shape
    traits = _OF_A_FUNCTION if "function" in point else traits_of(point["problem"], point.get("method"))
    milliseconds, power = traits.cost
    milliseconds *= (cells * users / 4) ** power * (rows * columns / 4) ** 1.5 * traits.repeats(cells, users)
    if point["effort"] == "paper":
        milliseconds *= (cells * users / 3) ** 0.7
    slower = (5 if point["effort"] == "best" else 1) * (70 if point["backend"] == "cvxpy" else 1)
    return slower * milliseconds / 1000
