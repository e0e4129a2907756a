"""`evaluate_batch` against the exact model, and its gradients against finite differences."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import small

from mcc_offload import InputError, evaluate, evaluate_batch, load_suite, repair, solve
from mcc_offload.bench.names import SUITES

LINKS = ("uplink", "downlink")
OF_P1 = [name for name in SUITES if not name.startswith("offload")]
HOPS = [{"cells": [0, 1], "uplink": 4e7, "downlink": 4e7}]
ODD = {
    "absent users and unlike arrays": {"cells": 3, "users": [2, 1, 2], "antennas": (2, [1, 8, 2])},
    "hops and no results": {"output_bits": 0, "backhaul_hops": HOPS},
    "unlike users": {
        "priority": [[1, 5], [2, 0.5]],
        "receive_energy": [[0, 1e-5], [2e-5, 1e-6]],
        "input_bits": [[0, 1e5], [2e5, 3e5]],
        "deadline": [[0.1, 0.2], [0.3, 0.4]],
    },
}


def random_roots(nets):
    """For each link, factors F of full rank, such that F F^H is well within the budgets."""
    random = np.random.default_rng(0)
    sizes = [getattr(nets[0], link).shape[-1] for link in LINKS]
    shapes = [(len(nets), *nets[0].shape, size, 2 * size) for size in sizes]
    return [1e-3 * random.standard_normal(shape).view(complex) for shape in shapes]


def squared(root):
    return root @ root.conj().swapaxes(-1, -2)


def assert_agrees(found, nets, covariances, tolerance):
    for draw, net in enumerate(nets):
        given = {f"{link}_covariance": both[draw] for link, both in zip(LINKS, covariances, strict=True)}
        exact = evaluate(net, replace(repair(net, **given), **given))
        assert float(found.objective[draw]) == pytest.approx(sum(exact.prioritised), rel=tolerance, abs=0)
        for link in LINKS:
            assert np.asarray(found.rate[link][draw]) == pytest.approx(exact.rate[link], rel=tolerance)


@cache
def best_of(name):
    suite = load_suite(name)
    return suite.scenarios, [
        np.stack([getattr(one, f"{link}_covariance") for one in suite.best]) for link in LINKS
    ]


def assert_agrees_on_suite(name, convert, dtype):
    nets, covariances = best_of(name)
    given = [convert(both.astype(dtype)) for both in covariances]
    found = evaluate_batch(nets, *given)
    assert {
        (type(array), array.dtype) for array in (found.objective, found.lateness, *found.rate.values())
    } == {(type(given[0]), given[0].real.dtype)}
    tolerance = 1e-9 if dtype == np.complex128 else 1e-3
    assert_agrees(found, nets, covariances, tolerance)
    # An optimum leaves no time unused.
    assert np.asarray(found.lateness) == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("dtype", [np.complex128, np.complex64])
@pytest.mark.parametrize("name", OF_P1)
def test_it_agrees_with_evaluate_on_every_suite(name, dtype):
    assert_agrees_on_suite(name, np.asarray, dtype)


@pytest.mark.parametrize("case", ODD)
def test_it_agrees_with_evaluate_on_odd_networks(case):
    nets = [small(draw, **ODD[case]) for draw in range(3)]
    covariances = list(map(squared, random_roots(nets)))
    assert_agrees(evaluate_batch(nets, *covariances), nets, covariances, 1e-9)


@pytest.mark.parametrize("keys", [{}, {"backhaul_hops": HOPS}, {"users": [2, 1]}])
def test_lateness_is_the_least_latency_that_the_solver_finds(keys):
    net = small(deadline=0.1, **keys)
    uplink, downlink = map(squared, random_roots([net]))
    fastest = solve(
        net, "fastest", fixed={"uplink_covariance": uplink[0], "downlink_covariance": downlink[0]}
    )
    assert evaluate_batch([net], uplink, downlink).lateness == pytest.approx(
        fastest.objective / 0.1, rel=1e-5
    )


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_silent_link_or_nan_spoils_only_its_own_draw():
    nets = [small(draw) for draw in range(3)]
    uplink, downlink = map(squared, random_roots(nets))
    before = evaluate_batch(nets, uplink, downlink)
    downlink[0, 0, 0], uplink[1, 0, 0] = 0, np.nan
    after = evaluate_batch(nets, uplink, downlink)
    np.testing.assert_equal(after.objective, [np.inf, np.nan, before.objective[2]])
    np.testing.assert_equal(after.lateness, [np.inf, np.nan, before.lateness[2]])


def test_bad_input_is_named():
    net, given = small(), np.zeros((2, 2, 2, 2, 2))
    for nets, uplink, message in (
        (net, given, "scenarios: expected a list"),
        ([], given, "scenarios: expected a list"),
        ([net, None], given, r"scenarios\[1\]: expected a Scenario"),
        ([net, small(users=3)], given, r"scenarios\[1\]: uplink: has shape"),
        ([net, small(arrival_rate=1)], given, r"scenarios\[1\]: arrival_rate"),
        ([net, net], given[0], r"uplink_covariance: expected \[draw.* but got \(2, 2, 2, 2\)"),
        ([net, net], given.tolist(), "one library.* list and ndarray"),
        ([net, net], given.astype(int), "uplink_covariance: expected single or double"),
    ):
        with pytest.raises(InputError, match=message):
            evaluate_batch(nets, uplink, given)


def loss(nets, *roots):
    found = evaluate_batch(nets, *map(squared, roots))
    return (found.objective / 10 + found.lateness).sum() + found.rate["downlink"].mean()


def assert_are_slopes(gradients, nets, roots):
    """Along random directions, against central differences of NumPy's values."""
    random = np.random.default_rng(1)
    for link, gradient in enumerate(gradients):
        for _ in range(3):
            steps = [0 * root for root in roots]
            steps[link] = 1e-8 * random.standard_normal(roots[link].view(float).shape).view(complex)
            up, down = (
                loss(nets, *(root + sign * step for root, step in zip(roots, steps, strict=True)))
                for sign in (1, -1)
            )
            assert np.vdot(gradient, steps[link]).real == pytest.approx((up - down) / 2, rel=1e-5, abs=1e-14)


@pytest.mark.slow
@pytest.mark.parametrize("case", ODD)
def test_pytorchs_gradients_match_finite_differences(case):
    import torch  # `make test-release` installs it, and must not skip this

    nets = [small(draw, **ODD[case]) for draw in range(2)]
    roots = random_roots(nets)
    tensors = [torch.tensor(root, requires_grad=True) for root in roots]
    loss(nets, *tensors).backward()
    assert_are_slopes([tensor.grad.numpy() for tensor in tensors], nets, roots)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", [np.complex128, np.complex64])
@pytest.mark.parametrize("name", OF_P1)
def test_pytorch_agrees_with_evaluate_on_every_suite(name, dtype):
    import torch

    assert_agrees_on_suite(name, torch.tensor, dtype)


@pytest.mark.slow
@pytest.mark.parametrize("case", ODD)
def test_jax_compiles_it_and_its_gradients_match_finite_differences(case):
    jax = pytest.importorskip("jax")
    nets = [small(draw, **ODD[case]) for draw in range(2)]
    roots = random_roots(nets)
    covariances = list(map(squared, roots))
    assert_agrees(jax.jit(lambda *both: evaluate_batch(nets, *both))(*covariances), nets, covariances, 1e-3)
    with jax.enable_x64():
        gradients = jax.jit(jax.grad(lambda both: loss(nets, *both)))(roots)
    assert_are_slopes([np.conj(gradient) for gradient in gradients], nets, roots)  # JAX's are conjugated
