"""A polynomial that stands in for a costly log-likelihood where the posterior lies."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from warranty.inference.location_scale.laws import LogDensity
from warranty.inference.location_scale.ridge import Ridge
from warranty.numerics.arrays import Floats

_TERMS = 10
_NODES = chebyshev.chebpts1(_TERMS)
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
# The half-width of the box that is covered, in posterior standard deviations.
_REACH = 5.0


@dataclass(frozen=True)
class Surrogate:
    """Interpolates on a box that follows the ridge, and calls the likelihood itself outside it."""

    likelihood: LogDensity
    log_sigma: float
    log_sigma_reach: float
    intercept: float
    slope: float
    # The box's half-width in μ, over σ.
    mu_reach: float
    coefficients: Floats

    @classmethod
    def of(cls, likelihood: LogDensity, ridge: Ridge) -> Self:
        mean, sd = ridge.log_sigma_moments()
        around = mean + sd * np.array([-1.0, 0.0, 1.0])
        (centre, spread), sigma = ridge.at(around), np.exp(around)
        slope = (centre[2] - centre[0]) / (sigma[2] - sigma[0]) if sd else 0.0
        intercept, mu_reach = centre[1] - slope * sigma[1], _REACH * spread[1] / sigma[1]
        log_sigma = np.repeat(mean + _REACH * sd * _NODES, _TERMS)
        mu = intercept + np.exp(log_sigma) * (slope + mu_reach * np.tile(_NODES, _TERMS))
        coefficients = _TO_POWERS @ likelihood(mu, log_sigma).reshape(_TERMS, _TERMS) @ _TO_POWERS.T
        return cls(likelihood, mean, _REACH * sd or 1.0, intercept, slope, mu_reach, coefficients)

    def __call__(self, mu: Floats, log_sigma: Floats) -> Floats:
        along = (log_sigma - self.log_sigma) / self.log_sigma_reach
        across = ((mu - self.intercept) * np.exp(-log_sigma) - self.slope) / self.mu_reach
        powers = np.ones((_TERMS, len(mu)))
        for degree in range(1, _TERMS):
            np.multiply(powers[degree - 1], across, out=powers[degree])
        terms = self.coefficients @ powers
        values: Floats = terms[-1].copy()
        for term in terms[-2::-1]:
            values *= along
            values += term
        outside = np.flatnonzero(np.maximum(np.abs(along), np.abs(across)) > 1)
        if len(outside):
            values[outside] = self.likelihood(mu[outside], log_sigma[outside])
        return values
