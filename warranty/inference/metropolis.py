"""The Metropolis-Hastings accept step, for every proposal and any number of parameters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from warranty.inference.proposal import Candidates, Proposal
from warranty.numerics.arrays import IMPOSSIBLE, Floats, Ints, blocks

# From points of shape (parameters, any number) to the log of the posterior's density, up to a constant.
LogPosterior = Callable[[Floats], Floats]
# A run of rejections takes a pass for each. Past this many, the plain loop is quicker.
_MOST_PASSES = 200


class ChainBlock(NamedTuple):
    """Consecutive draws of all chains."""

    # (parameters + 1, chains, steps). The last row is the score, which is what the accept step compares.
    draws: Floats
    accepted: int


def scores(log_posterior: LogPosterior, candidates: Candidates) -> Floats:
    """The log density plus the correction. For independent draws, the mean of its exp estimates the evidence."""
    points = candidates.points.reshape(len(candidates.points), -1)
    parts = [log_posterior(points[:, part]) for part in blocks(points.shape[1], len(points) // 2)]
    density = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return np.fmax(density.reshape(candidates.correction.shape) + candidates.correction, IMPOSSIBLE)


def held_after_each(score: Floats, log_uniform: Floats) -> Ints:
    """Which candidate a chain holds after each one was offered in turn.

    A candidate is taken if score - log_uniform is above the score of the one held. This gives exactly
    what a loop would: assume that all are taken, then revisit only what follows a changed step.
    """
    bar = score - log_uniform
    held = np.arange(len(score))
    changed = (bar[1:] <= score[:-1]).nonzero()[0] + 1
    held[changed] -= 1
    can_fail = np.append(log_uniform[1:] > -np.inf, False)
    for _ in range(_MOST_PASSES):
        revisit = changed[can_fail[changed]] + 1
        if not len(revisit):
            return held
        before = held[revisit - 1]
        now = np.where(bar[revisit] > score[before], revisit, before)
        changed = revisit[now != held[revisit]]
        held[revisit] = now
    values, path = score.tolist(), [0]
    for step, height in enumerate(bar.tolist()[1:], start=1):
        path.append(step if height > values[path[-1]] else path[-1])
    return np.array(path)


def start(log_posterior: LogPosterior, proposal: Proposal, target_ess: int) -> ChainBlock:
    first = proposal.start(target_ess)
    return ChainBlock(np.vstack([first.points, scores(log_posterior, first)])[..., None], accepted=0)


def _offer(state: Floats, points: Floats, score: Floats, rng: np.random.Generator) -> Floats:
    """Each chain's state after each of a run of candidates: (parameters + 1, chains, steps)."""
    run = score.shape[1]
    offered = np.empty((*state.shape, run + 1))
    offered[..., 0], offered[:-1, :, 1:], offered[-1, :, 1:] = state, points, score
    if run == 1:
        # A random walk comes here at every step, and the general case would take it half as long again.
        return np.where(
            score - np.log(rng.random(score.shape)) > offered[-1, :, :1], offered[..., 1:], offered[..., :1]
        )
    # The chains lie end to end, each led by its current point, which is always taken.
    flat = offered.reshape(len(state), -1)
    log_uniform = np.log(rng.random(flat.shape[1]))
    log_uniform[:: run + 1] = -np.inf
    return flat.take(held_after_each(flat[-1], log_uniform), axis=1).reshape(offered.shape)[..., 1:]


def advance(
    log_posterior: LogPosterior, proposal: Proposal, last: ChainBlock, steps: int, rng: np.random.Generator
) -> ChainBlock:
    """The draws that follow the last step of `last`."""
    state, runs = last.draws[..., -1], []
    while steps:
        candidates = proposal.propose(state[:-1], steps, rng)
        runs.append(_offer(state, candidates.points, scores(log_posterior, candidates), rng))
        state, steps = runs[-1][..., -1], steps - runs[-1].shape[2]
    draws = runs[0] if len(runs) == 1 else np.concatenate(runs, axis=2)
    return ChainBlock(draws, int(np.count_nonzero(np.diff(draws[0], prepend=last.draws[0, :, -1:]))))
