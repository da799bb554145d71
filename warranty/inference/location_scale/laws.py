"""The lifetime laws. Each is ln T = μ + σZ, and supplies only the law of Z."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from warranty.inference.lives import LifeLaws
from warranty.numerics.arrays import LOG_RANGE, Floats, Ints
from warranty.schema.life_model import LawName


@dataclass(frozen=True)
class Law(ABC):
    name: LawName
    fixed_sigma: float | None = None

    @abstractmethod
    def cdf(self, z: Floats) -> Floats: ...

    @abstractmethod
    def quantile(self, fraction: float) -> float: ...

    @abstractmethod
    def log_pdf(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_cdf(self, z: Floats) -> Floats: ...

    def log_survival(self, z: Floats) -> Floats:
        """As written here, for a symmetric law."""
        return self.log_cdf(-z)

    @abstractmethod
    def log_between(self, low: Floats, high: Floats) -> Floats:
        """ln P(low < Z ≤ high), without cancellation in either tail."""


class Normal(Law):
    """The lognormal life: F(t) = Φ((ln t − μ) / σ)."""

    def cdf(self, z: Floats) -> Floats:
        return special.ndtr(z)

    def quantile(self, fraction: float) -> float:
        return float(special.ndtri(fraction))

    def log_pdf(self, z: Floats) -> Floats:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def log_cdf(self, z: Floats) -> Floats:
        # log_ndtr takes twice as long, and is needed only where the CDF underflows.
        if z.size and z.min() > -37:
            return np.log(self.cdf(z))
        return special.log_ndtr(z)

    def log_between(self, low: Floats, high: Floats) -> Floats:
        nearer = self.log_cdf(np.minimum(high, -low))
        farther = self.log_cdf(np.minimum(low, -high))
        return nearer + np.log(-np.expm1(farther - nearer))


class SmallestExtremeValue(Law):
    """The Weibull life: S(t) = exp(−(t / scale)^shape), with scale = e^μ and shape = 1/σ."""

    def cdf(self, z: Floats) -> Floats:
        return -np.expm1(self.log_survival(z))

    def quantile(self, fraction: float) -> float:
        return math.log(-math.log1p(-fraction))

    def log_pdf(self, z: Floats) -> Floats:
        return z + self.log_survival(z)

    def log_cdf(self, z: Floats) -> Floats:
        # Below -40 the CDF is e^z to the last digit.
        bounded = np.maximum(z, -40)
        return np.log(self.cdf(bounded)) + (z - bounded)

    def log_survival(self, z: Floats) -> Floats:
        # Half the range leaves room to multiply by a count.
        hazard = np.minimum(z, LOG_RANGE / 2)
        np.exp(hazard, out=hazard)
        return np.negative(hazard, out=hazard)

    def log_between(self, low: Floats, high: Floats) -> Floats:
        return self.log_survival(low) + self.log_cdf(high + np.log(-np.expm1(low - high)))


class Logistic(Law):
    """The loglogistic life: S(t) = 1 / (1 + (t / scale)^shape), with scale = e^μ and shape = 1/σ."""

    def cdf(self, z: Floats) -> Floats:
        chance: Floats = 1 / (1 + np.exp(np.minimum(-z, LOG_RANGE)))
        return chance

    def quantile(self, fraction: float) -> float:
        return float(special.logit(fraction))

    def log_pdf(self, z: Floats) -> Floats:
        below = -np.abs(z)
        log_density: Floats = below - 2 * np.log1p(np.exp(below))
        return log_density

    def log_cdf(self, z: Floats) -> Floats:
        return np.minimum(z, 0) - np.log1p(np.exp(-np.abs(z)))

    def log_between(self, low: Floats, high: Floats) -> Floats:
        return self.log_cdf(high) + self.log_survival(low) + np.log(-np.expm1(low - high))


@dataclass(frozen=True)
class LocationScale(LifeLaws):
    law: Law
    # Each is (laws,).
    mu: Floats
    sigma: Floats
    # Where it is at hand, which spares the likelihood a log.
    known_log_sigma: Floats | None = None

    @classmethod
    def of(cls, law: Law, mu: Floats, log_sigma: Floats) -> Self:
        return cls(law, mu, np.exp(log_sigma), log_sigma)

    def __len__(self) -> int:
        return len(self.mu)

    def __getitem__(self, laws: slice | Ints) -> Self:
        return type(self)(self.law, self.mu[laws], self.sigma[laws])

    @property
    def log_sigma(self) -> Floats:
        return np.log(self.sigma) if self.known_log_sigma is None else self.known_log_sigma

    @cached_property
    def _precision(self) -> Floats:
        return 1 / self.sigma

    def _standardised(self, log_time: Floats) -> Floats:
        # NumPy is quickest along a long run of memory, so the longer of the ages and the laws is laid that way.
        z = (log_time - self.mu[:, None]).T if len(log_time) > len(self.mu) else log_time[:, None] - self.mu
        z *= self._precision
        return z

    def log_survival(self, log_time: Floats) -> Floats:
        return self.law.log_survival(self._standardised(log_time))

    def log_density(self, log_time: Floats) -> Floats:
        density = self.law.log_pdf(self._standardised(log_time))
        density -= self.log_sigma
        return density

    def cdf(self, log_time: Floats) -> Floats:
        return self.law.cdf(self._standardised(log_time))

    def log_cdf(self, log_time: Floats) -> Floats:
        return self.law.log_cdf(self._standardised(log_time))

    def log_between(self, log_low: Floats, log_high: Floats) -> Floats:
        return self.law.log_between(self._standardised(log_low), self._standardised(log_high))

    def log_quantile(self, fraction: float) -> Floats:
        return self.mu + self.law.quantile(fraction) * self.sigma

    def features(self) -> tuple[Floats, Floats]:
        return self.mu, self.sigma


# A function of equally long arrays of μ and ln σ.
LogDensity = Callable[[Floats, Floats], Floats]

LAWS: dict[str, Law] = {
    law.name: law
    for law in (
        Normal("lognormal"),
        SmallestExtremeValue("weibull"),
        Logistic("loglogistic"),
        SmallestExtremeValue("exponential", fixed_sigma=1.0),
        SmallestExtremeValue("rayleigh", fixed_sigma=0.5),
    )
}


def laws_for(distribution: str) -> list[Law]:
    names = ("lognormal", "weibull", "loglogistic") if distribution == "auto" else (distribution,)
    return [LAWS[name] for name in names]
