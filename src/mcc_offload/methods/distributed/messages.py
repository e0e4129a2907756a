"""What cells tell one another, and the one counted channel that carries it."""

from typing import NamedTuple

import numpy as np

from mcc_offload.arrays import Floats


class Message(NamedTuple):
    """From one cell to one other, once a round. Every field holds real numbers."""

    cost: Floats  # the sender's part of this round's objective
    lateness: Floats  # its largest latency/deadline ratio in this round
    spare: Floats  # what its users' time to spare is worth, at their deadlines' multipliers
    claims: Floats  # [shared pool], for the next round
    uplink_prices: Floats  # [user, coordinate] of a Hermitian matrix over the antennas of a user
    downlink_prices: Floats


class Post:
    def __init__(self, cells: int) -> None:
        self.numbers_sent = 0
        self._boxes: list[dict[int, Message]] = [{} for _ in range(cells)]

    def send(self, sender: int, receiver: int, message: Message) -> None:
        # A copy, so that nothing arrives but the numbers that were counted.
        copy = Message(*(np.asarray(field).astype(float, casting="safe") for field in message))
        self.numbers_sent += sum(field.size for field in copy)
        self._boxes[receiver][sender] = copy

    def collect(self, receiver: int) -> dict[int, Message]:
        """By sender."""
        box, self._boxes[receiver] = self._boxes[receiver], {}
        return box
