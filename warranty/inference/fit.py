"""Fits each law that a request names, and weighs them by their evidence."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from warranty.data.table import LifeTable
from warranty.inference.chains import Proposal
from warranty.inference.independence import Independence
from warranty.inference.laws import Law, laws_for
from warranty.inference.posterior import Posterior, build_posterior
from warranty.inference.priors import PriorDensity, prior_for
from warranty.inference.random_walk import RandomWalk
from warranty.inference.sampler import BATCHES, Sample, sample
from warranty.numerics.arrays import Floats
from warranty.schema.request import StudyRequest


@dataclass(frozen=True)
class FittedLaw:
    law: Law
    prior: PriorDensity
    sample: Sample
    weight: float
    # The weight as each batch of draws alone would have it.
    batch_weights: Floats


def fit_laws(
    request: StudyRequest, table: LifeTable, progress: Callable[[float], None] = lambda fraction: None
) -> list[FittedLaw]:
    settings, laws = request.sampler, laws_for(request.model.distribution)
    rng = np.random.Generator(np.random.SFC64(settings.seed))
    fitted: list[tuple[Posterior, Sample]] = []
    # Candidates far in a tail overflow, and are rejected for it.
    with np.errstate(all="ignore"):
        for law in laws:
            posterior = build_posterior(table, law, prior_for(request.model.prior, law))
            draws = sample(
                _proposal(request, posterior),
                settings.target_ess,
                rng,
                sigma_is_fixed=law.fixed_sigma is not None,
                progress=lambda fraction: progress((len(fitted) + fraction) / len(laws)),
            )
            fitted.append((posterior, draws))
        evidence = _evidence([posterior for posterior, _ in fitted], settings.target_ess, rng)
    weights, batch_weights = evidence.sum(axis=1) / evidence.sum(), evidence / evidence.sum(axis=0)
    return [
        FittedLaw(posterior.law, posterior.prior, draws, float(weight), by_batch)
        for (posterior, draws), weight, by_batch in zip(fitted, weights, batch_weights, strict=True)
    ]


def _proposal(request: StudyRequest, posterior: Posterior) -> Proposal:
    if request.sampler.proposal == "independence":
        return Independence(posterior)
    plan = request.data.test_plan
    if plan and not (plan.min_failures or plan.target_failures or plan.min_time or plan.max_time):
        plan = plan.model_copy(update={"target_failures": len(request.data.failures)})
    return RandomWalk(posterior, plan)


def _evidence(posteriors: list[Posterior], target_ess: int, rng: np.random.Generator) -> Floats:
    """Each law's marginal likelihood, up to a shared factor, by importance sampling: (laws, batches)."""
    if len(posteriors) == 1:
        return np.ones((1, BATCHES))
    count = BATCHES * max(target_ess // BATCHES, 50)
    scores = np.stack([Independence(posterior).propose(count, rng)[2] for posterior in posteriors])
    evidence: Floats = special.softmax(scores).reshape(len(posteriors), BATCHES, -1).sum(axis=2)
    return evidence
