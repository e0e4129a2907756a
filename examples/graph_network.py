"""A small graph network that learns beams and powers for P.1 without labels, in PyTorch.

It needs no solved examples: the loss is the energy itself, which `evaluate_batch` can differentiate.
The network unrolls the max-SINR iteration, and learns how much each link should care about each other one.
"""

import argparse
import time

import numpy as np
import torch
from torch import Tensor, nn

import mcc_offload
from mcc_offload import Scenario

SUITE, NETWORKS, BATCH = "fifteen-v1", 2000, 32
TRAINING_ROUNDS, ROUNDS = 12, 100  # all rounds share their weights, so the trained network can run longer


def perceptron(inputs: int) -> nn.Module:
    """From features to one number between -1 and 1."""
    layers = nn.Linear(inputs, 16), nn.Tanh(), nn.Linear(16, 16), nn.Tanh(), nn.Linear(16, 1), nn.Tanh()
    return nn.Sequential(*layers).double()


def best_filters(heard: Tensor, weights: Tensor) -> Tensor:
    """For each link, the unit filter that favours its own signal over the weighted sum of all it hears.

    `heard` is [draw, resource, link, other link, antenna], and `weights` has its first four axes.
    """
    covariance = torch.eye(heard.shape[-1]) + (weights[..., None] * heard).mT @ heard.conj()
    filters = torch.linalg.solve(covariance, heard.diagonal(dim1=2, dim2=3).mT)
    return nn.functional.normalize(filters, dim=-1)


class Direction(nn.Module):
    """The uplink or the downlink. The links on one resource, one from each cell, are a graph's nodes."""

    def __init__(self) -> None:
        super().__init__()
        self.care, self.power = perceptron(7), perceptron(4)
        self.step = nn.Parameter(torch.tensor(1.5))  # above 1, the beams overshoot and settle sooner

    def forward(self, paths: Tensor, bits: Tensor, rounds: int) -> Tensor:
        """Covariances [draw, cell, user, antenna, antenna], for tasks of `bits` [draw, cell, user].

        `paths` is [draw, resource, receiver, sender, receive antenna, transmit antenna], with a noise of 1.
        """
        size = torch.log(bits / bits.mean((1, 2), keepdim=True)).mT
        power, foreign = torch.ones_like(size), 1 - torch.eye(size.shape[-1])
        beams = torch.linalg.svd(paths.diagonal(dim1=2, dim2=3).movedim(-1, 2)).Vh[..., 0, :].conj()
        for _ in range(rounds):
            # The receivers choose their filters, and measure what gets through from each sender.
            heard = (paths * beams[:, :, None, :, None]).sum(-1)
            filters = best_filters(heard, power[:, :, None])
            received = power[:, :, None] * (filters.conj()[..., None, :] * heard).sum(-1).abs() ** 2
            signal, noise = received.diagonal(dim1=2, dim2=3), 1 + (foreign * received).sum(-1)
            # The senders choose beams that spare the receivers they care about, and then their powers.
            nodes = torch.stack([size, signal.log1p() / 3, noise.log() / 3], -1)
            ends = torch.broadcast_tensors(nodes[:, :, :, None], nodes[:, :, None])
            edges = torch.cat([*ends, received.log1p()[..., None] / 3], -1)
            weights = torch.exp(6 * self.care(edges)[..., 0]) * (power / noise)[..., None]
            echoes = (paths.conj() * filters[:, :, :, None, :, None]).sum(-2)
            wanted = best_filters(echoes.transpose(2, 3), weights.mT)
            beams = nn.functional.normalize(beams + self.step * (wanted - beams), dim=-1)
            harm = (foreign * received / noise[..., None]).sum(-2)
            power = torch.exp(5 * self.power(torch.cat([nodes, harm[..., None]], -1))[..., 0])
        return (power[..., None, None] * beams[..., None] * beams.conj()[..., None, :]).transpose(1, 2)


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.uplink, self.downlink = Direction(), Direction()

    def forward(self, scenarios: list[Scenario], rounds: int) -> tuple[Tensor, Tensor]:
        """The uplink's and the downlink's covariances, in J/symbol. All scenarios have the same budgets."""

        def stacked(name: str) -> Tensor:
            return torch.tensor(np.stack([getattr(scenario, name) for scenario in scenarios]))

        # The unit of power is a station's budget split equally. The users of this suite need far less.
        budget, noise = float(scenarios[0].downlink_power), scenarios[0].noise_psd
        down = budget / scenarios[0].shape[1]
        up = 1e-4 * down
        paths = stacked("uplink").permute(0, 2, 3, 1, 4, 5) * (up / noise) ** 0.5
        uplink = up * self.uplink(paths, stacked("input_bits"), rounds=2)  # it hardly interferes
        paths = stacked("downlink").transpose(1, 2) * (down / noise) ** 0.5
        downlink = down * self.downlink(paths, stacked("output_bits"), rounds)
        used = torch.einsum("dcuaa->dc", downlink).real / budget
        return uplink, downlink / used.clamp(min=1)[..., None, None, None]


def trained(scenarios: list[Scenario], steps: int) -> Network:
    network = Network()
    optimiser = torch.optim.Adam(network.parameters(), lr=0.01)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    for step in range(steps):
        batch = [scenarios[number] for number in torch.randint(len(scenarios), [BATCH])]
        found = mcc_offload.evaluate_batch(batch, *network(batch, TRAINING_ROUNDS))
        loss = torch.mean(found.objective.log() + 100 * torch.relu(found.lateness - 1) ** 2)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        if step % 100 == 0:
            print(f"step {step}: {found.objective.mean().item():.2f} J")
    return network


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=1000)
    steps = parser.parse_args().steps
    torch.manual_seed(0)
    torch.set_num_threads(1)  # the matrices are too small for more

    suite, start = mcc_offload.load_suite(SUITE), time.process_time()
    network = trained(suite.training(min(NETWORKS, steps * BATCH)), steps)
    print(f"Trained in {time.process_time() - start:.0f} s of one core.")

    with torch.no_grad():
        covariances = network(suite.scenarios, ROUNDS)
    gaps = suite.score(map(mcc_offload.repair, suite.scenarios, *covariances))["gap"]
    print(f"{suite.name}: {gaps.mean():.2f}% above the best known, with {gaps.isna().mean():.0%} outage")
