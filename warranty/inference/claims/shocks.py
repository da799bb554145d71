"""A product's own shocks from one period to the next. They have a gamma law, and a size that is the product's own.

Under a lognormal law, one month with hardly any claims would raise the forecast. The gamma keeps the mean, and is
integrated out exactly.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import special

from warranty.numerics.arrays import Floats, Ints

# The lognormal prior of a month's standard deviation, and the values that stand for it.
MEDIAN, LOG_SD = 0.2, 0.8
_SCORES = np.linspace(-3, 3, 13)
_VARIANCES = (MEDIAN * np.exp(LOG_SD * _SCORES)) ** 2


class Shocks(NamedTuple):
    # How many claims come at once, as when a customer returns a crate of units.
    lump: float
    # By period: its months, its lumps of claims, and those expected with no shock.
    months: Ints
    claims: Floats
    expected: Floats
    # The variance of the log of each expected count.
    doubt: Floats
    # The posterior chance of each of the variances.
    chances: Floats

    @classmethod
    def of(cls, months: Ints, claims: Floats, expected: Floats, doubt: Floats, lump: float) -> Self:
        """The doubt makes up for the fit having seen the claims."""
        claims, expected = claims / lump, expected / lump
        shape = months / _VARIANCES[:, None]
        log_chances = special.gammaln(shape + claims) - special.gammaln(shape) - claims * np.log(shape + expected)
        log_chances -= shape * np.log1p(expected / shape) + doubt * expected * shape / (shape + expected) / 2
        return cls(lump, months, claims, expected, doubt, special.softmax(log_chances.sum(axis=1) - _SCORES**2 / 2))

    @property
    def shape(self) -> Floats:
        return np.asarray(self.months / (self.chances @ _VARIANCES))

    @property
    def factors(self) -> Floats:
        """What each period's shock multiplies its expected claims by, on average over the doubt.

        The averaging fades out where shocks outweigh chance. There it would lift the forecast above the claims' own
        mean, which real fleets do not bear out.
        """
        weight = self.expected / (self.shape + self.expected)
        averaged = np.exp(-self.doubt * weight * (1 - weight))
        return np.asarray(averaged * (self.shape + self.claims) / (self.shape + averaged * self.expected))

    def draws(self, periods: Ints, coming_months: int, count: int, rng: np.random.Generator) -> Floats:
        """For these periods, and then the coming months: (months, draws)."""
        shape = 1 / rng.choice(_VARIANCES, count, p=self.chances)
        own = np.outer(self.months[periods], shape)
        past = rng.gamma(own + self.claims[periods, None]) / (own + self.expected[periods, None])
        return np.vstack([past, rng.gamma(shape, 1 / shape, (coming_months, count))])
