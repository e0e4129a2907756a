"""Rough seconds of one core. They size and order the jobs and give the time left, and change no result."""

import math

from mcc_offload.model.channels import Channels
from mcc_offload.study.solve.records import Point

START = 2.0  # of a job that loads the solver or pandas
RENDER = 5.0
FIT = 20.0  # a guess
LONGER_SEARCH = 15  # times the usual one

# Milliseconds for a draw of 4 users with 2 antennas, and the power of the users by which that grows.
_USUAL = 5.0, 1.1
_MEASURED = {
    "local": (1.0, 0.0),
    "eigen-beamforming": (2.0, 0.3),
    "eigen-power-control": (3.0, 0.6),
    "max-sinr": (10.0, 0.4),
    "isotropic": (20.0, 0.3),
    "water-filling": (20.0, 0.3),
    "assign": (30.0, 1.4),
    "distributed": (600.0, 0.4),
    "wmmse": (40.0, 0.7),
    "schedule": (20.0, 1.1),
    "hybrid": (40.0, 1.1),
    "network-mimo": (30.0, 1.5),
    "offload": (120.0, 1.1),
    "strongest-station": (80.0, 1.1),
    "greedy": (40.0, 1.1),
    "exchange": (50.0, 1.1),
    "exhaustive": (2.3, 1.1),
    "placements": (3.0, 1.1),
    "function": (20.0, 1.1),  # a guess
}
ENUMERATING = ("exhaustive", "placements")  # these take that long for each subset of the users


def seconds_per_draw(point: Point, channels: Channels) -> float:
    cells, users, *_, rows, columns = channels.uplink.shape
    name = str(point.get("method") or point["problem"])
    milliseconds, power = _MEASURED.get(name, _USUAL)
    milliseconds *= (cells * users / 4) ** power * (rows * columns / 4) ** 1.5
    if name in ENUMERATING:
        milliseconds *= 2 ** (cells * users)
    if name == "assignments":
        milliseconds *= math.factorial(users) ** (2 * (cells - 1))
    if point["effort"] == "paper" and name not in _MEASURED:
        milliseconds *= (cells * users / 3) ** 0.7
    slower = (5 if point["effort"] == "best" else 1) * (70 if point["backend"] == "cvxpy" else 1)
    return slower * milliseconds / 1000
