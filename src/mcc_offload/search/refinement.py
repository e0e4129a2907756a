"""From one local optimum to a better one, through the search over beams."""

from collections.abc import Iterator, Sequence

from mcc_offload.arrays import Floats
from mcc_offload.formulation import starts
from mcc_offload.formulation.instance import ProgramInstance
from mcc_offload.solvers.backend import Backend, Run
from mcc_offload.solvers.beams import WORTHWHILE, Proposal, propose_beams
from mcc_offload.solvers.solver import Solver

_MOST_ROUNDS = 6
_MOST_TRIED_ALONE = 2
_MISSED, _KEPT = 1e-3, 0.7
_MOVED = 0.05  # a smaller relative change of the objective or the prices leaves the search standing


def refined(
    instance: ProgramInstance, solver: Solver, backend: Backend, run: Run, beam_starts: int, seed: int
) -> Run:
    """Search for better beams, and descend from them, in rounds. The result is never above `run`."""
    stiffness = 0.0
    for number in range(_MOST_ROUNDS):
        proposals = proposals_at(backend, run, beam_starts, (seed, number), stiffness)
        before, promised = run, sum(proposal.saving for proposal in proposals)
        for chosen in _in_turn(proposals):
            assert run.multipliers is not None
            x = starts.within_budgets(instance, backend, with_proposals(run.x, chosen))
            found = solver.descend_from_outside(backend, x, run.multipliers)
            if found and found.objective < run.objective * (1 - WORTHWHILE / 2):
                # Its own steps are of the objective plus a penalty, so only their end joins the trace.
                run = found._replace(trace=[*run.trace, found.objective])
                if len(chosen) == len(proposals):
                    break
        gain = before.objective - run.objective
        if _prices_moved(backend, before, run):
            stiffness = 0.0
        elif promised - gain > _MISSED * before.objective and gain < _KEPT * promised:
            # The prices did not hold so far away, so the next round lets them rise with the time.
            stiffness = 3 * stiffness + 2
        else:
            break
    return run


def _prices_moved(backend: Backend, before: Run, after: Run) -> bool:
    if before.multipliers is None or after.multipliers is None:
        return False
    old, new = before.multipliers[backend.program.limits], after.multipliers[backend.program.limits]
    change = before.objective - after.objective + abs(new - old).sum() / 2
    return bool(change > _MOVED * (before.objective + old.sum()))


def proposals_at(
    backend: Backend, run: Run, beam_starts: int, seed: tuple[int, int], stiffness: float = 0.0
) -> list[Proposal]:
    if run.multipliers is None or not any(radio.interferes for radio in backend.program.radios):
        return []
    rates = backend.rates(run.x)
    return propose_beams(
        backend.program, run.x, run.multipliers, rates, run.objective, beam_starts, seed, stiffness
    )


def with_proposals(x: Floats, proposals: Sequence[Proposal]) -> Floats:
    x = x.copy()
    for proposal in proposals:
        x[proposal.columns] = proposal.coordinates
    return x


def _in_turn(proposals: list[Proposal]) -> Iterator[list[Proposal]]:
    """All at once; and in case one of them misleads, the most promising alone."""
    if proposals:
        yield proposals
    if len(proposals) > 1:
        yield from ([proposal] for proposal in proposals[:_MOST_TRIED_ALONE])
