"""Priors, as log densities in (μ, ln σ)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from warranty.inference.location_scale.laws import Law, LocationScale, Normal
from warranty.numerics.arrays import Floats
from warranty.schema.life_model import NormalGammaPrior, Prior

_Z_95 = float(special.ndtri(0.975))


@dataclass(frozen=True)
class _NormalBelief:
    mean: float
    sd: float

    @classmethod
    def on_log_of(cls, low: float, high: float) -> "_NormalBelief":
        return cls(math.log(low * high) / 2, abs(math.log(high / low)) / (2 * _Z_95))

    def log_density(self, value: Floats) -> Floats:
        return -0.5 * ((value - self.mean) / self.sd) ** 2


@dataclass(frozen=True)
class LifeAndShape:
    """Normal in ln σ; flat in μ, or normal in the log quantile μ + σ·z. Its constant is the same for all laws."""

    log_sigma: _NormalBelief
    log_life: _NormalBelief | None
    z: float

    def __call__(self, mu: Floats, log_sigma: Floats) -> Floats:
        density = self.log_sigma.log_density(log_sigma)
        if self.log_life:
            density += self.log_life.log_density(mu + self.z * np.exp(log_sigma))
        return density

    def shares(self, draws: LocationScale) -> dict[str, float]:
        """For what it speaks of, the prior's precision over the precision of these posterior draws."""
        shares = {"the spread of lives": float(draws.log_sigma.var()) / self.log_sigma.sd**2}
        if self.log_life:
            shares["the length of life"] = float((draws.mu + self.z * draws.sigma).var()) / self.log_life.sd**2
        return shares


@dataclass(frozen=True)
class NormalGamma:
    """τ ~ Gamma(shape, rate) and μ ~ N(mean, 1 / (weight·τ)), with τ = 1/σ²."""

    given: NormalGammaPrior

    def __call__(self, mu: Floats, log_sigma: Floats) -> Floats:
        given, log_tau = self.given, -2 * log_sigma
        rate = given.tau_rate + given.mu_weight / 2 * (mu - given.mu_mean) ** 2
        return (given.tau_shape - 0.5) * log_tau - rate * np.exp(log_tau) + self.log_jacobian(log_tau)

    def log_jacobian(self, log_tau: Floats) -> Floats:
        """The density is stated in τ and sampled in its log. It has no such factor for μ."""
        return log_tau

    def shares(self, draws: LocationScale) -> dict[str, float]:
        mu, weighted = draws.mu, 1 / draws.sigma**2
        centre = weighted @ mu / weighted.sum()
        return {
            "the spread of lives": float(4 * draws.log_sigma.var() / special.zeta(2, self.given.tau_shape)),
            "the length of life": self.given.mu_weight * float(weighted @ (mu - centre) ** 2) / len(mu),
        }


PriorDensity = LifeAndShape | NormalGamma


def prior_for(prior: Prior, law: Law) -> PriorDensity:
    if prior.normal_gamma:
        return NormalGamma(prior.normal_gamma)
    log_sigma = _NormalBelief(0.0, 1.0)
    if shape := prior.shape:
        # The lognormal's shape is σ itself; the others' is 1/σ.
        power = 1 if isinstance(law, Normal) else -1
        log_sigma = _NormalBelief.on_log_of(shape.low**power, shape.high**power)
    if life := prior.life:
        return LifeAndShape(log_sigma, _NormalBelief.on_log_of(life.low, life.high), law.quantile(life.fraction))
    return LifeAndShape(log_sigma, None, 0.0)
