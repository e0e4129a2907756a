"""Many quasi-Newton descents on the beams of one resource and direction."""

import math
from typing import NamedTuple

from mcc_offload.arrays import Floats
from mcc_offload.solvers.jit import inlined, kernel
from mcc_offload.solvers.native import vectors
from mcc_offload.solvers.native.beam_cost import Group, group_cost

_ACCURACY = 2e-5  # of the group's cost
_LONGEST_STEP = 0.15  # longer ones jump between basins, and so miss the narrow ones
_HOPELESS, _PATIENCE = 0.01, 3  # a descent ends after so many steps that each cover this little of its lag
_FURTHER_BEAMS = 0.02  # local optima differ in their main beams, so the others mostly start weak
_FAVOUR, _OTHERS = 10.0, 0.3  # a favoured link's price of time, and the size of the other links' beams


class Memory(NamedTuple):
    """Vectors have spare entries for `vectors.add_row`, which stay zero."""

    point: Floats
    gradient: Floats
    trial: Floats
    trial_gradient: Floats
    step: Floats
    bent: Floats
    inverse_hessian: Floats


@inlined
def _next_step(count: int, length: float, descent: float, memory: Memory) -> bool:
    """After a move of length x step: the BFGS update, and the step from `memory.trial_gradient`.

    One product with the inverse Hessian serves both. False if the slope hardly changed along the move.
    """
    _, before, plain, after, step, bent, inverse = memory
    for i in range(count):
        plain[i] = 0.0
    for i in range(count):
        vectors.add_row(count, -after[i], inverse[i], plain)
    slope = vectors.dot(count, step, after)
    curvature, along, across = slope + descent, 0.0, 0.0
    if curvature > 0.01 * descent:
        stretch = length
        for i in range(count):
            bent[i] = (step[i] - plain[i]) / curvature
            stretch += (after[i] - before[i]) * bent[i]
        for i in range(count):
            bent[i] = 0.5 * stretch / curvature * step[i] - bent[i]
        for i in range(count):
            vectors.add_row(count, step[i], bent, inverse[i])
            vectors.add_row(count, bent[i], step, inverse[i])
        along, across = vectors.dot(count, bent, after), slope
    for i in range(count):
        step[i], before[i] = plain[i] - along * step[i] - across * bent[i], after[i]
    return curvature > 0.1 * descent


@kernel
def _descend(group: Group, unit: float, count: int, to_beat: float, memory: Memory) -> float:
    """BFGS from `memory.point`. It gives up early when its progress is slow against the way left to go."""
    point, gradient, trial, trial_gradient, step, _, inverse = memory
    cost, slow, reach = group_cost(group, unit, point, gradient), 0, 1.0
    vectors.clear(inverse)
    for i in range(count):
        inverse[i, i], step[i] = 0.5, -0.5 * gradient[i]
    for _ in range(100 + 4 * count):
        descent = -vectors.dot(count, gradient, step)
        if not (0 < descent < math.inf and math.isfinite(cost)):
            break
        length = min(reach, _LONGEST_STEP / math.sqrt(vectors.dot(count, step, step)))
        while True:
            for i in range(count):
                trial[i] = point[i] + length * step[i]
            reached = group_cost(group, unit, trial, trial_gradient)
            if reached <= cost - 1e-4 * length * descent:
                break
            parabola = 0.5 * descent * length / (reached - cost + length * descent)
            length *= min(parabola, 0.9) if parabola > 0.1 else 0.1
            if not length * descent > 1e-12:
                return cost
        slow = slow + 1 if cost - reached < max(_ACCURACY, _HOPELESS * (reached - to_beat)) else 0
        cost = reached
        for i in range(count):
            point[i] = trial[i]
        if slow >= _PATIENCE:
            break
        reach = 1.0 if _next_step(count, length, descent, memory) else 4 * length
    return cost


@kernel
def _redraw(streams: int, noise: Floats, at: int, further: float, size: float, out: Floats) -> int:
    """Random beams for one link, with all but the first weakened by `further`. Returns the next `at`."""
    for i in range(len(out)):
        out[i] = noise[(at + i) % len(noise)] * (1.0 if i // 2 % streams == 0 else further)
    scale = size / math.sqrt(vectors.dot(len(out), out, out))
    for i in range(len(out)):
        out[i] *= scale
    return at + len(out)


@kernel
def search_group(
    group: Group, unit: float, starts: int, noise: Floats, best: Floats, memory: Memory
) -> float:
    """Replace the variables in `best` by the cheapest that are found, and return what they save.

    Every second start favours one link, in turn. The others then learn to keep out of its way, which
    finds the optima where one link sends more streams than the rest. Random beams seldom do.
    """
    links, transmit, streams = group.beams.shape
    width, count, at = 2 * transmit * streams, len(best), 0
    first = lowest = group_cost(group, unit, best, memory.gradient)
    for start in range(starts):
        favoured = start // 2 % links if start % 2 else -1
        for link in range(links):
            every_stream = link == favoured or (favoured < 0 and noise[at % len(noise)] > 0.5)
            size = math.exp(min(0.5 * noise[(at + 1) % len(noise)], 0.2))
            if favoured >= 0:
                size = 1.0 if link == favoured else _OTHERS * size
            beams = memory.point[link * width : (link + 1) * width]
            at = _redraw(streams, noise, at + 2, 1.0 if every_stream else _FURTHER_BEAMS, size, beams)
        if favoured >= 0:
            price = group.prices.time[favoured]
            group.prices.time[favoured] = _FAVOUR * price
            _descend(group, unit, count, 0.0, memory)
            group.prices.time[favoured] = price
        cost = _descend(group, unit, count, lowest, memory)
        if cost < lowest - _ACCURACY:
            lowest = cost
            for i in range(count):
                best[i] = memory.point[i]
    return (first - lowest) * unit
