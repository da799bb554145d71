"""Runs a proposal's chains until they have converged to the effective sample size that was asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from warranty.inference.chains import Proposal
from warranty.inference.diagnostics import ess_and_r_hat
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


@dataclass(frozen=True)
class Sample:
    """The draws of all chains, one chain after another. Their number is a multiple of BATCHES."""

    mu: Floats
    log_sigma: Floats
    diagnostics: Diagnostics
    converged: bool


def first_draws(target_ess: int) -> int:
    """Enough, for most posteriors, with the default proposal."""
    return max(round(1.06 * _MARGIN * target_ess), _FEWEST_DRAWS)


def _diagnose(mu: Floats, log_sigma: Floats, sigma_is_fixed: bool) -> tuple[float, float]:
    found = [ess_and_r_hat(draws) for draws in ([mu] if sigma_is_fixed else [mu, log_sigma])]
    return min(ess for ess, _ in found), max(r_hat for _, r_hat in found)


def sample(
    proposal: Proposal,
    target_ess: int,
    rng: np.random.Generator,
    *,
    sigma_is_fixed: bool,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Sample:
    last = proposal.start(target_ess)
    chains = len(last.mu)
    most = min(_MOST_DRAWS_PER_EFFECTIVE * max(target_ess, _FEWEST_DRAWS), _MOST_DRAWS)
    mus: list[Floats] = []
    log_sigmas: list[Floats] = []
    draws = accepted = offered = 0
    wanted, warm_up = float(first_draws(target_ess)), proposal.warm_up
    while True:
        while draws < wanted:
            steps = BATCHES * math.ceil(min(wanted - draws, _DRAWS_PER_BLOCK) / (chains * BATCHES))
            last = proposal.advance(last, warm_up + steps, rng)
            mus.append(last.mu[:, warm_up:].copy())
            log_sigmas.append(last.log_sigma[:, warm_up:].copy())
            draws, accepted, offered = draws + chains * steps, accepted + last.accepted, offered + last.mu.size
            warm_up, acceptance = 0, accepted / offered
            # Repeated points alone hold the ESS to about draws · a / (2 - a): no need to diagnose before then.
            hopeful = draws * acceptance / (2 - acceptance) + 1
            if hopeful < 0.9 * _MARGIN * target_ess:
                wanted = max(wanted, min(draws * _MARGIN * target_ess / hopeful, most))
            progress(min(draws / wanted, 1))
        if len(mus) > 1:
            mus, log_sigmas = [np.hstack(mus)], [np.hstack(log_sigmas)]
        ess, r_hat = _diagnose(mus[0], log_sigmas[0], sigma_is_fixed)
        converged = ess >= target_ess and r_hat <= R_HAT_LIMIT
        if converged or draws >= most:
            diagnostics = Diagnostics(ess=ess, r_hat=r_hat, acceptance=acceptance, draws=draws, chains=chains)
            return Sample(mus[0].ravel(), log_sigmas[0].ravel(), diagnostics, converged)
        growth = _MARGIN * max(target_ess / ess, 1)
        wanted = min(draws * min(growth, 8), most)
