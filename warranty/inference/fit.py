"""Fits the laws that a request names, and describes them."""

from collections.abc import Callable

import numpy as np

from warranty.data.table import LifeTable
from warranty.inference.fitted import FittedLaw
from warranty.inference.flexible.fit import fit_flexible
from warranty.inference.intervals import ends_of_mixture
from warranty.inference.location_scale.fit import fit_location_scale
from warranty.inference.predictive import LifePredictive
from warranty.numerics.arrays import bounded_exp
from warranty.schema.request import StudyRequest
from warranty.schema.result import Fit, LifeQuantile


def fit_laws(
    request: StudyRequest, table: LifeTable, progress: Callable[[float], None] = lambda fraction: None
) -> list[FittedLaw]:
    rng = np.random.Generator(np.random.SFC64(request.sampler.seed))
    # Candidates far in a tail overflow, and are rejected for it.
    with np.errstate(all="ignore"):
        if request.model.distribution == "flexible":
            return [fit_flexible(table, request.sampler.target_ess, rng, progress)]
        return [*fit_location_scale(request, table, rng, progress)]


def describe_fit(fit: FittedLaw) -> Fit:
    return Fit(
        distribution=fit.name, weight=fit.weight, parameters=fit.parameters(), diagnostics=fit.sample.diagnostics
    )


def life_quantiles(fits: list[FittedLaw], predictive: LifePredictive) -> list[LifeQuantile]:
    found = []
    for fraction, ages in predictive.quantiles.items():
        log_ages = [fit.lives.log_quantile(fraction) for fit in fits]
        low, high = bounded_exp(ends_of_mixture(log_ages, [fit.weight for fit in fits]))
        found.append(LifeQuantile(fraction=fraction, time=ages[0], low=low, high=high))
    return found
