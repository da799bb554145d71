"""All that the likelihood, the predictive law and pricing know of a life model."""

from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from warranty.data.lags import Lags
from warranty.numerics.arrays import TINY, Floats, Ints, log_of


class LifeLaws(ABC):
    """One lifetime law for each of many parameter vectors.

    Methods take the logs of ages, of shape (ages,), and give (ages, laws).
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, laws: slice | Ints) -> Self: ...

    @abstractmethod
    def log_survival(self, log_time: Floats) -> Floats: ...

    @abstractmethod
    def log_density(self, log_time: Floats) -> Floats:
        """Of the log of the life, which differs from the life's own by a term that no parameter changes."""

    @abstractmethod
    def log_quantile(self, fraction: float) -> Floats:
        """The log of the age by which this fraction has failed: (laws,)."""

    @abstractmethod
    def features(self) -> tuple[Floats, Floats]:
        """In log time, where each law's F has its finest features, and their width: each is (laws,)."""

    def cdf(self, log_time: Floats) -> Floats:
        return -np.expm1(self.log_survival(log_time))

    def log_cdf(self, log_time: Floats) -> Floats:
        return np.log(self.cdf(log_time))

    def log_between(self, log_low: Floats, log_high: Floats) -> Floats:
        if np.array_equal(log_low[1:], log_high[:-1]):
            # As in a chart, where taking each age once saves a tenth of a study.
            ends = self.log_survival(np.append(log_low[:1], log_high))
            reached, left = ends[:-1], ends[1:]
        else:
            reached, left = self.log_survival(log_low), self.log_survival(log_high)
        return reached + np.log(-np.expm1(left - reached))


def chances_between(log_survival: Floats) -> Floats:
    """From ln S at rising ages, the chance of failing between each and the next, and last that of outliving them."""
    chances: Floats = np.exp(log_survival)
    chances[:-1] *= -np.expm1(np.minimum(log_survival[1:] - log_survival[:-1], 0))
    return chances


def log_not_returned(lives: LifeLaws, lags: Lags | None, ages: Floats) -> Floats:
    """ln S at the ages of a table's rows. Under lags those are whole periods since shipment, and it is ln(1 − G)."""
    if not lags:
        return lives.log_survival(log_of(ages))
    periods, row = np.unique(np.rint(ages / lags.period).astype(np.intp), return_inverse=True)
    chances = chances_between(lives.log_survival(log_of(lags.ages(periods.max(initial=0)))))
    return np.log(np.clip(lags.unrecorded(periods, len(chances) - 1) @ chances, TINY, 1))[row]
