"""Runs a proposal's chains until they have converged to the effective sample size that was asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.inference import metropolis
from warranty.inference.diagnostics import ess_and_r_hat
from warranty.inference.proposal import Proposal
from warranty.numerics.arrays import Floats
from warranty.schema.result import Diagnostics

R_HAT_LIMIT = 1.01
# Monte Carlo errors come from this many batches of consecutive draws.
BATCHES = 40
_FEWEST_DRAWS = 2_000
_MOST_DRAWS = 12_000_000
_MOST_DRAWS_PER_EFFECTIVE = 200
# Progress is reported, and a cancellation noticed, at least this often.
_DRAWS_PER_BLOCK = 100_000
# Bulk ESS flatters figures that lean on the posterior's tails, as a short warranty's cost does. Aiming this much
# higher brings them to about the precision that the target stands for, and spares a second diagnosis.
_MARGIN = 1.5
# Past this many, every other draw is dropped. Chains that need so many have little news from one draw to the next.
_MOST_KEPT = 3_200_000
# Where a first pass has more numbers than this, draws are kept in single precision.
_MOST_DOUBLES = 4_000_000


@dataclass(frozen=True)
class Sample:
    """The draws of all chains, one chain after another. Their number is a multiple of BATCHES."""

    # (parameters, draws)
    draws: Floats
    diagnostics: Diagnostics
    converged: bool


def first_draws(target_ess: int) -> int:
    """Enough, for most posteriors, with the default proposal."""
    return max(round(1.06 * _MARGIN * target_ess), _FEWEST_DRAWS)


def _joined(kept: list[Floats], steps: int) -> Floats:
    """Empties the list of blocks as it goes, so that no draw is held twice."""
    joined, at = np.empty((*kept[0].shape[:2], steps), kept[0].dtype), 0
    while kept:
        block = kept.pop(0)[..., : steps - at]
        joined[..., at : at + block.shape[2]] = block
        at += block.shape[2]
    return joined


def _diagnose(kept: list[Floats], steps: int, monitored: Callable[[Floats], Floats]) -> tuple[float, float]:
    values = [monitored(block.reshape(len(block), -1)).reshape(-1, *block.shape[1:]) for block in kept]
    found = [
        ess_and_r_hat(np.hstack([block[row] for block in values], dtype=float)[:, :steps])
        for row in range(len(values[0]))
    ]
    return min(ess for ess, _ in found), max(r_hat for _, r_hat in found)


def sample(
    log_posterior: metropolis.LogPosterior,
    proposal: Proposal,
    target_ess: int,
    rng: np.random.Generator,
    *,
    monitored: Callable[[Floats], Floats],
    progress: Callable[[float], None] = lambda fraction: None,
) -> Sample:
    """`monitored` turns points (parameters, any number) into the rows whose ESS and R-hat decide when to stop."""
    last = metropolis.start(log_posterior, proposal, target_ess)
    parameters, chains = len(last.draws) - 1, last.draws.shape[1]
    most = min(_MOST_DRAWS_PER_EFFECTIVE * max(target_ess, _FEWEST_DRAWS), _MOST_DRAWS)
    precision = np.float32 if parameters * first_draws(target_ess) > _MOST_DOUBLES else np.float64
    kept: list[Floats] = []
    draws = accepted = offered = 0
    wanted, warm_up, stride = float(first_draws(target_ess)), proposal.warm_up, 1
    while True:
        while draws < wanted:
            steps = BATCHES * math.ceil(min(wanted - draws, _DRAWS_PER_BLOCK / (parameters // 2)) / (chains * BATCHES))
            last = metropolis.advance(log_posterior, proposal, last, warm_up + steps, rng)
            kept.append(last.draws[:-1, :, warm_up::stride].astype(precision))
            draws, accepted, offered = draws + chains * steps, accepted + last.accepted, offered + last.draws[0].size
            warm_up, acceptance = 0, accepted / offered
            if draws > stride * _MOST_KEPT:
                stride *= 2
                for index, block in enumerate(kept):
                    kept[index] = block[..., ::2].copy()
            # Repeated points alone hold the ESS to about draws · a / (2 - a): no need to diagnose before then.
            hopeful = draws * acceptance / (2 - acceptance) + 1
            if hopeful < 0.9 * _MARGIN * target_ess:
                wanted = max(wanted, min(draws * _MARGIN * target_ess / hopeful, most))
            progress(min(draws / wanted, 1))
        steps = sum(block.shape[2] for block in kept) // BATCHES * BATCHES
        ess, r_hat = _diagnose(kept, steps, monitored)
        converged = ess >= target_ess and r_hat <= R_HAT_LIMIT
        if converged or draws >= most:
            diagnostics = Diagnostics(ess=ess, r_hat=r_hat, acceptance=acceptance, draws=chains * steps, chains=chains)
            return Sample(_joined(kept, steps).reshape(parameters, -1), diagnostics, converged)
        growth = _MARGIN * max(target_ess / ess, 1)
        wanted = min(draws * min(growth, 8), most)
