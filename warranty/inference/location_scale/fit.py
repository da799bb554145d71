"""Samples each two-parameter law that a request names, and weighs them by their evidence."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from warranty.data.table import LifeTable
from warranty.inference.fitted import FittedLaw
from warranty.inference.intervals import interval, parameter
from warranty.inference.location_scale.independence import Independence
from warranty.inference.location_scale.laws import LocationScale, Normal, laws_for
from warranty.inference.location_scale.posterior import Posterior, build_posterior
from warranty.inference.location_scale.posterior_points import condense_draws
from warranty.inference.location_scale.priors import PriorDensity, prior_for
from warranty.inference.location_scale.random_walk import RandomWalk
from warranty.inference.metropolis import scores
from warranty.inference.proposal import Proposal
from warranty.inference.sampler import BATCHES, Sample, sample
from warranty.numerics.arrays import Floats, blocks, bounded_exp
from warranty.schema.request import StudyRequest
from warranty.schema.result import Parameter


@dataclass(frozen=True)
class LocationScaleFit(FittedLaw):
    """Its sample has rows of μ and ln σ."""

    lives: LocationScale
    prior: PriorDensity
    # Each cell's weight as each batch of draws alone would have it: (batches, cells).
    batch_weights: Floats
    spacings = (0.1, 0.05, 0.025, 0.0125)

    def mean_cdf(self, log_time: Floats) -> tuple[Floats, Floats]:
        points = self.points
        parts = (points.lives.cdf(log_time[part]) for part in blocks(len(log_time), len(points.lives)))
        by_cell = np.vstack([points.by_cell(part).sum(axis=1) for part in parts]).T / 4
        return points.weight @ by_cell, self.batch_weights @ by_cell

    def typical(self) -> LocationScale:
        # The mean of a log quantile near the data is on the ridge, where the mean of μ and σ alone need not be.
        mu, precision = self.lives.mu, 1 / self.lives.sigma
        sigma = 1 / precision.mean(keepdims=True)
        return LocationScale(self.lives.law, sigma * float(precision @ mu) / len(mu), sigma)

    def parameters(self) -> list[Parameter]:
        law, mu, sigma = self.lives.law, self.lives.mu, self.lives.sigma
        if isinstance(law, Normal):
            sigmas = interval(sigma)
            return [
                parameter("mu", interval(mu), mu),
                parameter("sigma", sigmas, sigma),
                parameter("tau", 1 / sigmas**2, 1 / sigma**2),
            ]
        # The scale has no mean or sd: on thin data they are ruled by a few absurd draws.
        scale = parameter("scale", bounded_exp(interval(mu)))
        return [scale] if law.fixed_sigma else [scale, parameter("shape", 1 / interval(sigma), 1 / sigma)]

    def prior_shares(self) -> dict[str, float]:
        return self.prior.shares(self.lives)


def fit_location_scale(
    request: StudyRequest, table: LifeTable, rng: np.random.Generator, progress: Callable[[float], None]
) -> list[LocationScaleFit]:
    target_ess, laws = request.sampler.target_ess, laws_for(request.model.distribution)
    sampled: list[tuple[Posterior, Sample]] = []
    for law in laws:
        posterior = build_posterior(table, law, prior_for(request.model.prior, law))
        draws = sample(
            posterior,
            _proposal(request, posterior),
            target_ess,
            rng,
            monitored=(lambda draws: draws[:1]) if law.fixed_sigma else (lambda draws: draws),
            progress=lambda fraction: progress((len(sampled) + fraction) / len(laws)),
        )
        sampled.append((posterior, draws))
    evidence = _evidence([posterior for posterior, _ in sampled], target_ess, rng)
    weights, batch_weights = evidence.sum(axis=1) / evidence.sum(), evidence / evidence.sum(axis=0)
    fits = []
    for (posterior, draws), weight, by_batch in zip(sampled, weights.tolist(), batch_weights, strict=True):
        law, prior = posterior.law, posterior.prior
        lives = LocationScale.of(law, *draws.draws)
        points, shares = condense_draws(lives, weight, BATCHES)
        fits.append(LocationScaleFit(law.name, draws, weight, points, lives, prior, shares * by_batch[:, None]))
    return fits


def _proposal(request: StudyRequest, posterior: Posterior) -> Proposal:
    if request.sampler.proposal == "independence":
        return Independence(posterior)
    # The scheme's information is that of the whole test, which an end of cover would cut short.
    plan = None if request.data.covered_until else request.data.test_plan
    if plan and not (plan.min_failures or plan.target_failures or plan.min_time or plan.max_time):
        plan = plan.model_copy(update={"target_failures": len(request.data.failures)})
    return RandomWalk(posterior, plan)


def _evidence(posteriors: list[Posterior], target_ess: int, rng: np.random.Generator) -> Floats:
    """Each law's marginal likelihood, up to a shared factor, by importance sampling: (laws, batches)."""
    if len(posteriors) == 1:
        return np.ones((1, BATCHES))
    count = BATCHES * max(target_ess // BATCHES, 50)
    log_weights = np.stack([scores(each, Independence(each).draw(count, rng)) + each.offset for each in posteriors])
    evidence: Floats = special.softmax(log_weights).reshape(len(posteriors), BATCHES, -1).sum(axis=2)
    return evidence
